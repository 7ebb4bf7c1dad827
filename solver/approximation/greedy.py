"""A fast heuristic: longest range first, then let labels push their neighbours aside while the total grows.

The first part is a lazy greedy algorithm, and the second a local search with short ejection chains. Invariant: the
labeling on the board is valid between any two moves, so that the deadline may end either part at any time.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN, Incidence, Problem, link_at, rival_at
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import compiled, leaf, wide
from maxtotal.solver.support.deadline import Deadline

EFFORT = 1500
"""Conflict ranges that the local search may look at, for each label. Counting work keeps results reproducible."""

MIN_EFFORT = 5_000_000
"""What even a small map may have. It takes some hundredths of a second."""

_WORK_PER_LOOK = 4
"""What finding a label's best range counts for, beside its conflict ranges."""

_BRIEF_PAIRS = 1000
"""Below so many pairs, a fill ends before a thread to watch it would have started."""

_NOBODY = -1
_BEGIN, _END = range(2)
_LABEL, _START, _LENGTH = range(3)


class _Board(NamedTuple):
    """A valid labeling that changes one label at a time. A label is shown from ``start`` for ``length`` ticks.

    ``ceiling`` is its longest range without the others. ``blocked`` has room for the `_BEGIN` and `_END` of the
    stretches that one label must avoid, and ``work`` is a counter.
    """

    graph: Incidence
    start: Ints
    length: Ints
    ceiling: Ints
    blocked: Ints
    work: Ints


@leaf
def _block(blocked: Ints, count: int, begin: int, end: int) -> int:
    """Insert a stretch among the first ``count``, which are sorted, unless it is empty. Returns the new count."""
    if begin >= end:
        return count
    place = count
    while place and blocked[place - 1, _BEGIN] > begin:
        blocked[place, _BEGIN] = blocked[place - 1, _BEGIN]
        blocked[place, _END] = blocked[place - 1, _END]
        place -= 1
    blocked[place, _BEGIN] = begin
    blocked[place, _END] = end
    return count + 1


@leaf
def _block_hard_conflicts(board: _Board, label: int) -> int:
    graph = board.graph
    count = wide(0)
    free_until = wide(0)
    for span in range(graph.first_free[label], graph.first_free[label + 1]):
        count = _block(board.blocked, count, free_until, graph.angles[graph.free_begin[span]])
        free_until = graph.angles[graph.free_end[span]]
    return _block(board.blocked, count, free_until, wide(TURN))


@leaf
def _widest_gap(blocked: Ints, count: int) -> tuple[int, int]:
    """The start and length of the longest arc that the sorted stretches leave."""
    if not count:
        return 0, TURN
    start = 0
    longest = 0
    reach = blocked[0, _END]
    for row in range(1, count):
        if blocked[row, _BEGIN] - reach > longest:
            start = reach
            longest = blocked[row, _BEGIN] - reach
        reach = max(reach, blocked[row, _END])
    across_zero = blocked[0, _BEGIN] + TURN - reach
    if across_zero > longest:
        return reach % TURN, across_zero
    return start, longest


@leaf
def _best(board: _Board, label: int, ignoring: int) -> tuple[int, int]:
    """The longest range that the others, but for one, leave to the label."""
    graph = board.graph
    count = _block_hard_conflicts(board, label)
    board.work[0] += _WORK_PER_LOOK
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        link = link_at(graph, port)
        rival = rival_at(graph, port)
        board.work[0] += graph.first_soft[link + 1] - graph.first_soft[link]
        if rival == ignoring:
            continue
        for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
            begin = graph.angles[graph.soft_begin[span]]
            end = graph.angles[graph.soft_end[span]]
            for start in (board.start[rival], board.start[rival] - TURN):  # its range may pass angle 0
                count = _block(board.blocked, count, max(begin, start), min(end, start + board.length[rival]))
    return _widest_gap(board.blocked, count)


@leaf
def _goes_before(hope: Ints, one: int, other: int) -> bool:
    return hope[one] > hope[other] or (hope[one] == hope[other] and one < other)


@leaf
def _sink(heap: Ints, hope: Ints, count: int, label: int) -> None:
    """Put the label at the top of a binary heap that has the greatest hope first, and let it find its place."""
    place = 0
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count and _goes_before(hope, heap[child + 1], heap[child]):
            child += 1
        if not _goes_before(hope, heap[child], label):
            break
        heap[place] = heap[child]
        place = child
    heap[place] = label


@compiled
def _fill(board: _Board, heap: Ints, stop: Ints) -> None:
    """Give every label the longest range that is left for it, the label with the longest first.

    A label's ``hope`` is what it could get when it was last looked at. That only ever falls.
    """
    hope = board.ceiling.copy()
    count = len(heap)
    while count and not stop[0]:
        label = heap[0]
        start, length = _best(board, label, wide(_NOBODY))
        if length < hope[label]:
            hope[label] = length
            _sink(heap, hope, count, label)
        else:
            board.start[label] = start
            board.length[label] = length
            count -= 1
            _sink(heap, hope, count, heap[count])


@leaf
def _move(board: _Board, undo: Ints, row: int, label: int, start: int, length: int) -> int:
    """Give the label another range, and note its old one in that row of ``undo``. Returns the gain."""
    undo[row, _LABEL] = label
    undo[row, _START] = board.start[label]
    undo[row, _LENGTH] = board.length[label]
    board.start[label] = start
    board.length[label] = length
    return length - undo[row, _LENGTH]


@leaf
def _meets(board: _Board, link: int, start: int, length: int) -> bool:
    """Whether the range reaches into one of the link's conflicts."""
    graph = board.graph
    board.work[0] += graph.first_soft[link + 1] - graph.first_soft[link]
    for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
        begin = graph.angles[graph.soft_begin[span]]
        end = graph.angles[graph.soft_end[span]]
        meets_before_zero = start < end and begin < start + length
        if meets_before_zero or begin < start + length - TURN:
            return True
    return False


@leaf
def _push(board: _Board, undo: Ints, label: int, victim: int) -> int:
    """Let ``label`` take what it wants from ``victim``, and others move into the room that the two leave.

    Nothing changes unless the total grows. Returns how many labels have changed; ``undo`` lists them.
    """
    graph = board.graph
    start, length = _best(board, label, victim)
    if length <= board.length[label]:
        return 0
    gain = _move(board, undo, wide(0), label, start, length)
    start, length = _best(board, victim, wide(_NOBODY))
    gain += _move(board, undo, wide(1), victim, start, length)
    moved = wide(2)
    for row in (1, 0):
        leaver = undo[row, _LABEL]
        for port in range(graph.first_port[leaver], graph.first_port[leaver + 1]):
            other = rival_at(graph, port)
            may_grow = other != label and other != victim and board.length[other] < board.ceiling[other]
            if _meets(board, link_at(graph, port), undo[row, _START], undo[row, _LENGTH]) and may_grow:
                start, length = _best(board, other, wide(_NOBODY))
                if length > board.length[other]:
                    gain += _move(board, undo, moved, other, start, length)
                    moved += 1
    if gain > 0:
        return moved
    for row in range(moved - 1, -1, -1):
        board.start[undo[row, _LABEL]] = undo[row, _START]
        board.length[undo[row, _LABEL]] = undo[row, _LENGTH]
    return 0


@compiled
def _improve(board: _Board, queue: Ints, budget: int, stop: Ints) -> None:
    """Let each label in the ring ``queue`` push each of its rivals. The rivals of a label that moves queue again."""
    graph = board.graph
    size = len(queue)
    queued = np.ones(size, np.bool_)
    undo = np.empty((len(board.blocked), 3), np.int64)
    head = 0
    tail = size
    while head < tail and board.work[0] < budget and not stop[0]:
        label = queue[head % size]
        head += 1
        queued[label] = False
        for port in range(graph.first_port[label], graph.first_port[label + 1]):
            if board.length[label] == board.ceiling[label] or stop[0]:
                break
            for row in range(_push(board, undo, label, rival_at(graph, port))):
                moved = undo[row, _LABEL]
                for its_port in range(graph.first_port[moved], graph.first_port[moved + 1]):
                    rival = rival_at(graph, its_port)
                    if not queued[rival]:
                        queued[rival] = True
                        queue[tail % size] = rival
                        tail += 1


def _filled(problem: Problem, ranges: Ints, deadline: Deadline) -> _Board:
    ceiling = problem.ceilings
    most_spans = np.bincount(np.append(problem.pairs[problem.soft.owner], problem.free.owner)).max(initial=0)
    blocked = np.empty((2 * most_spans + 2, 2), np.int64)
    board = _Board(problem.incidence, ranges[:, 0] % TURN, ranges[:, 1].copy(), ceiling, blocked, np.zeros(1, np.int64))
    short = np.flatnonzero(board.length < ceiling)
    heap = short[np.argsort(-ceiling[short], kind="stable")]
    deadline.run(_fill, board, heap, brief=len(problem.pairs) < _BRIEF_PAIRS)
    return board


def _ranges(problem: Problem, board: _Board, deadline: Deadline) -> Ints:
    """A fill that was cut short can be worse than giving way in every conflict."""
    ranges = np.column_stack([board.start, board.length])
    return _no_worse(problem, ranges) if deadline.passed else ranges


def _no_worse(problem: Problem, ranges: Ints) -> Ints:
    safe = problem.safe_ranges()
    return np.where(ranges[:, 1:] >= safe[:, 1:], ranges, safe)


def fill(problem: Problem, ranges: Ints, deadline: Deadline) -> Ints:
    """A valid labeling in which no range is shorter than in ``ranges``, and hidden labels get what is left."""
    if deadline.passed:
        return _no_worse(problem, ranges)
    return _ranges(problem, _filled(problem, ranges, deadline), deadline)


def greedy(problem: Problem, deadline: Deadline, start: Ints | None = None) -> Ints:
    """A valid labeling that is usually within a few percent of the optimum. It may ``start`` from a valid one."""
    if start is None:
        start = np.zeros((problem.size, 2), np.int64)
    if deadline.passed:
        return _no_worse(problem, start)
    board = _filled(problem, start, deadline)
    budget = board.work[0] + max(MIN_EFFORT, EFFORT * problem.size)
    deadline.run(_improve, board, np.arange(problem.size), budget)
    return _ranges(problem, board, deadline)
