"""A fast heuristic: longest range first, then let labels push their neighbours aside while the total grows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN, Incidence, Problem
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import compiled, leaf, wide
from maxtotal.solver.support.deadline import Deadline

EFFORT = 1500
"""Conflict ranges that the local search may look at, for each label. Counting work keeps results reproducible."""

MIN_EFFORT = 5_000_000


class _Board(NamedTuple):
    """A valid labeling that changes one label at a time. A label is shown from ``start`` for ``length`` ticks.

    ``ceiling`` is its longest range without the others. ``blocked`` is room to work in, and ``work`` a counter.
    """

    graph: Incidence
    start: Ints
    length: Ints
    ceiling: Ints
    blocked: Ints
    work: Ints


@leaf
def _block(blocked: Ints, count: int, begin: int, end: int) -> int:
    """Insert a stretch among the first ``count``, which are sorted, unless it is empty."""
    if begin >= end:
        return count
    place = count
    while place and blocked[place - 1, 0] > begin:
        blocked[place, 0], blocked[place, 1] = blocked[place - 1, 0], blocked[place - 1, 1]
        place -= 1
    blocked[place, 0], blocked[place, 1] = begin, end
    return count + 1


@leaf
def _best(board: _Board, label: int, ignoring: int) -> tuple[int, int]:
    """The longest range that the others, but for one, leave to the label."""
    graph, blocked, count, reach = board.graph, board.blocked, wide(0), wide(0)
    for span in range(graph.first_free[label], graph.first_free[label + 1]):
        count = _block(blocked, count, reach, graph.angles[graph.free_begin[span]])
        reach = graph.angles[graph.free_end[span]]
    count = _block(blocked, count, reach, wide(TURN))
    for port in range(graph.first_port[label], graph.first_port[label + 1]):
        link, other = graph.ports[port] >> 1, graph.ends[graph.ports[port] ^ 1]
        board.work[0] += graph.first_soft[link + 1] - graph.first_soft[link]
        for span in range(graph.first_soft[link], graph.first_soft[link + 1] if other != ignoring else 0):
            begin, end = graph.angles[graph.soft_begin[span]], graph.angles[graph.soft_end[span]]
            for start in (board.start[other], board.start[other] - TURN):
                count = _block(blocked, count, max(begin, start), min(end, start + board.length[other]))
    board.work[0] += 4
    if not count:
        return 0, TURN
    reach, longest, where = blocked[0, 0], 0, 0
    for row in range(count + 1):
        begin = blocked[row, 0] if row < count else blocked[0, 0] + TURN
        if begin - reach > longest:
            longest, where = begin - reach, reach
        reach = max(reach, blocked[min(row, count - 1), 1])
    return where % TURN, longest


@leaf
def _sink(heap: Ints, hope: Ints, count: int, label: int) -> None:
    """Put the label at the top of a heap that has the greatest hope first, and let it find its place."""
    place = 0
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and (hope[heap[child + 1]], -heap[child + 1]) > (hope[heap[child]], -heap[child])
        if (hope[heap[child]], -heap[child]) <= (hope[label], -label):
            break
        heap[place], place = heap[child], child
    heap[place] = label


@compiled
def _fill(board: _Board, heap: Ints, stop: Ints) -> None:
    """Give every label the longest range that is left for it, the label with the longest first."""
    hope, count = board.ceiling.copy(), len(heap)
    while count and not stop[0]:
        label = heap[0]
        start, length = _best(board, label, wide(-1))
        if length < hope[label]:
            hope[label] = length
        else:
            board.start[label], board.length[label], count = start, length, count - 1
            label = heap[count]
        _sink(heap, hope, count, label)


@leaf
def _move(board: _Board, undo: Ints, moved: int, label: int, start: int, length: int) -> int:
    undo[moved, 0], undo[moved, 1], undo[moved, 2] = label, board.start[label], board.length[label]
    board.start[label], board.length[label] = start, length
    return length - undo[moved, 2]


@leaf
def _push(board: _Board, undo: Ints, label: int, victim: int) -> int:
    """Let ``label`` take what it wants from ``victim``, and others move into the room that this leaves.

    Nothing changes unless the total grows. Returns how many labels have changed; ``undo`` lists them.
    """
    graph, (start, length) = board.graph, _best(board, label, victim)
    if length <= board.length[label]:
        return 0
    gain = _move(board, undo, wide(0), label, start, length)
    start, length = _best(board, victim, wide(-1))
    gain += _move(board, undo, wide(1), victim, start, length)
    moved = wide(2)
    for row in (1, 0):
        left, until = undo[row, 1], undo[row, 1] + undo[row, 2]
        for port in range(graph.first_port[undo[row, 0]], graph.first_port[undo[row, 0] + 1]):
            link, other, relieved = graph.ports[port] >> 1, wide(graph.ends[graph.ports[port] ^ 1]), False
            for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
                begin, end = graph.angles[graph.soft_begin[span]], graph.angles[graph.soft_end[span]]
                relieved |= (left < end and until > begin) or until - TURN > begin
                board.work[0] += 1
            if relieved and other != label and other != victim and board.length[other] < board.ceiling[other]:
                start, length = _best(board, other, wide(-1))
                if length > board.length[other]:
                    gain, moved = gain + _move(board, undo, moved, other, start, length), moved + 1
    for row in range(moved - 1 if gain <= 0 else -1, -1, -1):
        board.start[undo[row, 0]], board.length[undo[row, 0]] = undo[row, 1], undo[row, 2]
    return moved if gain > 0 else 0


@compiled
def _improve(board: _Board, queue: Ints, budget: int, stop: Ints) -> None:
    graph, size = board.graph, len(queue)
    queued, undo, head, count = np.ones(size, np.bool_), np.empty((len(board.blocked), 3), np.int64), 0, size
    while count and board.work[0] < budget and not stop[0]:
        label, head, count = queue[head], (head + 1) % size, count - 1
        queued[label] = False
        for port in range(graph.first_port[label], graph.first_port[label + 1]):
            if board.length[label] == board.ceiling[label] or stop[0]:
                break
            for changed in undo[: _push(board, undo, label, wide(graph.ends[graph.ports[port] ^ 1])), 0]:
                for end in graph.ports[graph.first_port[changed] : graph.first_port[changed + 1]]:
                    if not queued[graph.ends[end ^ 1]]:
                        queued[graph.ends[end ^ 1]], queue[(head + count) % size] = True, graph.ends[end ^ 1]
                        count += 1


def _filled(problem: Problem, ranges: Ints, deadline: Deadline) -> _Board:
    ceiling = problem.ceilings
    spans = np.bincount(np.append(problem.pairs[problem.soft.owner], problem.free.owner)).max(initial=0)
    blocked = np.empty((2 * spans + 2, 2), np.int64)
    board = _Board(problem.incidence, ranges[:, 0] % TURN, ranges[:, 1].copy(), ceiling, blocked, np.zeros(1, np.int64))
    short = np.flatnonzero(board.length < ceiling)
    deadline.run(_fill, board, short[np.argsort(-ceiling[short], kind="stable")], brief=len(problem.pairs) < 1000)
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


def greedy(problem: Problem, deadline: Deadline) -> Ints:
    """A valid labeling that is usually within a few percent of the optimum."""
    if deadline.passed:
        return problem.safe_ranges()
    board = _filled(problem, np.zeros((problem.size, 2), np.int64), deadline)
    deadline.run(_improve, board, np.arange(problem.size), board.work[0] + max(MIN_EFFORT, EFFORT * problem.size))
    return _ranges(problem, board, deadline)
