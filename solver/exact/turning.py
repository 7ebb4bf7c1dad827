"""The engine for a few labels with many conflicts: dynamic programming over the angle, once round the circle.

A label switches at most twice during a turn. So for each set of labels that is shown at first, it is enough to know
at each event how often each label has switched.

Invariant: after a stretch, the table has for each such *state* the best total of a valid labeling up to there.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Outcome, Problem
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import Spans, distinct, expand
from maxtotal.solver.support.compiled import compiled, leaf
from maxtotal.solver.support.deadline import Deadline

MAX_LABELS = 10
"""There are 3ⁿ states for each of up to 2ⁿ first sets."""

_FORBIDDEN = -(1 << 60)
"""Below every total, and safe to add twice."""


def _members(sets: Ints, labels: int) -> Ints:
    """A row for each label, with 1 for the sets that it is in."""
    return (sets >> np.arange(labels)[:, None]) & 1


@leaf
def _switch(never: Ints, once: Ints, twice: Ints) -> None:
    """Let a label switch. The three are the totals of states that differ only in how often it has."""
    for cell in range(len(never)):
        best = max(never[cell], once[cell])
        once[cell] = best
        twice[cell] = max(best, twice[cell])


@compiled
def _advance(table: Ints, labels: int, shown: Ints, gain: Ints) -> None:
    """Take a flat table across one event, and the stretch after it. Each label is a digit of the states, to base 3."""
    stride = len(table)
    for _ in range(labels):
        stride //= 3
        for never in range(0, len(table), 3 * stride):
            once = never + stride
            twice = once + stride
            _switch(table[never:once], table[once:twice], table[twice : twice + stride])
    for cell in range(len(table)):
        table[cell] = max(table[cell] + gain[shown[cell]], _FORBIDDEN)


class Turning:
    """Sets of labels are numbers with a bit for each. ``allowed[k, set]`` says if the set may be shown in stretch k."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        free, soft = problem.free, problem.soft
        last = len(problem.angles) - 1
        self._events = distinct(np.concatenate([[0, last], free.begin, free.end, soft.begin, soft.end]))
        allowed = self._allowed_sets()
        # The turn begins where the fewest sets can be shown.
        self._order = np.roll(np.arange(len(allowed)), -int(allowed.sum(axis=1).argmin()))
        self._allowed = allowed[self._order]
        self._lengths = np.diff(problem.angles[self._events])[self._order]
        self._set_sizes = _members(np.arange(1 << problem.size), problem.size).sum(axis=0)

    def _allowed_sets(self) -> Bools:
        problem = self._problem
        sets = np.arange(1 << problem.size)
        free_set = np.zeros(len(self._events) - 1, np.int64)
        rows, stretch = self._stretches(problem.free)
        np.add.at(free_set, stretch, 1 << problem.free.owner[rows])
        allowed: Bools = (sets & ~free_set[:, None]) == 0
        first, last = np.searchsorted(self._events, [problem.soft.begin, problem.soft.end])
        for span, (one, other) in enumerate(problem.pairs[problem.soft.owner].tolist()):
            both = (1 << one) | (1 << other)
            allowed[first[span] : last[span]] &= (sets & both) != both
        return allowed

    def _stretches(self, spans: Spans) -> tuple[Ints, Ints]:
        return expand(np.searchsorted(self._events, spans.begin), np.searchsorted(self._events, spans.end))

    @property
    def steps(self) -> int:
        """About how many additions and comparisons it takes."""
        size = self._problem.size
        first_sets = int(self._allowed[0].sum())
        return first_sets * len(self._lengths) * 3**size * (size + 3)

    def _tables(self, shown: Ints) -> Iterator[Ints]:
        """The table after each stretch. ``shown`` has the set for each state, and may have a column for each first set.

        A table is overwritten once the next one is asked for.
        """
        table = np.zeros(shown.shape, np.int64)
        sets = shown.astype(np.uint16).ravel()
        for allowed, length in zip(self._allowed, self._lengths, strict=True):
            gain = np.where(allowed, self._set_sizes * length, _FORBIDDEN)
            _advance(table.ravel(), self._problem.size, sets, gain)
            yield table

    def _traced_back(self, shown: Ints, switches: Ints) -> Ints:
        """The ranges of a best labeling for one first set."""
        tables = [table.copy() for table in self._tables(shown)]
        sets = np.zeros(len(tables), np.int64)
        may_precede = np.ones(len(shown), bool)
        for stretch, table in zip(self._order[::-1], tables[::-1], strict=True):
            state = np.where(may_precede, table, 2 * _FORBIDDEN).argmax()
            sets[stretch] = shown[state]
            may_precede[:] = (switches <= switches[:, state, None]).all(axis=0)
        label, stretch = np.nonzero(_members(sets, self._problem.size))
        return self._problem.longest(Spans(label, self._events[stretch], self._events[stretch + 1]).union())

    def solve(self, deadline: Deadline) -> Outcome | None:
        """The optimum, or None if the deadline passes first."""
        size = self._problem.size
        switches = np.indices((3,) * size).reshape(size, -1)
        switched_once = (1 << np.arange(size)) @ (switches == 1)
        shown = switched_once[:, None] ^ np.flatnonzero(self._allowed[0])
        for table in self._tables(shown):
            if deadline.passed:
                return None
            totals = table
        best_first = totals.max(axis=0).argmax()
        return Outcome(self._traced_back(shown[:, best_first], switches), int(totals.max()))
