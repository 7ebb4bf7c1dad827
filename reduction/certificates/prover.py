"""LRAT proofs of clauses that follow from a few others. Each is found by unit propagation and a few case splits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from maxtotal.reduction.formulas.formula import Clause


def lrat_line(number: int, literals: Iterable[int], hints: Iterable[int]) -> str:
    return " ".join(map(str, (number, *literals, 0, *hints, 0))) + "\n"


def is_tautology(clause: Iterable[int]) -> bool:
    literals = set(clause)
    return any(-one in literals for one in literals)


class Prover:
    """Clauses have numbers from 1: first the premises, and then what has been proven."""

    def __init__(self, premises: Iterable[Clause]) -> None:
        self.clauses: list[Clause] = [(), *premises]
        self._hints: dict[int, list[int]] = {}

    def lines(self) -> Iterator[str]:
        return (lrat_line(number, self.clauses[number], hints) for number, hints in self._hints.items())

    def _propagate(
        self, goal: Clause, support: Sequence[int], holding: dict[int, list[int]]
    ) -> tuple[list[int], set[int]]:
        """With the goal false: the hints that lead to a contradiction, or none; and the literals that are false."""
        false, reasons, queue = set(goal), [], list(support)
        for number in queue:
            left = {one for one in self.clauses[number] if one not in false}
            if len(left) > 1 or (left and -min(left) in false):
                continue
            reasons.append((number, -min(left, default=0)))
            if not left:
                needed, hints = {0}, []
                for reason, falsified in reversed(reasons):
                    if falsified in needed:
                        hints.append(reason)
                        needed.update(self.clauses[reason])
                return hints[::-1], false
            false.add(-min(left))
            queue += holding[-min(left)]
        return [], false

    def _split(self, goal: Clause, support: Sequence[int], holding: dict[int, list[int]]) -> int | None:
        hints, false = self._propagate(goal, support, holding)
        if not hints:
            open_clauses = (self.clauses[n] for n in support if not any(-one in false for one in self.clauses[n]))
            choice = next((one for clause in open_clauses for one in clause if one not in false), None)
            if choice is None:
                return None
            # Once one case is proven, it makes the other follow; that may need more splits of its own.
            case = self._split((*goal, -choice), support, holding)
            other = case and self._split((*goal, choice), support, holding)
            if not case or not other:
                return None
            hints = [case, other]
        self.clauses.append(goal)
        self._hints[len(self.clauses) - 1] = hints
        return len(self.clauses) - 1

    def prove(self, goal: Iterable[int], support: Sequence[int]) -> int | None:
        """The goal's number, if it follows from the clauses with the given numbers."""
        holding, before = defaultdict(list), len(self.clauses)
        for number in support:
            for one in self.clauses[number]:
                holding[one].append(number)
        proven = self._split(tuple(dict.fromkeys(goal)), support, holding)
        while proven is None and len(self.clauses) > before:
            self.clauses.pop()
            del self._hints[len(self.clauses)]
        return proven
