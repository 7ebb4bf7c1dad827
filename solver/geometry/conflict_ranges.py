"""Soft and hard conflict ranges (the paper's Lemmas 1 to 3), on a circle of integer ticks."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, Problem
from maxtotal.solver.geometry.neighbours import chunks, common_box, touch_distance
from maxtotal.solver.model import TAU, Floats, Ints
from maxtotal.solver.support.arrays import Spans, distinct, joined
from maxtotal.solver.support.deadline import Clock, Deadline

SAME_EVENT = round(1e-10 / TICK)
"""Events this many ticks apart differ by rounding alone. Merging moves none by more than 1.5 times as much."""


def conflict_ranges(offset: Floats, box: Floats, touch: Floats) -> tuple[Ints, Floats, Floats]:
    """The closed ranges ``row, start, length`` in which a turning box holds the point ``offset``.

    The box has the distances left, right, bottom, top from its anchor. With the common box of two labels this is
    Lemma 2, with one label's own box Lemma 3. Each corner gives one range at most, which is Lemma 1.
    """
    distance, bearing = np.hypot(*offset.T), np.arctan2(offset[:, 1], offset[:, 0])
    found = []
    for quadrant, (before, after) in enumerate([(1, 3), (3, 0), (0, 2), (2, 1)]):
        rows = np.flatnonzero(distance <= np.hypot(box[:, before], box[:, after]) + touch)
        a, b, d, near = box[rows, before], box[rows, after], distance[rows], touch[rows]
        # Scaling by a power of two is exact, and keeps the squares of tiny sizes from vanishing.
        a, b, d, near = np.ldexp([a, b, d, near], -np.frexp(np.maximum(d, near))[1])
        # The paper's arccos(a/d) and arcsin(b/d), in a form that is accurate when the ratio is close to 1.
        enter = np.where(d <= a + near, 0, np.arctan2(np.sqrt(np.abs((d - a) * (d + a))), a))
        leave = np.where(d <= b + near, TAU / 4, np.arctan2(b, np.sqrt(np.abs((d - b) * (d + b)))))
        grazing = enter > leave
        enter[grazing] = leave[grazing] = np.arctan2(b[grazing], a[grazing])
        found.append((rows, (bearing[rows] - quadrant * TAU / 4 - leave) % TAU, leave - enter))
    rows, start, length = (np.concatenate(column) for column in zip(*found, strict=True))
    return rows, start, length


def _ticks(owner: Ints, offset: Floats, box: Floats, touch: Floats) -> Spans:
    """Conflict ranges in ticks, cut in two where they pass angle 0."""
    rows, start, length = conflict_ranges(offset, box, touch)
    begin, end = np.rint(start / TICK).astype(np.int64), np.rint((start + length) / TICK).astype(np.int64)
    late = begin >= TURN - SAME_EVENT
    begin[late], end[late] = 0, np.maximum(end[late] - TURN, 0)
    wraps = end > TURN + SAME_EVENT
    rest = Spans(owner[rows[wraps]], np.zeros(int(wraps.sum()), np.int64), end[wraps] - TURN)
    return joined([Spans(owner[rows], begin, np.minimum(end, TURN)), rest])


def _merge_events(ticks: Ints) -> Ints:
    """For each of the sorted ticks, the tick that stands for all those that differ from it by rounding."""
    apart = np.diff(ticks, prepend=-TURN) > SAME_EVENT
    origin = ticks[apart][np.cumsum(apart) - 1]
    apart |= np.diff((ticks - origin) // (3 * SAME_EVENT), prepend=0) > 0
    middle = (ticks[apart] + ticks[np.roll(apart, -1)]) // 2
    middle[0], middle[-1] = 0, TURN
    return middle[np.cumsum(apart) - 1]


def problem_of(labels: Floats, pairs: Ints, allow_occlusion: bool = False, deadline: Deadline | None = None) -> Problem:
    """All that the solvers need to know of a map, given its `meeting_pairs`."""
    began = Clock.now()
    soft, hard = [], [Spans(*np.empty((3, 0), np.int32))]
    for first_pair, some in chunks(pairs):
        first, second = labels[some[:, 0]], labels[some[:, 1]]
        offset, touch = second[:, :2] - first[:, :2], touch_distance(first, second)
        pair = np.arange(first_pair, first_pair + len(some), dtype=np.int32)
        soft.append(_ticks(pair, offset, common_box(first, second), touch))
        if not allow_occlusion:
            hard += [_ticks(some[:, 0], offset, first[:, 2:], touch), _ticks(some[:, 1], -offset, second[:, 2:], touch)]

    if deadline:  # what follows takes at least as long again
        deadline.require(Clock.now() - began)
    seen = [distinct(np.concatenate([part.begin, part.end])) for part in soft + hard]
    ticks = distinct(np.concatenate([[0, TURN], *seen]))
    merged = _merge_events(ticks)
    events = distinct(merged)
    number = np.searchsorted(events, merged).astype(np.int32)

    def numbered(part: Spans) -> Spans:
        return Spans(part.owner, *(number[np.searchsorted(ticks, column)] for column in (part.begin, part.end)))

    regular, forbidden = joined([numbered(part).union() for part in soft]), joined(list(map(numbered, hard))).union()
    del soft, hard

    # A conflict at a single angle gets the width of one tick. Every range can then be treated as half open.
    last = len(events) - 1
    points = np.concatenate([part.begin[part.begin == part.end] % last for part in (regular, forbidden)])
    angles = distinct(np.concatenate([events, events[points] + 1]))
    place = np.searchsorted(angles, events).astype(np.int32)

    def widened(part: Spans) -> Spans:
        point = part.begin == part.end
        begin = place[part.begin % last]
        wide = Spans(part.owner, begin, np.where(point, begin + 1, place[part.end]))
        return wide.union() if point.any() else wide

    free = widened(forbidden).complement(len(labels), len(angles) - 1)
    moved = int(np.abs(merged - ticks).max()) + 2 if len(pairs) else 0
    return Problem(len(labels), angles, free, pairs, widened(regular), moved).within(free)
