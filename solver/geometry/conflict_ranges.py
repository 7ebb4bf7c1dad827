"""Soft and hard conflict ranges (the paper's Lemmas 1 to 3), on a circle of integer ticks."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, Problem
from maxtotal.solver.geometry.neighbours import BOTTOM, LEFT, RIGHT, TOP, chunks, common_box, touch_distance
from maxtotal.solver.model import TAU, Floats, Ints
from maxtotal.solver.support.arrays import Spans, distinct, joined
from maxtotal.solver.support.deadline import Clock, Deadline

SAME_EVENT = round(1e-10 / TICK)
"""Events this many ticks apart differ by rounding alone. Merging moves none by more than 1.5 times as much."""

_CORNERS = [(RIGHT, TOP), (TOP, LEFT), (LEFT, BOTTOM), (BOTTOM, RIGHT)]
"""For each quadrant, the side before its corner and the side after it, counterclockwise."""


def conflict_ranges(offset: Floats, box: Floats, touch: Floats) -> tuple[Ints, Floats, Floats]:
    """The closed ranges ``row, start, length`` in which a turning box holds the point ``offset``.

    The box has the distances left, right, bottom, top from its anchor. With the common box of two labels this is
    Lemma 2, with one label's own box Lemma 3. Each corner gives one range at most, which is Lemma 1.
    """
    distance = np.hypot(*offset.T)
    bearing = np.arctan2(offset[:, 1], offset[:, 0])
    found = []
    for quadrant, (before, after) in enumerate(_CORNERS):
        rows = np.flatnonzero(distance <= np.hypot(box[:, before], box[:, after]) + touch)
        # Scaling by a power of two is exact, and keeps the squares of tiny sizes from vanishing.
        exponent = np.frexp(np.maximum(distance[rows], touch[rows]))[1]
        a, b, d, near = np.ldexp([box[rows, before], box[rows, after], distance[rows], touch[rows]], -exponent)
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
    begin = np.rint(start / TICK).astype(np.int64)
    end = np.rint((start + length) / TICK).astype(np.int64)
    late = begin >= TURN - SAME_EVENT
    begin[late] = 0
    end[late] = np.maximum(end[late] - TURN, 0)
    wraps = end > TURN + SAME_EVENT
    rest = Spans(owner[rows[wraps]], np.zeros(int(wraps.sum()), np.int64), end[wraps] - TURN)
    return joined([Spans(owner[rows], begin, np.minimum(end, TURN)), rest])


def _merge_events(ticks: Ints) -> Ints:
    """For each of the sorted ticks, the tick that stands for all those that differ from it by rounding."""
    apart = np.diff(ticks, prepend=-TURN) > SAME_EVENT
    # A long run of close ticks is cut into pieces, so that none moves far.
    run_begin = ticks[apart][np.cumsum(apart) - 1]
    piece = (ticks - run_begin) // (3 * SAME_EVENT)
    apart |= np.diff(piece, prepend=0) > 0
    middle = (ticks[apart] + ticks[np.roll(apart, -1)]) // 2
    middle[0] = 0
    middle[-1] = TURN
    return middle[np.cumsum(apart) - 1]


def _conflicts(labels: Floats, pairs: Ints, allow_occlusion: bool) -> tuple[list[Spans], list[Spans]]:
    """In ticks and in several parts: the soft conflicts of each pair, and the hard conflicts of each label."""
    soft = []
    hard = [Spans(*np.empty((3, 0), np.int32))]
    for first_pair, some in chunks(pairs):
        i, j = some.T
        first = labels.take(i, axis=0)
        second = labels.take(j, axis=0)
        offset = second[:, :2] - first[:, :2]
        touch = touch_distance(first, second)
        pair = np.arange(first_pair, first_pair + len(some), dtype=np.int32)
        soft.append(_ticks(pair, offset, common_box(first, second), touch))
        if not allow_occlusion:
            hard.append(_ticks(i, offset, first[:, 2:], touch))
            hard.append(_ticks(j, -offset, second[:, 2:], touch))
    return soft, hard


def _widened(events: Ints, soft: Spans, hard: Spans) -> tuple[Ints, Spans, Spans]:
    """Give a conflict at a single angle the width of one tick. Every range can then be treated as half open."""
    last = len(events) - 1
    points = np.concatenate([spans.begin[spans.begin == spans.end] % last for spans in (soft, hard)])
    if not len(points):
        return events, soft, hard
    angles = distinct(np.concatenate([events, events[points] + 1]))
    place = np.searchsorted(angles, events).astype(np.int32)

    def renumbered(spans: Spans) -> Spans:
        is_point = spans.begin == spans.end
        begin = place[spans.begin % last]
        wide = Spans(spans.owner, begin, np.where(is_point, begin + 1, place[spans.end]))
        return wide.union() if is_point.any() else wide

    return angles, renumbered(soft), renumbered(hard)


def problem_of(labels: Floats, pairs: Ints, allow_occlusion: bool = False, deadline: Deadline | None = None) -> Problem:
    """All that the solvers need to know of a map, given its `meeting_pairs`."""
    began = Clock.now()
    soft_parts, hard_parts = _conflicts(labels, pairs, allow_occlusion)
    if deadline:  # what follows takes at least as long again
        deadline.require(Clock.now() - began)
    seen = [distinct(np.concatenate([part.begin, part.end])) for part in soft_parts + hard_parts]
    ticks = distinct(np.concatenate([[0, TURN], *seen]))
    merged = _merge_events(ticks)
    events = distinct(merged)
    event_of_tick = np.searchsorted(events, merged).astype(np.int32)

    def in_events(part: Spans) -> Spans:
        begin = event_of_tick[np.searchsorted(ticks, part.begin)]
        end = event_of_tick[np.searchsorted(ticks, part.end)]
        return Spans(part.owner, begin, end)

    soft = joined([in_events(part).union() for part in soft_parts])
    hard = joined([in_events(part) for part in hard_parts]).union()
    del soft_parts, hard_parts
    angles, soft, hard = _widened(events, soft, hard)
    free = hard.complement(len(labels), len(angles) - 1)
    # Rounding to a tick and widening each move an event by up to one tick more.
    moved = int(np.abs(merged - ticks).max()) + 2 if len(pairs) else 0
    return Problem(len(labels), angles, free, pairs, soft, moved).within(free)
