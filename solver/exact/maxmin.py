"""MaxMin, exactly. Lemma 4 does not hold here: an optimum may split a conflict at an angle that is no event.

The search bisects on the length T that every label gets. For one T it asks a SAT solver where each range starts.
The constraints are of one kind, "these two labels do not both cover this tick", and are added when a trial
labeling breaks one.

Pushed as early as they can go, ranges start at 0 or at the end of a conflict, or follow one that does through a line
of distinct labels. So only those ticks plus fewer than n multiples of T are tried. Without that, labels that
follow each other round the circle would creep forward in tiny steps.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from maxtotal.solver.approximation.greedy import fill
from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, Outcome, Problem
from maxtotal.solver.model import ACCURACY, Ints
from maxtotal.solver.support.arrays import distinct, offsets
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.sat_oracle import Oracle

_CLOSE = round(ACCURACY / 4 / TICK)
_TRUE = 1
_MAX_CANDIDATES = 2_000_000
"""Beyond so many, any tick may be a start. That is as exact, and candidates so dense would save nothing."""


class _Starts:
    """Clauses on where ranges of one length start. A variable says that a label starts at or after a tick."""

    def __init__(self, problem: Problem, length: int, oracle: Oracle) -> None:
        size, events = problem.size, distinct(np.concatenate([[0], problem.free.begin, problem.soft.end]))
        self._candidates: list[int] = []
        if size * len(events) <= _MAX_CANDIDATES:
            ticks = (problem.angles[events, None] + length * np.arange(size)) % TURN
            self._candidates = [*distinct(ticks.ravel()).tolist(), TURN]
        self._length, self._oracle = length, oracle
        self._size = size
        self._ticks: dict[int, list[int]] = defaultdict(lambda: [0, TURN])
        self._literals: dict[int, list[int]] = defaultdict(lambda: [_TRUE, -_TRUE])
        self._last = _TRUE

    def _from(self, label: int, tick: int) -> int:
        ticks, literals = self._ticks[label], self._literals[label]
        if self._candidates:
            tick = self._candidates[bisect_left(self._candidates, tick)]
        place = bisect_left(ticks, tick)
        if ticks[place] != tick:
            self._last += 1
            self._oracle.add([[-self._last, literals[place - 1]], [-literals[place], self._last]])
            ticks.insert(place, tick)
            literals.insert(place, self._last)
        return literals[place]

    def avoids(self, label: int, begin: int, end: int) -> list[list[int]]:
        """Clauses that keep the label's range out of ``[begin, end)``."""
        earliest = begin - self._length + 1
        windows = [(max(earliest, 0), end)] + [(earliest + TURN, TURN)] * (earliest < 0)
        return [[-self._from(label, low), self._from(label, high)] for low, high in windows]

    def separate(self, one: int, other: int, tick: int) -> None:
        ours, theirs = self.avoids(one, tick, tick + 1), self.avoids(other, tick, tick + 1)
        self._oracle.add(a + b for a in ours for b in theirs)

    def read(self) -> Ints:
        model = self._oracle.model(self._last).tolist()
        return np.array(
            [
                next(ticks[k] for k in range(len(ticks) - 2, -1, -1) if model[literals[k]])
                for ticks, literals in ((self._ticks[label], self._literals[label]) for label in range(self._size))
            ]
        )


def _clashes(problem: Problem, start: Ints, length: int) -> Ints:
    """Rows of two labels and the last tick of a stretch in which both are shown although they are in conflict."""
    ends = problem.pairs[problem.soft.owner]
    begin, end = problem.angles[problem.soft.begin], problem.angles[problem.soft.end]
    found = []
    for laps in ((0, 0), (0, TURN), (TURN, 0), (TURN, TURN)):
        starts = start[ends] - laps
        stop = np.minimum(starts.min(axis=1) + length, end)
        found.append(np.column_stack([ends, stop - 1])[np.maximum(starts.max(axis=1), begin) < stop])
    return np.concatenate(found)


def _rows(table: Ints, deadline: Deadline) -> Iterator[list[int]]:
    """The rows, until the deadline passes."""
    for first in range(0, len(table), 1000):
        if not deadline.passed:
            yield from table[first : first + 1000].tolist()


def _place(problem: Problem, length: int, deadline: Deadline) -> Ints | None:
    """Starts that give every label the length. None if there are none, or if the deadline has passed."""
    with Oracle([[_TRUE]], deadline) as oracle:
        starts = _Starts(problem, length, oracle)
        hard, soft, angles = (
            problem.free.complement(problem.size, len(problem.angles) - 1),
            problem.soft,
            problem.angles,
        )
        for label, begin, end in _rows(np.column_stack([hard.owner, angles[hard.begin], angles[hard.end]]), deadline):
            oracle.add(starts.avoids(label, begin, end))
        clashes = np.column_stack([problem.pairs[soft.owner], angles[soft.end] - 1])
        while True:
            for clash in _rows(clashes, deadline):
                starts.separate(*clash)
            if not oracle.solve():
                return None
            start = starts.read()
            if not len(clashes := _clashes(problem, start, length)):
                return start


def _bisect(problem: Problem, ranges: Ints, upper: int, deadline: Deadline) -> Outcome:
    """Trials alternate between the middle and a little above the best so far, which often is close already."""
    lower, trial, halve = int(ranges[:, 1].min()), upper, False
    while upper - lower > _CLOSE and not deadline.passed:
        report(f"the least range lies between {lower * TICK:.6f} and {upper * TICK:.6f}")
        start = _place(problem, trial, deadline)
        if start is not None:
            ranges = fill(problem, np.column_stack([start, np.full(problem.size, trial)]), deadline)
            lower = int(ranges[:, 1].min())
        elif not deadline.passed:
            upper = trial - 1
        halve = not halve
        trial = (lower + upper) // 2 if halve else lower + math.isqrt(_CLOSE * max(0, upper - lower) // 4)
    return Outcome(ranges, upper)


def solve_max_min(problem: Problem, deadline: Deadline) -> Outcome:
    """A labeling whose shortest range is as long as possible, and a proven bound on that length."""
    ranges = problem.safe_ranges()
    upper = int(problem.ceilings.min(initial=TURN))
    if deadline.passed:
        return Outcome(ranges, upper)
    count, component = problem.components()
    order, first, least = np.argsort(component, kind="stable"), offsets(component, count), np.full(count, TURN)
    np.minimum.at(least, component, ranges[:, 1])
    for worst in np.argsort(least, kind="stable").tolist():
        if upper - least[worst] <= _CLOSE or deadline.passed:
            break
        labels = order[first[worst] : first[worst + 1]]
        ranges[labels], upper = _bisect(problem.part(labels), ranges[labels], upper, deadline)
    return Outcome(ranges if deadline.passed else fill(problem, ranges, deadline), upper)
