"""The few ranges of each label among which some MaxTotal optimum chooses: Lemma 4, made as sharp as we can.

A label may start where one of its conflicts ends, and end where one begins. Any other border is a *take-over*: one
label ends and a rival starts, inside their conflict. Three facts keep take-overs rare.

1. The labels that end at an angle and those that take over can move that border forward at no loss, unless one that
   ends has reached the begin of a conflict, or more start than end. In that case it moves backward with a gain,
   unless one that starts has reached the end of a conflict. So each border is joined to such an event.
2. Those that end are not in conflict with each other, nor are those that start. So the shortest such join is a
   chordless path.
3. A label does not start at t if it gains more by starting earlier than its rivals lose by giving way, and likewise
   for ends. This stops an event from travelling along a chain of brief contacts, however they are rounded.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN, Incidence, Problem
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import key, starts
from maxtotal.solver.support.compiled import compiled, leaf, wide
from maxtotal.solver.support.deadline import Deadline

_END, _START = 0, 1

_MAX_PATHS = 400
"""Paths that are followed from one event. After that, chords are ignored."""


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


class Borders(NamedTuple):
    """Where each label's range may start, and where it may end."""

    starts: Events
    ends: Events

    def of(self, labels: Bools) -> Borders:
        return Borders(self.starts.of(labels), self.ends.of(labels))


class Ranges(NamedTuple):
    """Label i has the rows from ``first[i]`` on. Row k runs from event ``start[k]`` to ``end[k]``, round the circle.

    Equal events mean the empty range, and 0 with the last event the whole turn.
    """

    first: Ints
    start: Ints
    end: Ints

    def ticks(self, angles: Ints, rows: Ints | slice = slice(None)) -> Ints:
        """The given rows as ``start, length``."""
        start, end = angles[self.start[rows]], angles[self.end[rows]]
        return np.column_stack([start, end - start + TURN * (end < start)])


@leaf
def _through(graph: Incidence, link: int, event: int) -> bool:
    for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
        if graph.soft_begin[span] < event:
            if event < graph.soft_end[span]:
                return True
        else:
            break
    return False


@leaf
def _may_take_over(graph: Incidence, label: int, event: int, kind: int) -> bool:
    """Fact 3. A label with no hard conflict could run into its own other end, so nothing is ruled out for it."""
    angles, way = graph.angles, 1 if kind == _END else -1
    now, room = angles[event], 0
    for span in range(graph.first_free[label], graph.first_free[label + 1]):
        begin, end = graph.free_begin[span], graph.free_end[span]
        if begin <= event <= end and end - begin < len(angles) - 1:
            room = way * (angles[end if kind == _END else begin] - now)
    spans = 0
    for step in range(2):
        for port in range(graph.first_port[label], graph.first_port[label + 1]):
            link = graph.ports[port] >> 1
            for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
                begin, end = graph.soft_begin[span], graph.soft_end[span]
                near, far = (begin, end) if kind == _END else (end, begin)
                if step == 0 and way * (near - event) >= 0:
                    room = min(room, way * (angles[near] - now))
                elif step == 1 and begin < event < end:
                    spans += min(room, way * (angles[far] - now))
    return spans >= room


@leaf
def _mark_rivals(graph: Incidence, label: int, event: int, marks: Ints, change: int) -> None:
    marks[label] += change
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        if _through(graph, graph.ports[port] >> 1, event):
            marks[graph.ends[graph.ports[port] ^ 1]] += change


@compiled
def _gathered(graph: Incidence, kind: int, handed: Ints) -> Events:
    """Each label's own borders of one kind, and those among the sorted ``handed`` ones."""
    size, last = len(graph.first_port) - 1, len(graph.angles) - 1
    first, owner = np.zeros(size + 1, np.int64), np.full(last + 1, -1, np.int32)
    events = np.empty(len(graph.free_begin) + 2 * len(graph.soft_begin) + len(handed), np.int32)
    of_free, of_soft = (graph.free_end, graph.soft_begin) if kind == _END else (graph.free_begin, graph.soft_end)
    taken = 0
    for label in range(size):
        low, high, count = graph.first_free[label], graph.first_free[label + 1], first[label]
        # Where a free stretch passes angle 0, it has no border.
        passes = high > low and graph.free_begin[low] == 0 and graph.free_end[high - 1] == last
        for span in range(low, high):
            events[count] = of_free[span] % last
            count += not passes or events[count] > 0
        for port in range(graph.first_port[label], graph.first_port[label + 1]):
            for span in range(graph.first_soft[graph.ports[port] >> 1], graph.first_soft[(graph.ports[port] >> 1) + 1]):
                events[count], count = of_soft[span] % last, count + 1
        while taken < len(handed) and handed[taken] >> 33 == label:
            events[count] = handed[taken] >> 1 & 0xFFFFFFFF
            count, taken = count + (handed[taken] & 1 == kind), taken + 1
        first[label + 1] = first[label]
        for event in events[first[label] : count]:
            if owner[event] != label:
                owner[event], events[first[label + 1]] = label, event
                first[label + 1] += 1
    return Events(first, events[: first[size]])


@compiled
def _spreading(graph: Incidence, own: Events, kind: int, stop: Ints) -> Ints:
    """Those of the labels' own borders that rivals may take over at, as ``event, label, kind`` in one integer."""
    found, count = np.empty(len(own.events), np.int64), 0
    beside = np.zeros(len(graph.first_port), np.int64)
    label = wide(0)
    for row in range(len(own.events)):
        if stop[0]:
            break
        while own.first[label + 1] <= row:
            label += 1
        event, spreads = wide(own.events[row]), False
        for port in range(graph.first_port[label], graph.first_port[label + 1]):
            end = graph.ports[port]
            rival = wide(graph.ends[end ^ 1])
            if spreads or not _through(graph, end >> 1, event) or not _may_take_over(graph, rival, event, 1 - kind):
                continue
            spreads = kind == _END
            if not spreads:  # more must start than end, so a rival must have a second taker
                _mark_rivals(graph, label, event, beside, wide(1))
                for far in graph.ports[graph.first_port[rival] : graph.first_port[rival + 1]]:
                    taker = wide(graph.ends[far ^ 1])
                    if not spreads and not beside[taker] and _through(graph, far >> 1, event):
                        spreads = _may_take_over(graph, taker, event, kind)
                _mark_rivals(graph, label, event, beside, wide(-1))
        if spreads:
            found[count] = event << 32 | label << 1 | kind
            count += 1
    return found[:count]


@compiled
def _taken_over(graph: Incidence, seeds: Ints, stop: Ints) -> Ints:
    """The borders on chordless paths from the sorted seeds, as ``label, event, kind`` in one integer."""
    size = len(graph.first_port) - 1
    found, count = np.empty(16, np.int64), 0
    # For each label and kind: the event at which it was last found, and at which chords were last ignored.
    seen, flooded = np.full(2 * size, -1, np.int64), np.full(2 * size, -1, np.int64)
    beside = np.zeros(size, np.int64)
    path, cursor = np.zeros(2 * size + 1, np.int64), np.zeros(2 * size + 1, np.int64)
    for seed in seeds:
        event, origin = seed >> 32, seed & 0xFFFFFFFF
        for flooding in range(2):
            if flooded[origin] == event or stop[0]:
                break
            depth, steps = 0, 0
            path[0], cursor[0] = origin, graph.first_port[origin >> 1]
            while depth >= 0:
                label, kind = path[depth] >> 1, 1 - (path[depth] & 1)
                if cursor[depth] == graph.first_port[label + 1] or (steps > _MAX_PATHS and not flooding):
                    depth -= 1
                    if depth >= 0 and not flooding:
                        _mark_rivals(graph, path[depth] >> 1, event, beside, wide(-1))
                    continue
                end = graph.ports[cursor[depth]]
                cursor[depth] += 1
                rival = wide(graph.ends[end ^ 1])
                state = 2 * rival + kind
                if beside[rival] or flooded[state] == event or not _through(graph, end >> 1, event):
                    continue
                if seen[state] != event and not _may_take_over(graph, rival, event, kind):
                    continue
                if count == len(found):
                    grown = np.empty(2 * count, np.int64)
                    for row in range(count):
                        grown[row] = found[row]
                    found = grown
                depth, steps = depth + 1, steps + 1
                path[depth], cursor[depth] = state, graph.first_port[rival]
                if flooding:
                    flooded[state] = event
                else:
                    _mark_rivals(graph, label, event, beside, wide(1))
                if seen[state] != event:
                    seen[state], found[count] = event, rival << 33 | event << 1 | kind
                    count += 1
            if steps <= _MAX_PATHS:
                break
    return found[:count]


def useful_borders(problem: Problem, deadline: Deadline) -> Borders:
    """Where the ranges of some optimum start and end. If the deadline passes, some are missing."""
    graph, brief = problem.incidence, len(problem.soft.owner) < min(1 << 15, 8 * problem.size)
    own = [_gathered(graph, kind, np.empty(0, np.int64)) for kind in (_END, _START)]
    seeds = [deadline.run(_spreading, graph, own[kind], kind, brief=brief) for kind in (_END, _START)]
    handed = np.sort(deadline.run(_taken_over, graph, np.sort(np.concatenate(seeds)), brief=brief))
    return Borders(*(_gathered(graph, kind, handed) if len(handed) else own[kind] for kind in (_START, _END)))


@compiled
def _ranges(graph: Incidence, borders: Borders, out_start: Ints, out_end: Ints) -> Ints:
    """Write each label's ranges, and return where its rows begin. With no room to write in, count only."""
    (first_start, may_start), (first_end, may_end) = borders
    size, angles = len(first_start) - 1, graph.angles
    last, first, count = len(angles) - 1, np.zeros(size + 1, np.int64), 0
    for label in range(size):
        low, high = graph.first_free[label], graph.first_free[label + 1]
        whole = high > low and graph.free_end[low] - graph.free_begin[low] == last
        # A first pass finds the longest range that is in no conflict. A second keeps it, and the longer ones.
        safe, safe_start, safe_end = 0, 0, 0
        if whole and graph.first_port[label] == graph.first_port[label + 1]:
            safe, safe_end = TURN, last
        for step in range(2):
            for row in range(first_start[label], first_start[label + 1]):
                start, room = may_start[row], 0
                for span in range(low, high):
                    if graph.free_begin[span] <= start < graph.free_end[span]:
                        room = angles[graph.free_end[span]] - angles[start]
                        if graph.free_end[span] == last and graph.free_begin[low] == 0:
                            room += angles[graph.free_end[low]]
                if step == 0:
                    for port in range(graph.first_port[label], graph.first_port[label + 1]):
                        link = graph.ports[port] >> 1
                        for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
                            inside = graph.soft_begin[span] <= start < graph.soft_end[span]
                            room = min(room, 0 if inside else (angles[graph.soft_begin[span]] - angles[start]) % TURN)
                for other in range(first_end[label], first_end[label + 1]):
                    length = (angles[may_end[other]] - angles[start]) % TURN
                    if safe < length <= room:
                        if step == 0:
                            safe, safe_start, safe_end = length, start, may_end[other]
                        else:
                            if len(out_start):
                                out_start[count], out_end[count] = start, may_end[other]
                            count += 1
        for extra in range(2 if whole and safe < TURN else 1):
            if len(out_start):
                out_start[count], out_end[count] = (0, last) if extra else (safe_start, safe_end)
            count += 1
        first[label + 1] = count
    return first


def range_estimates(problem: Problem, borders: Borders) -> Ints:
    """For each label, a bound on the number of its `candidate_ranges`."""
    return np.diff(borders.starts.first) * np.diff(borders.ends.first) + 2


def candidate_ranges(problem: Problem, borders: Borders) -> Ranges:
    """For each label, its longest range that is in no conflict, and every longer one between its borders."""
    first = _ranges(problem.incidence, borders, np.empty(0, np.int32), np.empty(0, np.int32))
    start, end = np.empty(first[-1], np.int32), np.empty(first[-1], np.int32)
    _ranges(problem.incidence, borders, start, end)
    return Ranges(first, start, end)
