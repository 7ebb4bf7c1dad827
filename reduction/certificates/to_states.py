"""The proof that a formula implies its map's good states, if each wire has the value of the literal that it carries.

Those literals are the user's, or are defined from them. A block's clause follows from the definitions in the *cone* of
its literals, which is all that they are defined from, together with the user's clauses that lie within that cone.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from maxtotal.reduction.certificates.prover import Prover, is_tautology, required
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal_checker.proofs import extended, renamed

_SHALLOW = 4
"""Levels of definitions that a gadget's own clauses need. Only a goal that these do not prove gets its whole cone."""


class _Premises:
    """Finds the premises that bear on a goal. They have the numbers that `extended` gives them."""

    def __init__(self, planar: PlanarFormula) -> None:
        source = planar.source
        self._clauses = source.clauses
        self._definitions = dict(enumerate(planar.definitions, source.variables + 1))
        self._defining: dict[int, range] = {}
        first = len(source.clauses) + 1
        for variable, definition in self._definitions.items():
            self._defining[variable] = range(first, first + len(definition) + 1)
            first += len(definition) + 1
        # Each clause is filed under its rarest variable, so that a variable in many clauses costs no more than others.
        uses = Counter(abs(one) for clause in source.clauses for one in clause)
        self._filed = defaultdict(list)
        for number, clause in enumerate(source.clauses, 1):
            self._filed[min(map(abs, clause), key=uses.__getitem__)].append(number)

    def _cone(self, variables: Iterable[int], depth: int) -> dict[int, int]:
        """The variables, and those that define them down to some depth; nearest first, and each with its level."""
        level = dict.fromkeys(variables, 0)
        queue = list(level)
        for variable in queue:
            if level[variable] == depth:
                break
            for other in map(abs, self._definitions.get(variable, ())):
                if other not in level:
                    level[other] = level[variable] + 1
                    queue.append(other)
        return level

    def support(self, goal: list[int], depth: int) -> list[int]:
        cone = self._cone(map(abs, goal), depth)
        defining = [number for variable in cone for number in self._defining.get(variable, ())]
        filed = (number for variable in cone for number in self._filed[variable])
        within = [number for number in filed if all(abs(one) in cone for one in self._clauses[number - 1])]
        return defining + within


def formula_to_states(states: list[Clause], literals: list[int], planar: PlanarFormula) -> Prover:
    source = planar.source
    prover = Prover(extended(source.clauses, source.variables, planar.definitions))
    if () in source.clauses:
        return prover
    premises = _Premises(planar)
    for clause in dict.fromkeys(renamed(clause, literals) for clause in states):
        if is_tautology(clause):
            continue
        goal = sorted(clause)
        if prover.prove(goal, premises.support(goal, _SHALLOW)) is None:
            required(prover.prove(goal, premises.support(goal, len(planar.definitions))))
    return prover
