"""The paper's approximation algorithms (Section 5), in the general model of its last corollary.

Both lay a grid of side 2d over the map, where d is the longest diagonal, and drop every k-th row and column. What
is left falls into independent cells, which are solved exactly. With k = 2 this is the line-stabbing
1/4-approximation of Theorem 2, and with k = ⌈2/ε⌉ the EPTAS of Theorem 3. It is Hochbaum and Maass's shifting.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, product

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Outcome, Problem, total
from maxtotal.solver.errors import InputError, Stopped
from maxtotal.solver.exact.choice import solve_exactly
from maxtotal.solver.model import TOUCH, Bools, Floats, Ints
from maxtotal.solver.support.arrays import classify, expand, key, offsets
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report

MIN_EPSILON = 0.01
"""The scheme tries ⌈2/ε⌉² shifts. Below this, the exact method is the faster one."""


def period(epsilon: float) -> int:
    """The paper's k."""
    if not MIN_EPSILON <= epsilon < 1:
        raise InputError(f"epsilon must be at least {MIN_EPSILON} and below 1, not {epsilon}")
    return math.ceil(2 / epsilon)


def _shifts(labels: Floats, k: int) -> Iterator[Bools]:
    """For each of the k² shifts, the labels that it keeps."""
    left, right, bottom, top = labels[:, 2:].T
    diagonal = np.hypot(left + right, bottom + top).max()
    side = 2 * diagonal * (1 + TOUCH)
    cell = (labels[:, :2] - labels[:, :2].min(axis=0)) // side
    column, row = (cell % k).T
    for i, j in product(range(k), repeat=2):
        yield (column != i) & (row != j)


class _Cells:
    """Solves each independent group of labels once, however many shifts keep it and wherever it is repeated."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self._problem = problem
        self._deadline = deadline
        free, soft = problem.free, problem.soft
        self._label_kind = classify(free.owner, key(free.begin, free.end), problem.size)
        self._pair_kind = classify(soft.owner, key(soft.begin, soft.end), len(problem.pairs))
        self._known: dict[bytes, Ints] = {}
        self._slack = 0
        """By how much the known groups, each taken once, may fall short of their optima."""

    def _descriptions(self, labels: Ints, group: Ints, count: int) -> list[bytes]:
        """For each group, bytes that determine its problem. ``labels`` are sorted by ``group``."""
        first = offsets(group, count)
        place, owner = np.full((2, self._problem.size), -1)
        place[labels] = np.arange(len(labels)) - first[group]
        owner[labels] = group
        i, j = self._problem.pairs.T
        pairs = np.flatnonzero((owner[i] >= 0) & (owner[j] >= 0))
        pairs = pairs[np.argsort(owner[i[pairs]], kind="stable")]
        rows = np.column_stack([place[i[pairs]], place[j[pairs]], self._pair_kind[pairs]])
        kinds = self._label_kind[labels]
        label_rows = pairwise(first.tolist())
        pair_rows = pairwise(offsets(owner[i[pairs]], count).tolist())
        return [
            b"%d:" % (end - begin) + kinds[begin:end].tobytes() + rows[pairs_begin:pairs_end].tobytes()
            for (begin, end), (pairs_begin, pairs_end) in zip(label_rows, pair_rows, strict=True)
        ]

    def solve(self, kept: Bools) -> Outcome:
        problem = self._problem
        labels = np.flatnonzero(kept)
        ranges = np.zeros((problem.size, 2), np.int64)
        if not len(labels):
            return Outcome(ranges, 0)
        with self._deadline.abandoning():
            count, group = problem.part(labels).components()
            order = np.argsort(group, kind="stable")
            labels = labels[order]
            group = group[order]
            first = offsets(group, count)
            names = self._descriptions(labels, group, count)
            one_of_each = {name: number for number, name in enumerate(names) if name not in self._known}
            new = np.fromiter(one_of_each.values(), np.int64)
        if len(new):
            fresh = np.sort(labels[expand(first[new], first[new + 1])[1]])
            ranges[fresh], upper = solve_exactly(problem.part(fresh), self._deadline)
            self._slack += max(0, upper - total(ranges[:, 1]))
            for name, number in one_of_each.items():
                self._known[name] = ranges[labels[first[number] : first[number + 1]]]
        ranges[labels] = np.concatenate([self._known[name] for name in names])
        most_repeats = max(Counter(names).values())
        return Outcome(ranges, total(ranges[:, 1]) + self._slack * most_repeats)


def shifted(labels: Floats, problem: Problem, k: int, deadline: Deadline) -> Outcome:
    """The best of the k² shifts, with the dropped labels hidden; and a bound on the optimum of the whole map.

    Each label is kept by (k − 1)² shifts, so their optima add up to at least (k − 1)² times the map's.
    """
    best: Ints = np.zeros((problem.size, 2), np.int64)
    ceiling = problem.ceiling()
    if not problem.size or deadline.passed:
        return Outcome(best, ceiling)
    bounds = 0
    with deadline.guarding_memory(), suppress(Stopped):
        with deadline.abandoning():
            cells = _Cells(problem, deadline)
        for number, kept in enumerate(_shifts(labels, k), 1):
            if deadline.passed:
                raise Stopped
            report(f"solving the cells of shift {number} of {k * k}")
            ranges, upper = cells.solve(kept)
            bounds += upper
            best = max(best, ranges, key=lambda some: total(some[:, 1]))
        return Outcome(best, min(ceiling, bounds // (k - 1) ** 2 + 1))
    return Outcome(best, ceiling)
