"""MaxMin, exactly. Lemma 4 does not hold here: an optimum may split a conflict at an angle that is no event.

The search bisects on the length T that every label gets. For one T it asks a SAT solver where each range starts.
The constraints are of one kind, "these two labels do not both cover this tick", and are added when a trial
labeling breaks one (lazy constraint generation, over an order encoding).

Invariant: the labeling so far is valid, and the clauses for any length above the bound have no model.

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
"""The gap at which the search ends. The rest of `ACCURACY` is left for the rounding of events."""

_TRUE = 1
"""A variable that a unit clause sets."""

_ROWS_BETWEEN_LOOKS = 1000

_MAX_CANDIDATES = 2_000_000
"""Beyond so many, any tick may be a start. That is as exact, and candidates so dense would save nothing."""


class _Starts:
    """Clauses on where ranges of one length start. A variable says that a label starts at or after a tick."""

    def __init__(self, problem: Problem, length: int, oracle: Oracle) -> None:
        size = problem.size
        events = distinct(np.concatenate([[0], problem.free.begin, problem.soft.end]))
        self._candidates: list[int] = []
        if size * len(events) <= _MAX_CANDIDATES:
            ticks = (problem.angles[events, None] + length * np.arange(size)) % TURN
            self._candidates = [*distinct(ticks.ravel()).tolist(), TURN]
        self._length = length
        self._oracle = oracle
        self._size = size
        self._ticks: dict[int, list[int]] = defaultdict(lambda: [0, TURN])
        self._literals: dict[int, list[int]] = defaultdict(lambda: [_TRUE, -_TRUE])
        self._last = _TRUE

    def _from(self, label: int, tick: int) -> int:
        """The literal that says that the label starts at or after the tick."""
        ticks = self._ticks[label]
        literals = self._literals[label]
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
        windows = [(max(earliest, 0), end)]
        if earliest < 0:
            windows.append((earliest + TURN, TURN))
        return [[-self._from(label, low), self._from(label, high)] for low, high in windows]

    def separate(self, one: int, other: int, tick: int) -> None:
        """At least one of the two labels does not cover the tick."""
        ours = self.avoids(one, tick, tick + 1)
        theirs = self.avoids(other, tick, tick + 1)
        self._oracle.add(our_clause + their_clause for our_clause in ours for their_clause in theirs)

    def _start(self, label: int, model: list[bool]) -> int:
        """The last tick that the label starts at or after."""
        literals = self._literals[label]
        place = len(literals) - 2  # the last literal is false, and the first is true
        while not model[literals[place]]:
            place -= 1
        return self._ticks[label][place]

    def read(self) -> Ints:
        model = self._oracle.model(self._last).tolist()
        return np.array([self._start(label, model) for label in range(self._size)])


def _clashes(problem: Problem, start: Ints, length: int) -> Ints:
    """Rows of two labels and the last tick of a stretch in which both are shown although they are in conflict."""
    ends = problem.pairs[problem.soft.owner]
    begin = problem.angles[problem.soft.begin]
    end = problem.angles[problem.soft.end]
    found = []
    for laps in ((0, 0), (0, TURN), (TURN, 0), (TURN, TURN)):  # either range may pass angle 0
        starts = start[ends] - laps
        stop = np.minimum(starts.min(axis=1) + length, end)
        found.append(np.column_stack([ends, stop - 1])[np.maximum(starts.max(axis=1), begin) < stop])
    return np.concatenate(found)


def _rows(table: Ints, deadline: Deadline) -> Iterator[list[int]]:
    """The rows, until the deadline passes."""
    for first in range(0, len(table), _ROWS_BETWEEN_LOOKS):
        if not deadline.passed:
            yield from table[first : first + _ROWS_BETWEEN_LOOKS].tolist()


def _place(problem: Problem, length: int, deadline: Deadline) -> Ints | None:
    """Starts that give every label the length. None if there are none, or if the deadline has passed."""
    with Oracle([[_TRUE]], deadline) as oracle:
        starts = _Starts(problem, length, oracle)
        angles = problem.angles
        soft = problem.soft
        hard = problem.free.complement(problem.size, len(angles) - 1)
        for label, begin, end in _rows(np.column_stack([hard.owner, angles[hard.begin], angles[hard.end]]), deadline):
            oracle.add(starts.avoids(label, begin, end))
        clashes = np.column_stack([problem.pairs[soft.owner], angles[soft.end] - 1])
        while True:
            for clash in _rows(clashes, deadline):
                starts.separate(*clash)
            if not oracle.solve():
                return None
            start = starts.read()
            clashes = _clashes(problem, start, length)
            if not len(clashes):
                return start


def _bisect(problem: Problem, ranges: Ints, upper: int, deadline: Deadline) -> Outcome:
    """Trials alternate between the middle and a little above the best so far, which often is close already."""
    lower = int(ranges[:, 1].min())
    trial = upper
    halve = False
    while upper - lower > _CLOSE and not deadline.passed:
        report(f"the least range lies between {lower * TICK:.6f} and {upper * TICK:.6f}")
        start = None
        with deadline.guarding_memory():
            start = _place(problem, trial, deadline)
        if deadline.ran_out_of_memory:
            break
        if start is not None:
            ranges = fill(problem, np.column_stack([start, np.full(problem.size, trial)]), deadline)
            lower = int(ranges[:, 1].min())
        elif not deadline.passed:
            upper = trial - 1
        halve = not halve
        gap = max(0, upper - lower)
        small_step = math.isqrt(_CLOSE * gap // 4)  # on a logarithmic scale, about halfway to the gap
        trial = lower + (gap // 2 if halve else small_step)
    return Outcome(ranges, upper)


def solve_max_min(problem: Problem, deadline: Deadline) -> Outcome:
    """A labeling whose shortest range is as long as possible, and a proven bound on that length."""
    ranges = problem.safe_ranges()
    upper = int(problem.ceilings.min(initial=TURN))
    if deadline.passed:
        return Outcome(ranges, upper)
    count, component = problem.components()
    order = np.argsort(component, kind="stable")
    first = offsets(component, count)
    least = np.full(count, TURN)
    np.minimum.at(least, component, ranges[:, 1])
    for worst in np.argsort(least, kind="stable").tolist():
        if upper - least[worst] <= _CLOSE or deadline.passed:
            break
        labels = order[first[worst] : first[worst + 1]]
        ranges[labels], upper = _bisect(problem.part(labels), ranges[labels], upper, deadline)
    return Outcome(ranges if deadline.passed else fill(problem, ranges, deadline), upper)
