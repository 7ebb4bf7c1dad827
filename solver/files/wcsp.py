"""A map in toulbar2's format: a variable for each label, whose values are its candidate ranges, longest first."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.discretisation.candidates import candidate_ranges, range_estimates, useful_borders
from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, Problem, total
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import expand, offsets
from maxtotal.solver.support.deadline import Deadline

MAX_ENTRIES = 200_000_000
"""Pairs of values that the model's binary tables may have in all."""


class RangeModel:
    """Label i's values are the rows from ``first[i]`` on of ``ranges``, which holds ``start, length`` in ticks."""

    def __init__(self, problem: Problem) -> None:
        self.problem, borders = problem, useful_borders(problem, Deadline())
        self._require_small(range_estimates(problem, borders).sum(dtype=float))
        candidates = candidate_ranges(problem, borders)
        self.first, self.sizes = candidates.first, np.diff(candidates.first)
        self._require_small(self.sizes[problem.pairs].prod(axis=1, dtype=float).sum())
        self._owner, ranges = expand(self.first[:-1], self.first[1:])[0], candidates.ticks(problem.angles)
        self.ranges = ranges[np.lexsort([ranges[:, 0], -ranges[:, 1], self._owner])]

    @staticmethod
    def _require_small(entries: float) -> None:
        if entries > MAX_ENTRIES:
            raise InputError(
                f"the wcsp model would have {entries:,.0f} entries, past the limit of {MAX_ENTRIES:,}; "
                "lp and wcnf are far smaller for dense maps"
            )

    def costs(self, unit: float) -> Ints:
        """What each value loses against its label's longest range."""
        lost = self.ranges[self.first[self._owner], 1] - self.ranges[:, 1]
        return np.rint(lost * (TICK / unit)).astype(np.int64)

    def _clashes(self, pair: list[int], conflicts: list[list[int]]) -> Bools:
        ours, theirs = (self.ranges[self.first[label] : self.first[label + 1]] for label in pair)
        clash = np.zeros((len(ours), len(theirs)), bool)
        for begin, end in conflicts:
            # Each range covers at most two pieces of a conflict: one before angle 0, and one after.
            pieces = [
                [(np.maximum(some[:, 0] - lap, begin), np.minimum(some.sum(axis=1) - lap, end)) for lap in (0, TURN)]
                for some in (ours, theirs)
            ]
            for low, high in pieces[0]:
                for other_low, other_high in pieces[1]:
                    clash |= np.maximum.outer(low, other_low) < np.minimum.outer(high, other_high)
        return clash

    def text(self, unit: float) -> Iterator[str]:
        problem, costs, first, sizes = self.problem, self.costs(unit), self.first.tolist(), self.sizes.tolist()
        top = int(costs[self.first[1:] - 1].sum()) + 1
        name = f"maxtotal:total={total(self.ranges[self.first[:-1], 1]) * TICK!r}-cost*{unit!r}"
        yield f"{name} {problem.size} {max(sizes, default=0)} {problem.size + len(problem.pairs)} {top}\n"
        yield " ".join(map(str, sizes)) + "\n"
        for label, size in enumerate(sizes):
            mine = costs[first[label] : first[label + 1]].tolist()
            yield f"1 {label} 0 {size}\n" + "".join(f"{value} {cost}\n" for value, cost in enumerate(mine))
        conflicts = problem.angles[np.column_stack(problem.soft[1:])].tolist()
        first_conflict = offsets(problem.soft.owner, len(problem.pairs)).tolist()
        for link, pair in enumerate(problem.pairs.tolist()):
            clash = self._clashes(pair, conflicts[first_conflict[link] : first_conflict[link + 1]])
            usual, other = (top, 0) if 2 * clash.sum() > clash.size else (0, top)
            listed = np.argwhere(clash == bool(other)).tolist()
            yield f"2 {pair[0]} {pair[1]} {usual} {len(listed)}\n" + "".join(f"{a} {b} {other}\n" for a, b in listed)
