"""Where a label may have to start or end in some MaxTotal optimum: Lemma 4, made as sharp as we can.

A label may start where one of its conflicts ends, and end where one begins. These are its *own* borders. Any other
border is a *take-over*: one label ends and a rival starts, inside their conflict. Three facts keep take-overs rare.

1. The labels that end at an angle and those that take over can move that border forward at no loss, unless one that
   ends has reached the begin of a conflict, or more start than end. In that case it moves backward with a gain,
   unless one that starts has reached the end of a conflict. So each border is joined to an own one.
2. Those that end are not in conflict with each other, nor are those that start. So the shortest such join is a
   chordless path.
3. A label does not start at t if it gains more by starting earlier than its rivals lose by giving way, and likewise
   for ends. This stops an event from travelling along a chain of brief contacts, however they are rounded.

A depth-first search follows those paths. It may find a border too many, which costs time, but it never misses one.
A *side* is a label's end or its start, as the number ``2 * label + kind``.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Incidence, Problem, link_at, rival_at
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import key, key_of, major_of, minor_of, starts
from maxtotal.solver.support.compiled import compiled, leaf, wide
from maxtotal.solver.support.deadline import Deadline

_END, _START = 0, 1
"""The two kinds of border."""

_MAX_PATHS = 400
"""Paths that are followed from one event. After that, chords are ignored, so that each side is visited once."""

_BRIEF_CONFLICTS = 1 << 15
_BRIEF_CONFLICTS_PER_LABEL = 8
"""With fewer conflicts than both of these, the search is too short to need a thread that watches the deadline."""


class Events(NamedTuple):
    """Label i has the ``events`` from ``first[i]`` on, in no order. Angle 0 is event 0."""

    first: Ints
    events: Ints

    def of(self, labels: Bools) -> Events:
        """Those of the marked labels, which are numbered anew."""
        counts = np.diff(self.first)
        return Events(starts(counts[labels]), self.events[labels.repeat(counts)])

    def keys(self) -> Ints:
        """``label, event`` in one integer."""
        return key(np.arange(len(self.first) - 1).repeat(np.diff(self.first)), self.events)


class _Search(NamedTuple):
    """``path`` has the sides from the seed on, and ``next_port`` says for each where the search goes on.

    ``beside`` counts for each label the sides on the path, but for the last, that it is or is in conflict with. For
    each side, ``seen`` has the event at which it was last found, and ``flooded`` that at which chords were ignored.
    """

    path: Ints
    next_port: Ints
    beside: Ints
    seen: Ints
    flooded: Ints


@leaf
def _passes_through(graph: Incidence, port: int, event: int) -> bool:
    """Whether the event lies strictly inside a conflict of the port's link."""
    link = link_at(graph, port)
    for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
        if event <= graph.soft_begin[span]:
            return False
        if event < graph.soft_end[span]:
            return True
    return False


@leaf
def _free_room(graph: Incidence, label: int, event: int, kind: int) -> int:
    """The ticks that the border could move outward before a hard conflict.

    A label with no hard conflict could run into its own other border, so it gets none.
    """
    angles = graph.angles
    room = 0
    for span in range(graph.first_free[label], graph.first_free[label + 1]):
        begin = graph.free_begin[span]
        end = graph.free_end[span]
        if begin <= event <= end and end - begin < len(angles) - 1:
            room = angles[end] - angles[event] if kind == _END else angles[event] - angles[begin]
    return room


@leaf
def _may_take_over(graph: Incidence, label: int, event: int, kind: int) -> bool:
    """Fact 3. Move the border outward, up to the next conflict. Would the rivals lose as much as the label gains?"""
    angles = graph.angles
    outward = 1 if kind == _END else -1
    near, far = (graph.soft_begin, graph.soft_end) if kind == _END else (graph.soft_end, graph.soft_begin)
    gain = _free_room(graph, label, event, kind)
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        link = link_at(graph, port)
        for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
            if outward * (near[span] - event) >= 0:
                gain = min(gain, outward * (angles[near[span]] - angles[event]))
    loss = 0
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        link = link_at(graph, port)
        for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
            if graph.soft_begin[span] < event < graph.soft_end[span]:
                loss += min(gain, outward * (angles[far[span]] - angles[event]))
    return loss >= gain


@leaf
def _mark_rivals(graph: Incidence, label: int, event: int, marks: Ints, change: int) -> None:
    marks[label] += change
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        if _passes_through(graph, port, event):
            marks[rival_at(graph, port)] += change


@leaf
def _append_own(graph: Incidence, label: int, kind: int, events: Ints, count: int) -> int:
    """Append the label's own borders of one kind to the first ``count`` events. Returns the new count."""
    last = len(graph.angles) - 1
    of_free, of_soft = (graph.free_end, graph.soft_begin) if kind == _END else (graph.free_begin, graph.soft_end)
    low = graph.first_free[label]
    high = graph.first_free[label + 1]
    is_free_across_zero = high > low and graph.free_begin[low] == 0 and graph.free_end[high - 1] == last
    for span in range(low, high):
        event = of_free[span] % last
        if event > 0 or not is_free_across_zero:
            events[count] = event
            count += 1
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        link = link_at(graph, port)
        for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
            events[count] = of_soft[span] % last
            count += 1
    return count


@compiled
def _gathered(graph: Incidence, kind: int, taken_over: Ints) -> Events:
    """Each label's own borders of one kind, and those among the sorted keys ``side, event``. None is repeated."""
    size = len(graph.first_port) - 1
    first = np.zeros(size + 1, np.int64)
    events = np.empty(len(graph.free_begin) + 2 * len(graph.soft_begin) + len(taken_over), np.int32)
    last_owner = np.full(len(graph.angles), -1, np.int32)
    row = 0
    for label in range(size):
        count = _append_own(graph, label, kind, events, first[label])
        side = 2 * label + kind
        while row < len(taken_over) and major_of(taken_over[row]) <= side:
            if major_of(taken_over[row]) == side:
                events[count] = minor_of(taken_over[row])
                count += 1
            row += 1
        kept = first[label]
        for event in events[first[label] : count]:
            if last_owner[event] != label:
                last_owner[event] = label
                events[kept] = event
                kept += 1
        first[label + 1] = kept
    return Events(first, events[: first[size]])


@leaf
def _has_second_taker(graph: Incidence, starter: int, ender: int, event: int, beside: Ints) -> bool:
    """Whether a label that is not in conflict with the ``starter`` may also take over from the ``ender``."""
    found = False
    _mark_rivals(graph, starter, event, beside, wide(1))
    for port in range(graph.first_port[ender], graph.first_port[ender + 1]):
        taker = rival_at(graph, port)
        if not found and not beside[taker] and _passes_through(graph, port, event):
            found = _may_take_over(graph, taker, event, wide(_START))
    _mark_rivals(graph, starter, event, beside, wide(-1))
    return found


@leaf
def _spreads(graph: Incidence, label: int, event: int, kind: int, beside: Ints) -> bool:
    """Fact 1. An own start holds a border in place only if more labels start there than end."""
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        if _passes_through(graph, port, event):
            rival = rival_at(graph, port)
            may_follow = _may_take_over(graph, rival, event, 1 - kind)
            if may_follow and (kind == _END or _has_second_taker(graph, label, rival, event, beside)):
                return True
    return False


@compiled
def _seeds(graph: Incidence, own: Events, kind: int, stop: Ints) -> Ints:
    """Those of the labels' own borders that rivals may take over at, as keys ``event, side``."""
    size = len(graph.first_port) - 1
    beside = np.zeros(size, np.int64)
    found = np.empty(len(own.events), np.int64)
    count = 0
    for label in range(size):
        for row in range(own.first[label], own.first[label + 1]):
            if stop[0]:
                return found[:count]
            event = wide(own.events[row])
            if _spreads(graph, label, event, kind, beside):
                found[count] = key_of(event, 2 * label + kind)
                count += 1
    return found[:count]


@leaf
def _side_beyond(graph: Incidence, search: _Search, port: int, kind: int, event: int) -> int:
    """The rival's side of this kind, if the path may go on to it; or else -1."""
    rival = rival_at(graph, port)
    side = 2 * rival + kind
    if search.beside[rival] or search.flooded[side] == event or not _passes_through(graph, port, event):
        return -1
    return side if search.seen[side] == event or _may_take_over(graph, rival, event, kind) else -1


@leaf
def _follow(graph: Incidence, search: _Search, seed: int, flooding: int, found: Ints, count: int) -> tuple[int, bool]:
    """Append the new borders on paths from the seed. Returns the new count, and whether all paths were followed."""
    event = major_of(seed)
    search.path[0] = minor_of(seed)
    search.next_port[0] = graph.first_port[search.path[0] // 2]
    depth = 0
    paths = 0
    while depth >= 0:
        label = search.path[depth] // 2
        kind = search.path[depth] % 2
        port = search.next_port[depth]
        if port == graph.first_port[label + 1] or (paths > _MAX_PATHS and not flooding):
            depth -= 1
            if depth >= 0 and not flooding:
                _mark_rivals(graph, search.path[depth] // 2, event, search.beside, wide(-1))
            continue
        search.next_port[depth] += 1
        side = _side_beyond(graph, search, port, 1 - kind, event)
        if side < 0:
            continue
        depth += 1
        paths += 1
        search.path[depth] = side
        search.next_port[depth] = graph.first_port[side // 2]
        if flooding:
            search.flooded[side] = event
        else:
            _mark_rivals(graph, label, event, search.beside, wide(1))
        if search.seen[side] != event:
            search.seen[side] = event
            found[count] = key_of(side, event)
            count += 1
    return count, paths <= _MAX_PATHS


@compiled
def _taken_over(graph: Incidence, search: _Search, seeds: Ints, stop: Ints) -> Ints:
    """The borders on chordless paths from the sorted seeds, as keys ``side, event``."""
    sides = len(search.seen)
    found = np.empty(2 * sides, np.int64)
    count = wide(0)
    for seed in seeds:
        if stop[0]:
            break
        if search.flooded[minor_of(seed)] == major_of(seed):
            continue
        if count + sides > len(found):
            grown = np.empty(2 * len(found), np.int64)
            for row in range(count):
                grown[row] = found[row]
            found = grown
        count, is_complete = _follow(graph, search, seed, wide(False), found, count)
        if not is_complete:
            count, _ = _follow(graph, search, seed, wide(True), found, count)
    return found[:count]


def starts_and_ends(problem: Problem, deadline: Deadline) -> tuple[Events, Events]:
    """Each label's own borders and its take-overs. If the deadline passes, some are missing."""
    graph = problem.incidence
    brief = len(problem.soft.owner) < min(_BRIEF_CONFLICTS, _BRIEF_CONFLICTS_PER_LABEL * problem.size)
    own = [_gathered(graph, kind, np.empty(0, np.int64)) for kind in (_END, _START)]
    seeds = np.concatenate([deadline.run(_seeds, graph, own[kind], kind, brief=brief) for kind in (_END, _START)])
    if not len(seeds):
        return own[_START], own[_END]
    sides = 2 * problem.size
    path, next_port = np.zeros((2, sides + 1), np.int64)
    seen, flooded = np.full((2, sides), -1, np.int64)
    search = _Search(path, next_port, np.zeros(problem.size, np.int64), seen, flooded)
    taken_over = np.sort(deadline.run(_taken_over, graph, search, np.sort(seeds), brief=brief))
    return _gathered(graph, _START, taken_over), _gathered(graph, _END, taken_over)
