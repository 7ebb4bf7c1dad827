"""The formulas that a campaign tries: all very small ones, and seeded random ones of several kinds."""

from __future__ import annotations

import operator
import random
from collections.abc import Callable
from functools import cache
from itertools import combinations, permutations, product

from maxtotal.reduction.formulas.chance import signed
from maxtotal.reduction.formulas.families import random_planar
from maxtotal.reduction.formulas.formula import Clause, Formula
from maxtotal.reduction.formulas.lattices import exactly_one
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.solver.support.deadline import Deadline

_ARBITRARY_VARIABLES = 5
_ARBITRARY_CLAUSES = 8
"""A style that takes any clauses spends a few hundred labels on each pair of a variable and a clause."""

_WEIGHT_OF_WIDTH = 1, 50, 60, 40, 15, 8, 8
"""For arbitrary clauses, from the width 0 on. An empty one is rare, or it would be the cause of most refutations."""

_SMALL_CLAUSES = 4
"""With one more, there are too many small formulas to try all."""

_SHORTENED, _WITH_REPEAT = 0.05, 0.03
"""The chances that a planar clause is cut short, and that it gets its first variable again."""

_CONSTRAINT_WIDTHS = 1, 2, 2, 3, 3, 3, 4, 5
_WIDEST_XOR = 4
"""Each further variable doubles the clauses of an XOR."""

_XOR, _AT_MOST_ONE, _EXACTLY_ONE = 0.3, 0.4, 0.55
"""A constraint draws a lot between 0 and 1, and is of the first kind whose limit is above it, or else a clause."""


@cache
def small_formulas() -> list[Formula]:
    """Every set of up to four clauses on up to three variables, up to renaming and negating variables."""
    clauses = [tuple(s * v for v, s in enumerate(signs, 1) if s) for signs in product((0, 1, -1), repeat=3)]
    number = {frozenset(clause): index for index, clause in enumerate(clauses)}
    symmetries = []
    for order, signs in product(permutations((1, 2, 3)), product((1, -1), repeat=3)):
        image = {s * v: s * sign * w for v, w, sign in zip((1, 2, 3), order, signs, strict=True) for s in (1, -1)}
        symmetries.append([number[frozenset(map(image.__getitem__, clause))] for clause in clauses])
    return [
        Formula(clauses[index] for index in chosen)
        for size in range(_SMALL_CLAUSES + 1)
        for chosen in combinations(range(len(clauses)), size)
        if all(chosen <= tuple(sorted(symmetry[index] for index in chosen)) for symmetry in symmetries)
    ]


def _planar(chance: random.Random, max_variables: int) -> Formula:
    """A planar formula. It may be disconnected, and have short clauses and repeated literals."""
    size = chance.randint(3, max_variables)
    keep = chance.uniform(0.5, 1)
    clauses = [clause for clause in random_planar(size, chance, chance.uniform(0, 2)) if chance.random() < keep]
    clauses = [clause[: chance.randint(1, 2)] if chance.random() < _SHORTENED else clause for clause in clauses]
    clauses = [(*c, chance.choice((1, -1)) * c[0]) if chance.random() < _WITH_REPEAT else c for c in clauses]
    return Formula(clauses, size)


def _planar_with_units(chance: random.Random, max_variables: int) -> Formula:
    """Unit clauses anywhere among the others. A SAT solver often refutes these while it is still reading them."""
    formula = _planar(chance, max_variables)
    clauses = list(formula.clauses)
    fixed = chance.sample(range(1, formula.variables + 1), chance.randint(1, 3))
    for literal in signed(fixed, chance):
        clauses.insert(chance.randint(0, len(clauses)), (literal,))
    return Formula(clauses, formula.variables)


def _xor(scope: Clause) -> list[Clause]:
    even_flips = (signs for signs in product((1, -1), repeat=len(scope)) if signs.count(-1) % 2 == 0)
    return [tuple(map(operator.mul, signs, scope)) for signs in even_flips]


def _constraints(chance: random.Random, max_variables: int) -> Formula:
    """Clauses, XORs and counting constraints on any variables, so often not planar."""
    size = chance.randint(3, max_variables)
    clauses: list[Clause] = []
    for _ in range(chance.randint(2, size + 1)):
        width = min(size, chance.choice(_CONSTRAINT_WIDTHS))
        scope = signed(chance.sample(range(1, size + 1), width), chance)
        lot = chance.random()
        if lot < _XOR and width <= _WIDEST_XOR:
            clauses += _xor(scope)
        elif lot < _AT_MOST_ONE:
            clauses += exactly_one(*scope)[1:]  # without the clause that asks for at least one
        elif lot < _EXACTLY_ONE:
            clauses += exactly_one(*scope)
        else:
            clauses.append(scope)
    return Formula(clauses, size)


def _arbitrary(chance: random.Random, max_variables: int) -> Formula:
    """A clause may be empty, long or a tautology, or repeat a literal. A variable may be unused."""
    size = chance.randint(2, min(max_variables, _ARBITRARY_VARIABLES))
    count = chance.randint(1, _ARBITRARY_CLAUSES)
    widths = chance.choices(range(len(_WEIGHT_OF_WIDTH)), _WEIGHT_OF_WIDTH, k=count)
    return Formula([signed(chance.choices(range(1, size + 1), k=width), chance) for width in widths], size)


_KINDS: dict[str, tuple[Callable[[random.Random, int], Formula], ...]] = {
    "planar": (_planar, _planar, _planar_with_units, _planar),
    "constraints": (_planar, _constraints, _planar_with_units, _constraints),
    "any": (_arbitrary,),
}
"""For each value of `Construction.suits`, the kinds that take turns. A turn is one formula with each answer."""


def random_formula(suits: str, seed: int, index: int, max_variables: int) -> Formula:
    """The formula with this index in a campaign. It is unsatisfiable just if the index is odd."""
    turn, unsatisfiable = divmod(index, 2)
    draw = _KINDS[suits][turn % len(_KINDS[suits])]
    chance = random.Random(f"{seed}:{index}")
    while True:
        formula = draw(chance, max_variables)
        satisfiable, _ = satisfy(formula, Deadline())
        if satisfiable != bool(unsatisfiable):
            return formula
