"""LRAT proofs of clauses that follow from a few others.

To prove a *goal*, make all its literals false and propagate units through the *support*, the few clauses that it is
meant to follow from. If that ends in no contradiction, split on a literal and prove both cases. This is the search of
Davis, Putnam, Logemann and Loveland (DPLL), and its tree is the proof: each node is one line.

The invariant: each clause after the premises has hints that prove it from earlier ones.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from maxtotal.reduction.formulas.formula import Clause
from maxtotal.solver.errors import MaxTotalError


def lrat_line(number: int, literals: Iterable[int], hints: Iterable[int]) -> str:
    return " ".join(map(str, (number, *literals, 0, *hints, 0))) + "\n"


def is_tautology(clause: Iterable[int]) -> bool:
    literals = set(clause)
    return any(-one in literals for one in literals)


def required(number: int | None) -> int:
    """The number of a goal without which there is no certificate."""
    if number is None:
        raise MaxTotalError("no certificate: the geometry does not say what the formula says")
    return number


class _Support(NamedTuple):
    """The ``numbers`` of its clauses, and for each literal those of the clauses ``holding`` it."""

    numbers: Sequence[int]
    holding: dict[int, list[int]]


class Prover:
    """Clauses have numbers from 1: first the premises, and then what has been proven."""

    def __init__(self, premises: Iterable[Clause]) -> None:
        self.clauses: list[Clause] = [(), *premises]  # place 0 is never used
        self._hints: dict[int, list[int]] = {}

    def lines(self) -> Iterator[str]:
        return (lrat_line(number, self.clauses[number], hints) for number, hints in self._hints.items())

    def variables_of(self, numbers: Iterable[int]) -> set[int]:
        return {abs(one) for number in numbers for one in self.clauses[number]}

    def prove(self, goal: Iterable[int], support: Sequence[int]) -> int | None:
        """The goal's number, if it follows from the clauses with the given numbers."""
        holding = defaultdict(list)
        for number in support:
            for one in self.clauses[number]:
                holding[one].append(number)
        before = len(self.clauses)
        proven = self._search(tuple(dict.fromkeys(goal)), _Support(support, holding))
        if proven is None:  # the cases that did hold are of no use
            for number in range(before, len(self.clauses)):
                del self._hints[number]
            del self.clauses[before:]
        return proven

    def _search(self, goal: Clause, support: _Support) -> int | None:
        false = set(goal)
        hints = self._propagate(false, support) or self._both_cases(goal, false, support)
        if hints is None:
            return None
        number = len(self.clauses)
        self.clauses.append(goal)
        self._hints[number] = hints
        return number

    def _propagate(self, false: set[int], support: _Support) -> list[int] | None:
        """Add the literals that have to be ``false`` too. Returns the hints, if that ends in a contradiction."""
        reasons: dict[int, int] = {}  # for each literal that was added, in order, the clause to blame
        queue = list(support.numbers)
        for number in queue:
            left = {one for one in self.clauses[number] if one not in false}
            if not left:
                return self._leading_to(number, reasons)
            if len(left) == 1 and (negation := -left.pop()) not in false:
                false.add(negation)
                reasons[negation] = number
                queue += support.holding[negation]
        return None

    def _leading_to(self, conflict: int, reasons: dict[int, int]) -> list[int]:
        """Just the reasons that made the conflict false, in their order, and then the conflict."""
        hints = [conflict]
        needed = set(self.clauses[conflict])
        for literal, reason in reversed(reasons.items()):
            if literal in needed:
                hints.append(reason)
                needed.update(self.clauses[reason])
        return hints[::-1]

    def _both_cases(self, goal: Clause, false: set[int], support: _Support) -> list[int] | None:
        """Prove the goal with one literal more, and with its negation. As hints, those two clauses prove the goal."""
        clauses = (self.clauses[number] for number in support.numbers)
        not_yet_true = (clause for clause in clauses if not any(-one in false for one in clause))
        choice = next((one for clause in not_yet_true for one in clause if one not in false), None)
        if choice is None:
            return None  # the whole support is true, and the goal false
        cases = []
        for literal in (-choice, choice):
            case = self._search((*goal, literal), support)
            if case is None:
                return None
            cases.append(case)
        return cases
