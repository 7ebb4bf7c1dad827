"""The few ranges of each label among which some MaxTotal optimum chooses.

They run from a useful start to a useful end (see `take_overs`), and avoid hard conflicts. A label can always have
its longest range that is in no conflict at all, its *safe* range. So of the others, only the longer ones are kept.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN, Incidence, Problem, link_at
from maxtotal.solver.discretisation.take_overs import Events, starts_and_ends
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.compiled import compiled, leaf, wide
from maxtotal.solver.support.deadline import Deadline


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
        start = angles[self.start[rows]]
        end = angles[self.end[rows]]
        return np.column_stack([start, np.where(end < start, end + TURN, end) - start])


def useful_borders(problem: Problem, deadline: Deadline) -> Borders:
    """Where the ranges of some optimum start and end. If the deadline passes, some are missing."""
    return Borders(*starts_and_ends(problem, deadline))


@leaf
def _until_hard_conflict(graph: Incidence, label: int, start: int) -> int:
    """In ticks from the event ``start``."""
    angles = graph.angles
    first = graph.first_free[label]
    for span in range(first, graph.first_free[label + 1]):
        end = graph.free_end[span]
        if graph.free_begin[span] <= start < end:
            goes_on_past_zero = end == len(angles) - 1 and graph.free_begin[first] == 0
            return angles[end] - angles[start] + (angles[graph.free_end[first]] if goes_on_past_zero else 0)
    return 0


@leaf
def _until_any_conflict(graph: Incidence, label: int, start: int) -> int:
    room = _until_hard_conflict(graph, label, start)
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        link = link_at(graph, port)
        for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
            if graph.soft_begin[span] <= start < graph.soft_end[span]:
                return 0
            room = min(room, (graph.angles[graph.soft_begin[span]] - graph.angles[start]) % TURN)
    return room


@leaf
def _safe_range(graph: Incidence, borders: Borders, label: int) -> tuple[int, int, int]:
    """Its length, and the events at which it starts and ends."""
    starts, ends = borders
    best = wide(0), wide(0), wide(0)
    for row in range(starts.first[label], starts.first[label + 1]):
        start = wide(starts.events[row])
        room = _until_any_conflict(graph, label, start)
        if room <= best[0]:
            continue
        for other in range(ends.first[label], ends.first[label + 1]):
            length = (graph.angles[ends.events[other]] - graph.angles[start]) % TURN
            if best[0] < length <= room:
                best = length, start, wide(ends.events[other])
    return best


@leaf
def _append(out: Ranges, count: int, start: int, end: int) -> int:
    """Write a range if ``out`` has room for any, and count it."""
    if len(out.start):
        out.start[count] = start
        out.end[count] = end
    return count + 1


@compiled
def _list_ranges(graph: Incidence, borders: Borders, out: Ranges) -> None:
    starts, ends = borders
    last = len(graph.angles) - 1
    count = wide(0)
    for label in range(len(starts.first) - 1):
        safe_length, safe_start, safe_end = _safe_range(graph, borders, label)
        for row in range(starts.first[label], starts.first[label + 1]):
            start = wide(starts.events[row])
            room = _until_hard_conflict(graph, label, start)
            for other in range(ends.first[label], ends.first[label + 1]):
                if safe_length < (graph.angles[ends.events[other]] - graph.angles[start]) % TURN <= room:
                    count = _append(out, count, start, wide(ends.events[other]))
        is_always_free = _until_hard_conflict(graph, label, wide(0)) >= TURN
        has_rivals = graph.first_port[label] < graph.first_port[label + 1]
        if has_rivals or not is_always_free:
            count = _append(out, count, safe_start, safe_end)
        if is_always_free:
            count = _append(out, count, wide(0), last)
        out.first[label + 1] = count


def range_estimates(problem: Problem, borders: Borders) -> Ints:
    """For each label, a bound on the number of its `candidate_ranges`. Two more are the safe range and a full turn."""
    return np.diff(borders.starts.first) * np.diff(borders.ends.first) + 2


def candidate_ranges(problem: Problem, borders: Borders) -> Ranges:
    """For each label, its safe range, and every longer one between its borders. A first pass only counts them."""
    first = np.zeros(problem.size + 1, np.int64)
    _list_ranges(problem.incidence, borders, Ranges(first, np.empty(0, np.int32), np.empty(0, np.int32)))
    ranges = Ranges(first, np.empty(first[-1], np.int32), np.empty(first[-1], np.int32))
    _list_ranges(problem.incidence, borders, ranges)
    return ranges
