"""The two proofs that a formula and its map's good states are satisfiable together. Every step is local."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import product

from maxtotal.reduction.certificates.prover import Prover, is_tautology
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import CROSSOVER_CLAUSES, PlanarFormula
from maxtotal.solver.errors import MaxTotalError
from maxtotal_checker.proofs import extended, renamed

_SHALLOW = 4
"""Levels of definitions that a gadget's own clauses need."""


def _found(number: int | None) -> int:
    if number is None:
        raise MaxTotalError("no certificate: the geometry does not say what the formula says")
    return number


def _signed(literal: int, by: int) -> int:
    return literal if by > 0 else -literal


def _index(scopes: Sequence[Iterable[int]]) -> dict[int, list[int]]:
    """For each variable, the scopes that have it."""
    found = defaultdict(list)
    for number, scope in enumerate(scopes):
        for variable in set(map(abs, scope)):
            found[variable].append(number)
    return found


class _Ties:
    """Proofs that variables with one ``meaning`` are equal, passed on through groups of clauses.

    ``head`` has a literal for each meaning, and ``lemmas[v]`` are the two clauses that tie v to it.
    """

    def __init__(self, prover: Prover, groups: list[list[int]], meaning: dict[int, int]) -> None:
        self.head: dict[int, int] = {}
        self.lemmas: dict[int, list[int]] = {}
        self._meaning = meaning
        scopes = [sorted({abs(one) for number in group for one in prover.clauses[number]}) for group in groups]
        around = _index(scopes)
        for first, literal in meaning.items():
            if abs(literal) in self.head:
                continue
            self.head[abs(literal)], self.lemmas[first], queue = _signed(first, literal), [], [first]
            for known in queue:
                for group in around[known]:
                    for new in scopes[group]:
                        if abs(meaning[new]) == abs(literal) and new not in self.lemmas:
                            goals = (-new, self.literal(new)), (new, -self.literal(new))
                            proofs = [prover.prove(goal, groups[group] + self.lemmas[known]) for goal in goals]
                            if None not in proofs:
                                self.lemmas[new] = list(map(_found, proofs))
                                queue.append(new)

    def literal(self, literal: int) -> int:
        """The head that is equal to a literal."""
        meaning = _signed(self._meaning[abs(literal)], literal)
        return _signed(self.head[abs(meaning)], meaning)

    def of(self, variables: Iterable[int]) -> list[int]:
        return [number for variable in variables for number in self.lemmas.get(variable, ())]


@cache
def _prime_implicates(forbidden: frozenset[Clause], size: int) -> list[Clause]:
    """The shortest clauses, as signs, that follow from full ones. With them, unit propagation misses nothing."""
    implied = [
        signs
        for signs in product((0, 1, -1), repeat=size)
        if forbidden.issuperset(product(*((sign,) if sign else (1, -1) for sign in signs)))
    ]
    return [
        a for a in implied if not any(b != a and all(y in (0, x) for x, y in zip(a, b, strict=True)) for b in implied)
    ]


def _gate_clauses(prover: Prover, group: list[int], ties: _Ties) -> Iterator[int]:
    """What a block says, in the heads of its wires."""
    wires = list(map(abs, prover.clauses[group[0]]))
    forbidden = frozenset(tuple(_signed(1, one) for one in prover.clauses[number]) for number in group)
    for signs in _prime_implicates(forbidden, len(wires)):
        goal = [ties.literal(sign * wire) for sign, wire in zip(signs, wires, strict=True) if sign]
        if not is_tautology(goal):
            yield _found(prover.prove(goal, group + ties.of(wires)))


def states_to_formula(
    states: list[Clause], groups: list[list[int]], gates: list[int], literals: list[int], planar: PlanarFormula
) -> tuple[Prover, list[int]]:
    """The proof, and the wire that stands for each of the user's variables.

    ``groups`` has the numbers of each block's clauses, and ``gates`` its clause of ``planar``, or -1.
    """
    prover, source = Prover(states), planar.source
    if () in states:
        return prover, [1] * source.variables
    wires = _Ties(prover, groups, dict(enumerate(literals, 1)))
    said = {
        gate: list(_gate_clauses(prover, group, wires))
        for gate, group in zip(gates, groups, strict=True)
        if gate >= 0 and group
    }

    def original(variable: int) -> int:
        definition = planar.definitions[variable - source.variables - 1] if variable > source.variables else ()
        return definition[0] if len(definition) == 1 else variable

    # Lichtenstein's crossovers tie the copies of a variable to each other.
    constraints: dict[int, list[int]] = defaultdict(list)
    for gate, numbers in said.items():
        constraints[planar.origins[gate]] += numbers
    crossing = [gate for gate, origin in enumerate(planar.origins) if origin < 0]
    crossovers = [
        [number for gate in crossing[first : first + CROSSOVER_CLAUSES] for number in said.get(gate, ())]
        for first in range(0, len(crossing), CROSSOVER_CLAUSES)
    ]
    copies = _Ties(prover, crossovers, {abs(head): _signed(original(v), head) for v, head in wires.head.items()})
    names = [copies.head.get(variable, len(literals) + variable) for variable in range(1, source.variables + 1)]

    constraints.pop(-1, None)
    scopes = [{abs(one) for number in numbers for one in prover.clauses[number]} for numbers in constraints.values()]
    supports = [numbers + copies.of(scope) for numbers, scope in zip(constraints.values(), scopes, strict=True)]
    heads = [{abs(copies.literal(variable)) for variable in scope} for scope in scopes]
    around = _index(heads)
    for goal in dict.fromkeys(renamed(clause, names) for clause in source.clauses):
        if not is_tautology(goal):
            near = min((around[abs(one)] for one in goal), key=len, default=range(len(heads)))
            fitting = (supports[k] for k in near if heads[k].issuperset(map(abs, goal)))
            _found(next(filter(None, (prover.prove(sorted(goal), support) for support in fitting)), None))
    return prover, names


def _cone(variables: Iterable[int], below: Callable[[int], Clause], depth: int) -> list[int]:
    """The variables, and those that define them down to some depth; nearest first."""
    found = dict.fromkeys(variables, 0)
    for variable in (queue := list(found)):
        for other in map(abs, below(variable) if found[variable] < depth else ()):
            if other not in found:
                found[other] = found[variable] + 1
                queue.append(other)
    return queue


def formula_to_states(states: list[Clause], literals: list[int], planar: PlanarFormula) -> Prover:
    """Most goals follow from the definitions of the added variables. The others need the clauses on their cone too."""
    source = planar.source
    prover = Prover(extended(source.clauses, source.variables, planar.definitions))
    if () in source.clauses:
        return prover
    numbers, first = {}, len(source.clauses) + 1
    for variable, definition in enumerate(planar.definitions, source.variables + 1):
        numbers[variable], first = range(first, first + len(definition) + 1), first + len(definition) + 1
    # Each clause is filed under its rarest variable, so that a variable in many clauses costs no more than others.
    uses, filed = Counter(abs(one) for clause in source.clauses for one in clause), defaultdict(list)
    for number, clause in enumerate(source.clauses, 1):
        filed[min(map(abs, clause), key=uses.__getitem__)].append(number)

    def below(variable: int) -> Clause:
        return planar.definitions[variable - source.variables - 1] if variable in numbers else ()

    def support(goal: frozenset[int], depth: int) -> list[int]:
        cone = _cone(map(abs, sorted(goal)), below, depth)
        inside = set(cone).issuperset
        given = [number for variable in cone for number in filed[variable] if inside(map(abs, prover.clauses[number]))]
        return [number for variable in cone for number in numbers.get(variable, ())] + given

    for goal in dict.fromkeys(renamed(clause, literals) for clause in states):
        if not is_tautology(goal):
            _found(
                prover.prove(sorted(goal), support(goal, _SHALLOW))
                or prover.prove(sorted(goal), support(goal, len(numbers)))
            )
    return prover
