"""The engine for a few labels with many conflicts: dynamic programming over the angle, once round the circle.

A label switches at most twice during a turn. So for each set of labels that is shown at first, it is enough to know
at each event how often each label has switched.
"""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Outcome, Problem
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import Spans, distinct, expand
from maxtotal.solver.support.deadline import Deadline

MAX_LABELS = 10

_FORBIDDEN = -(1 << 60)


class Turning:
    """Sets of labels are numbers with a bit for each. ``allowed[k, set]`` says if the set may be shown in stretch k."""

    def __init__(self, problem: Problem) -> None:
        self._problem, last = problem, len(problem.angles) - 1
        self._events = distinct(np.concatenate([[0, last], *problem.free[1:], *problem.soft[1:]]))
        sets = np.arange(1 << problem.size)
        free = np.zeros(len(self._events) - 1, np.int64)
        rows, stretch = self._stretches(problem.free)
        np.add.at(free, stretch, 1 << problem.free.owner[rows])
        allowed: Bools = sets & ~free[:, None] == 0
        for span in range(len(problem.soft.owner)):
            both = int((1 << problem.pairs[problem.soft.owner[span]]).sum())
            allowed[self._stretches(problem.soft.take(slice(span, span + 1)))[1]] &= sets & both != both
        # The turn begins where the fewest sets can be shown.
        self._order = np.roll(np.arange(len(free)), -int(allowed.sum(axis=1).argmin()))
        self._allowed, self._lengths = allowed[self._order], np.diff(problem.angles[self._events])[self._order]

    def _stretches(self, spans: Spans) -> tuple[Ints, Ints]:
        return expand(np.searchsorted(self._events, spans.begin), np.searchsorted(self._events, spans.end))

    @property
    def steps(self) -> int:
        """About how many additions and comparisons it takes."""
        return int(self._allowed[0].sum()) * len(self._lengths) * 3**self._problem.size * (self._problem.size + 3)

    def _tables(self, shown: Ints, counts: Ints, deadline: Deadline, kept: list[Ints] | None = None) -> Ints | None:
        """The best totals for each row of ``shown``, which has the set for each combination of switches."""
        size, table = self._problem.size, np.zeros(shown.shape, np.int64)
        for allowed, length in zip(self._allowed, self._lengths, strict=True):
            if deadline.passed:
                return None
            for label in range(size):
                by_switches = table.reshape(3**label, 3, -1)
                for switches in (1, 2):
                    np.maximum(by_switches[:, switches], by_switches[:, switches - 1], out=by_switches[:, switches])
            table = np.maximum(table + np.where(allowed, counts * length, _FORBIDDEN)[shown], _FORBIDDEN)
            if kept is not None:
                kept.append(table.copy())
        return table

    def solve(self, deadline: Deadline) -> Outcome | None:
        """The optimum, or None if the deadline passes first."""
        size, firsts = self._problem.size, np.flatnonzero(self._allowed[0])
        switches = np.indices((3,) * size).reshape(size, -1)
        counts = (np.arange(1 << size)[:, None] >> np.arange(size) & 1).sum(axis=1)
        shown = ((1 << np.arange(size)) @ (switches == 1))[:, None] ^ firsts
        if (totals := self._tables(shown, counts, deadline)) is None:
            return None
        shown = shown[:, totals.max(axis=0).argmax()]
        tables: list[Ints] = []
        self._tables(shown, counts, Deadline(), tables)
        sets, reached = np.zeros(len(tables), np.int64), np.ones(len(shown), bool)
        for stretch, table in zip(self._order[::-1], tables[::-1], strict=True):
            state = np.where(reached, table, 2 * _FORBIDDEN).argmax()
            sets[stretch], reached[:] = shown[state], (switches <= switches[:, state, None]).all(axis=0)
        label, stretch = np.nonzero(sets >> np.arange(size)[:, None] & 1)
        spans = Spans(label, self._events[stretch], self._events[stretch + 1]).union()
        return Outcome(self._problem.longest(spans), int(totals.max()))
