"""A map with the geometry taken out: where each label may be active, and where two labels exclude each other.

Angles are integer ticks, so that every comparison and sum in the solvers is exact.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maxtotal.solver.errors import SolverError
from maxtotal.solver.model import ACCURACY, TAU, Bools, Floats, Ints
from maxtotal.solver.support.arrays import Spans, components, expand, offsets
from maxtotal.solver.support.compiled import leaf, wide
from maxtotal.solver.support.machine import release_memory

TURN = 1 << 42
"""Ticks in a full turn. A tick is far below every tolerance, and an angle in ticks is still exact as a float."""

TICK = TAU / TURN

_LOW_BITS = 21
"""Half of the bits of an angle."""

_LARGE = 100_000
"""Labels from which on freed memory is worth handing back."""


def total(ticks: Ints) -> int:
    """A sum that cannot overflow: millions of full turns exceed 64 bits."""
    high = ticks >> _LOW_BITS
    low = ticks & ((1 << _LOW_BITS) - 1)
    return (int(high.sum()) << _LOW_BITS) + int(low.sum())


def to_radians(ranges: Ints) -> Floats:
    """Rows of ``start, length`` in radians."""
    return np.column_stack([ranges[:, 0] % TURN, ranges[:, 1]]) * TICK


class Outcome(NamedTuple):
    """Rows of ``start, length`` and a proven bound on the objective, all in ticks."""

    ranges: Ints
    upper: int

    @property
    def total(self) -> int:
        return total(self.ranges[:, 1])

    def checked(self) -> Outcome:
        """This outcome for MaxTotal. Raises `SolverError` if its labeling refutes its bound."""
        excess = (self.total - self.upper) * TICK
        if excess > ACCURACY:
            raise SolverError(f"a labeling of {len(self.ranges):,} labels is {excess:.3g} above their bound")
        return self

    def combined(self, other: Outcome) -> Outcome:
        """The better labeling and the better bound of two for the same labels."""
        ranges = other.ranges if other.total > self.total else self.ranges
        return Outcome(ranges, min(self.upper, other.upper)).checked()


class Incidence(NamedTuple):
    """A `Problem` as flat arrays, for compiled loops. Each ``first_`` array says where an owner's rows begin.

    A *link* is a pair of labels in soft conflict. Link k has the ends 2k and 2k + 1, which belong to the labels
    ``ends[2k]`` and ``ends[2k + 1]``. ``ports`` lists the ends by label.
    """

    angles: Ints
    first_free: Ints
    free_begin: Ints
    free_end: Ints
    first_port: Ints
    ports: Ints
    ends: Ints
    first_soft: Ints
    soft_begin: Ints
    soft_end: Ints


@leaf
def link_at(graph: Incidence, port: int) -> int:
    """The link whose end is at this place of ``ports``."""
    return wide(graph.ports[port]) >> 1


@leaf
def rival_at(graph: Incidence, port: int) -> int:
    """The label at the far end of that link."""
    return wide(graph.ends[graph.ports[port] ^ 1])


@dataclass(frozen=True, eq=False)
class Problem:
    """Spans count in events: ``angles[event]`` is the tick, from 0 to `TURN`. No span passes angle 0.

    ``free`` is what hard conflicts leave of each label's circle. ``soft`` belongs to the rows of ``pairs``, and
    holds the conflicts at angles that are free for both. No event lies more than ``moved`` ticks from its true
    angle, so the optimum differs from that of the real map by at most twice as much for each label.
    """

    size: int
    angles: Ints
    free: Spans
    pairs: Ints
    soft: Spans
    moved: int

    def within(self, free: Spans) -> Problem:
        """The problem in which labels are confined to ``free``."""
        soft = self.soft
        for side in (0, 1):
            soft = soft.clip(self.pairs[soft.owner, side], free)
        used = np.zeros(len(self.pairs), bool)
        used[soft.owner] = True
        owner = (np.cumsum(used, dtype=np.int32) - 1)[soft.owner]
        return replace(self, free=free, pairs=self.pairs[used], soft=soft._replace(owner=owner))

    @cached_property
    def _first(self) -> tuple[Ints, Ints, Ints]:
        """Where each label's free spans begin, each label's pairs with later ones, and each pair's conflicts."""
        return (
            offsets(self.free.owner, self.size),
            offsets(self.pairs[:, 0], self.size),
            offsets(self.soft.owner, len(self.pairs)),
        )

    @cached_property
    def incidence(self) -> Incidence:
        first_free, _, first_soft = self._first
        ends = self.pairs.ravel()
        free = first_free, self.free.begin, self.free.end
        links = offsets(ends, self.size), np.argsort(ends, kind="stable"), ends
        soft = first_soft, self.soft.begin, self.soft.end
        columns = *free, *links, *soft
        return Incidence(self.angles, *(np.ascontiguousarray(column, np.int32) for column in columns))

    def forget(self) -> None:
        """Free what can be derived again. At a million labels, that is a quarter of the memory."""
        for name in ("incidence", "_first"):
            vars(self).pop(name, None)
        if self.size > _LARGE:
            release_memory()

    def part(self, labels: Ints) -> Problem:
        """The problem of the sorted ``labels`` alone. The anchors of the others still cause hard conflicts."""
        if len(labels) == self.size:
            return self
        first_free, first_pair, first_soft = self._first
        owner, rows = expand(first_free[labels], first_free[labels + 1])
        free = self.free.take(rows)._replace(owner=owner)
        low, pair = expand(first_pair[labels], first_pair[labels + 1])
        high = np.minimum(np.searchsorted(labels, self.pairs[pair, 1]), len(labels) - 1).astype(np.int32)
        inside = labels[high] == self.pairs[pair, 1]
        owner, rows = expand(first_soft[pair[inside]], first_soft[pair[inside] + 1])
        soft = self.soft.take(rows)._replace(owner=owner)
        return Problem(len(labels), self.angles, free, np.column_stack([low, high])[inside], soft, self.moved)

    def components(self) -> tuple[int, Ints]:
        """How many independent groups of labels there are, and each label's."""
        return components(self.size, self.pairs)

    def stretches(self, spans: Spans) -> tuple[Ints, Ints]:
        """For each span of a union by label, the ``start, length`` of the arc that it is part of, across angle 0."""
        start = self.angles[spans.begin]
        length = self.angles[spans.end] - start
        first = offsets(spans.owner, self.size)
        several: Bools = np.diff(first) > 1
        head = first[:-1][several]
        tail = first[1:][several] - 1
        wraps = (start[head] == 0) & (start[tail] + length[tail] == TURN)
        head = head[wraps]
        tail = tail[wraps]
        start[head] = start[tail]
        length[head] = length[tail] = length[head] + length[tail]
        return start, length

    def longest(self, spans: Spans) -> Ints:
        """Each label's longest arc in a union, as ``start, length``."""
        start, length = self.stretches(spans)
        ranges = np.zeros((self.size, 2), np.int64)
        np.maximum.at(ranges[:, 1], spans.owner, length)
        best = length == ranges[spans.owner, 1]
        ranges[spans.owner[best], 0] = start[best]
        return ranges

    def contested(self) -> Spans:
        """For each label, the union of its soft conflicts."""
        return Spans(self.pairs[self.soft.owner].ravel(), self.soft.begin.repeat(2), self.soft.end.repeat(2)).union()

    def safe_ranges(self) -> Ints:
        """Each label's longest range that is in no conflict at all. Together they are a valid labeling."""
        calm = self.contested().complement(self.size, len(self.angles) - 1)
        return self.longest(calm.clip(calm.owner, self.free))

    def ceiling(self) -> int:
        """The bound that ignores soft conflicts."""
        return total(self.ceilings)

    @cached_property
    def ceilings(self) -> Ints:
        """The length of each label's longest range that is in no hard conflict."""
        return self.longest(self.free)[:, 1].copy()
