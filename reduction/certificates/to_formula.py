"""The proof that a map's good states imply its formula, for a construction that does not outline it.

Many wires carry one variable, and the blocks' clauses speak of wires. The proof has four stages, all of local steps:

1. Along each variable's gadget, show that every wire equals one of them, the variable's *head*.
2. Say what each clause's block says in terms of heads.
3. Through Lichtenstein's crossovers, show that the copies of one of the user's variables are equal.
4. Derive each of the user's clauses from the blocks that were made of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product

from maxtotal.reduction.certificates.prover import Prover, is_tautology, required
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import CROSSOVER_CLAUSES, PlanarFormula
from maxtotal_checker.proofs import renamed

Group = list[int]
"""The numbers of some clauses that belong together, such as one block's."""

Signs = tuple[int, ...]
"""A clause on a block's wires: for each of them 1 or -1, or 0 if it is not in the clause."""


def _signed(literal: int, by: int) -> int:
    return literal if by > 0 else -literal


def _index(scopes: Sequence[Iterable[int]]) -> dict[int, list[int]]:
    """For each variable, the scopes that have it."""
    found = defaultdict(list)
    for number, scope in enumerate(scopes):
        for variable in scope:
            found[variable].append(number)
    return found


class _Ties:
    """Proofs that variables which stand for the same thing are equal, passed on from group to group, breadth first.

    ``meaning[v]`` is the literal that v stands for. ``head[m]`` is the one literal that is to stand for the variable m.
    """

    def __init__(self, prover: Prover, groups: list[Group], meaning: dict[int, int]) -> None:
        self.head: dict[int, int] = {}
        self._prover = prover
        self._groups = groups
        self._meaning = meaning
        self._lemmas: dict[int, list[int]] = {}  # for each variable, the two clauses that tie it to its head
        self._scopes = [sorted(prover.variables_of(group)) for group in groups]
        self._groups_of = _index(self._scopes)
        for variable, literal in meaning.items():
            if abs(literal) not in self.head:
                self.head[abs(literal)] = _signed(variable, literal)
                self._spread(variable)

    def _spread(self, first: int) -> None:
        meant = abs(self._meaning[first])
        self._lemmas[first] = []
        queue = [first]
        for known in queue:
            for group in self._groups_of[known]:
                for new in self._scopes[group]:
                    is_due = abs(self._meaning[new]) == meant and new not in self._lemmas
                    if is_due and self._tie(new, self._groups[group] + self._lemmas[known]):
                        queue.append(new)

    def _tie(self, variable: int, support: list[int]) -> bool:
        """Whether this support shows that the variable equals its head. If not, another group may."""
        head = self.literal(variable)
        one_way = self._prover.prove((-variable, head), support)
        other_way = self._prover.prove((variable, -head), support)
        if one_way is None or other_way is None:
            return False
        self._lemmas[variable] = [one_way, other_way]
        return True

    def literal(self, literal: int) -> int:
        """The head that is equal to a literal."""
        meaning = _signed(self._meaning[abs(literal)], literal)
        return _signed(self.head[abs(meaning)], meaning)

    def of(self, variables: Iterable[int]) -> list[int]:
        """The clauses that tie these variables to their heads."""
        return [number for variable in variables for number in self._lemmas.get(variable, ())]


def _is_within(part: Signs, whole: Signs) -> bool:
    return all(sign in (0, other) for sign, other in zip(part, whole, strict=True))


@cache
def _prime_implicates(full_clauses: frozenset[Signs], size: int) -> list[Signs]:
    """The shortest clauses that follow from some with every wire in them. With these, propagation misses nothing."""

    def follows(signs: Signs) -> bool:
        completions = product(*((sign,) if sign else (1, -1) for sign in signs))
        return full_clauses.issuperset(completions)

    implied = list(filter(follows, product((0, 1, -1), repeat=size)))
    return [signs for signs in implied if not any(other != signs and _is_within(other, signs) for other in implied)]


def _in_heads(prover: Prover, block: Group, ties: _Ties) -> Iterator[int]:
    """What a block says, with the heads in place of its wires."""
    wires = list(map(abs, prover.clauses[block[0]]))
    full_clauses = frozenset(tuple(_signed(1, one) for one in prover.clauses[number]) for number in block)
    for signs in _prime_implicates(full_clauses, len(wires)):
        goal = [ties.literal(sign * wire) for sign, wire in zip(signs, wires, strict=True) if sign]
        if not is_tautology(goal):
            yield required(prover.prove(goal, block + ties.of(wires)))


def _original(variable: int, planar: PlanarFormula) -> int:
    """The variable that this one is a copy of, or else itself."""
    added = variable - planar.source.variables
    definition = planar.definitions[added - 1] if added > 0 else ()
    return definition[0] if len(definition) == 1 else variable


def _crossovers(said: dict[int, Group], planar: PlanarFormula) -> list[Group]:
    """What the blocks of each crossover say."""
    gates = [gate for gate, origin in enumerate(planar.origins) if origin < 0]
    return [
        [number for gate in gates[first : first + CROSSOVER_CLAUSES] for number in said.get(gate, ())]
        for first in range(0, len(gates), CROSSOVER_CLAUSES)
    ]


def _constraints(said: dict[int, Group], planar: PlanarFormula) -> list[Group]:
    """What the blocks say that were made of one constraint of the user's."""
    by_origin: dict[int, Group] = defaultdict(list)
    for gate, numbers in said.items():
        if planar.origins[gate] >= 0:
            by_origin[planar.origins[gate]] += numbers
    return list(by_origin.values())


def _prove_goals(prover: Prover, goals: Iterable[frozenset[int]], constraints: list[Group], copies: _Ties) -> None:
    """Prove each goal from one of the constraints that have all its variables."""
    scopes = list(map(prover.variables_of, constraints))
    supports = [numbers + copies.of(scope) for numbers, scope in zip(constraints, scopes, strict=True)]
    heads = [{abs(copies.literal(variable)) for variable in scope} for scope in scopes]
    constraints_of = _index(heads)
    for goal in dict.fromkeys(goals):
        if is_tautology(goal):
            continue
        candidates = min((constraints_of[abs(one)] for one in goal), key=len, default=range(len(heads)))
        fitting = (supports[k] for k in candidates if heads[k].issuperset(map(abs, goal)))
        attempts = (prover.prove(sorted(goal), support) for support in fitting)
        required(next(filter(None, attempts), None))


def states_to_formula(
    states: list[Clause], blocks: list[Group], gates: list[int], literals: list[int], planar: PlanarFormula
) -> tuple[Prover, list[int]]:
    """The proof, and the wire that stands for each of the user's variables.

    A block's *gate* is the clause of ``planar`` that it stands for, or -1. ``literals`` are those that the wires carry.
    """
    source = planar.source
    prover = Prover(states)
    if () in states:
        return prover, [1] * source.variables
    wires = _Ties(prover, blocks, dict(enumerate(literals, 1)))
    said = {
        gate: list(_in_heads(prover, block, wires))
        for gate, block in zip(gates, blocks, strict=True)
        if gate >= 0 and block
    }
    originals = {abs(head): _signed(_original(variable, planar), head) for variable, head in wires.head.items()}
    copies = _Ties(prover, _crossovers(said, planar), originals)
    # A variable that no wire carries gets a number past the wires.
    names = [copies.head.get(variable, len(literals) + variable) for variable in range(1, source.variables + 1)]
    _prove_goals(prover, (renamed(clause, names) for clause in source.clauses), _constraints(said, planar), copies)
    return prover, names
