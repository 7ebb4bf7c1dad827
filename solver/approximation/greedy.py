"""A fast heuristic: longest range first, then let labels push their neighbours aside while the total grows."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterable

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN, Problem
from maxtotal.solver.model import Ints
from maxtotal.solver.support.deadline import Deadline

EFFORT = 1500
"""Conflict ranges that the local search may look at, for each label. Counting work keeps results reproducible."""

MIN_EFFORT = 5_000_000

Range = tuple[int, int]


class _Board:
    """A valid labeling that changes one label at a time. ``shown[label]`` is ``start, end`` in ticks."""

    def __init__(self, problem: Problem, ranges: Ints) -> None:
        self.shown: list[Range] = [(start, start + length) for start, length in ranges.tolist()]
        self.ceiling: list[int] = problem.longest(problem.free)[:, 1].tolist()
        self.work = 0
        hard = problem.free.complement(problem.size, len(problem.angles) - 1)
        self._hard: list[list[Range]] = [[] for _ in range(problem.size)]
        for label, begin, end in np.column_stack(
            [hard.owner, problem.angles[hard.begin], problem.angles[hard.end]]
        ).tolist():
            self._hard[label].append((begin, end))
        self._soft: list[list[tuple[int, int, int]]] = [[] for _ in range(problem.size)]
        soft = problem.soft
        rows = np.column_stack([problem.pairs[soft.owner], problem.angles[soft.begin], problem.angles[soft.end]])
        for i, j, begin, end in rows.tolist():
            self._soft[i].append((begin, end, j))
            self._soft[j].append((begin, end, i))

    def length(self, label: int) -> int:
        start, end = self.shown[label]
        return end - start

    def best(self, label: int, ignoring: int = -1) -> Range:
        """The longest range that the others, but for one, leave to the label."""
        blocked, shown = self._hard[label].copy(), self.shown
        self.work += len(self._soft[label]) + 4
        for begin, end, other in self._soft[label]:
            if other != ignoring:
                start, stop = shown[other]
                if start < end and stop > begin and stop > start:
                    blocked.append((start if start > begin else begin, stop if stop < end else end))
                if stop - TURN > begin:
                    blocked.append((begin, min(end, stop - TURN)))
        if not blocked:
            return 0, TURN
        blocked.sort()
        reach, longest, where = blocked[0][0], 0, 0
        blocked.append((reach + TURN, 0))
        for begin, end in blocked:
            if begin - reach > longest:
                longest, where = begin - reach, reach
            if end > reach:
                reach = end
        return where % TURN, where % TURN + longest

    def rivals(self, label: int, span: Range) -> list[int]:
        """The labels below their ceiling that are in conflict with ``label`` somewhere in ``span``."""
        start, stop = span
        shown, ceiling = self.shown, self.ceiling
        self.work += len(self._soft[label])
        return [
            other
            for begin, end, other in self._soft[label]
            if ((start < end and stop > begin) or stop - TURN > begin)
            and shown[other][1] - shown[other][0] < ceiling[other]
        ]

    def neighbours(self, label: int) -> Iterable[int]:
        return dict.fromkeys(other for _, _, other in self._soft[label])

    def fill(self, deadline: Deadline) -> None:
        """Give every label the longest range that is left for it, the label with the longest first."""
        queue = [(-most, label) for label, most in enumerate(self.ceiling) if self.length(label) < most]
        heapq.heapify(queue)
        while queue and not deadline.passed:
            hoped, label = heapq.heappop(queue)
            start, end = self.best(label)
            if end - start < -hoped:
                heapq.heappush(queue, (start - end, label))
            else:
                self.shown[label] = start, end

    def push(self, label: int, victim: int) -> list[int]:
        """Let ``label`` take what it wants from ``victim``, and others move into the room that this leaves.

        Returns the labels that changed. Nothing changes unless the total grows.
        """
        shown = self.shown
        wanted = self.best(label, victim)
        gain = wanted[1] - wanted[0] - self.length(label)
        if gain <= 0:
            return []
        before = {label: shown[label], victim: shown[victim]}
        shown[label] = wanted
        gain -= self.length(victim)
        shown[victim] = self.best(victim)
        gain += self.length(victim)
        for other in dict.fromkeys(self.rivals(victim, before[victim]) + self.rivals(label, before[label])):
            if other not in before:
                start, end = self.best(other)
                if end - start > self.length(other):
                    gain += end - start - self.length(other)
                    before[other], shown[other] = shown[other], (start, end)
        if gain > 0:
            return list(before)
        for other, span in before.items():
            shown[other] = span
        return []

    def improve(self, deadline: Deadline) -> None:
        queue = deque(range(len(self.shown)))
        queued = [True] * len(queue)
        budget = self.work + max(MIN_EFFORT, EFFORT * len(queue))
        while queue and self.work < budget and not deadline.passed:
            label = queue.popleft()
            queued[label] = False
            for victim in self.neighbours(label):
                if self.length(label) == self.ceiling[label]:
                    break
                for changed in self.push(label, victim):
                    for other in self.neighbours(changed):
                        if not queued[other]:
                            queued[other] = True
                            queue.append(other)

    def ranges(self) -> Ints:
        return np.array([(start, end - start) for start, end in self.shown], np.int64).reshape(-1, 2)


def _no_worse(problem: Problem, ranges: Ints) -> Ints:
    """A fill that was cut short can be worse than giving way in every conflict."""
    return max(ranges, problem.safe_ranges(), key=lambda some: some[:, 1].sum(dtype=float))


def fill(problem: Problem, ranges: Ints, deadline: Deadline) -> Ints:
    """A valid labeling in which no range is shorter than in ``ranges``, and hidden labels get what is left."""
    board = _Board(problem, ranges)
    board.fill(deadline)
    return board.ranges()


def greedy(problem: Problem, deadline: Deadline) -> Ints:
    """A valid labeling that is usually within a few percent of the optimum."""
    if deadline.passed:
        return problem.safe_ranges()
    board = _Board(problem, np.zeros((problem.size, 2), np.int64))
    board.fill(deadline)
    board.improve(deadline)
    return _no_worse(problem, board.ranges())
