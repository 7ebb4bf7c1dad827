"""The engine for dense maps, such as cities: a linear relaxation, then a search where it is fractional.

The relaxation is integral almost everywhere. Around each group of fractional labels a region is solved exactly, with
the rows that leave it replaced by their prices (Lagrangian relaxation). That gives a bound; solving the region with the
rest held still gives a labeling. Regions grow until the two meet, at the latest when one covers its whole component.

Invariant: the vector obeys every row. The bound holds for any prices that are not negative, and no row has columns of
two regions, so what each region takes off the bound can be added up.
"""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from maxtotal.solver.approximation.greedy import greedy
from maxtotal.solver.discretisation.conflict_graph import TICK, Outcome, Problem, total
from maxtotal.solver.errors import Stopped
from maxtotal.solver.exact.dense.branching import WHOLE, Packing, Relaxed, branch_and_bound
from maxtotal.solver.exact.dense.clique_program import CliqueProgram
from maxtotal.solver.exact.dense.dominance import without_dominated_ranges
from maxtotal.solver.model import ACCURACY, Bools, Ints
from maxtotal.solver.support.arrays import components, groups
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.highs import Relaxation
from maxtotal.solver.support.machine import cores
from maxtotal.solver.support.progress import Standing, report

_BATCH = 400
"""Small components are solved together up to so many labels, since setting up a program has a price."""

_MOST = 0.7
"""The share of a component from which on a region takes all of it. That is solved once, and a region often twice."""

_MET = ACCURACY / 10
"""The gap between a region's bound and its labeling at which it grows no more."""


class _Result(NamedTuple):
    """By how much a region lowers the bound, and whether the bound meets the labeling there."""

    fall: float
    is_settled: bool


class _Regions:
    def __init__(
        self, program: CliqueProgram, relaxation: Relaxation, basis: object, start: Ints, deadline: Deadline
    ) -> None:
        values, prices = relaxation
        self._program = program
        self._prices = prices
        self._basis = basis
        self._deadline = deadline
        self._by_column = program.matrix.tocsc()
        self._hint = program.vector(start)
        self._surplus = np.maximum(program.worth - prices @ program.matrix, 0)
        """What each column is worth beyond the prices of its rows."""
        self.upper = float(prices @ program.limit + self._surplus.sum())

        unsure = np.minimum(values, 1 - values) > WHOLE
        unsure[program.start_columns] = False  # a start may be fractional where nothing starts
        self._fractional = np.bincount(program.owner, unsure, program.problem.size) > 0
        self.vector = program.completed((values > 0.5) & ~self._fractional[program.owner])

    def _offer(self, columns: Ints, rest_held: Packing, vector: Bools | None) -> None:
        """Take the vector for the region's columns, if it fits the rest and is better."""
        if vector is None or (rest_held.matrix @ vector > rest_held.limit).any():
            return
        if rest_held.worth @ vector > rest_held.worth @ self.vector[columns]:
            self.vector[columns] = vector

    def _solve_region(self, labels: Ints) -> _Result:
        """Improve the labeling of these labels, and bound it."""
        program = self._program
        columns = np.flatnonzero(np.isin(program.owner, labels))
        block = self._by_column[:, columns].tocsr()
        rows = np.flatnonzero(np.diff(block.indptr))
        block = block[rows]
        leaving = np.diff(block.indptr) < np.diff(program.matrix.indptr)[rows]
        outer_prices = np.where(leaving, self._prices[rows], 0)
        inner_prices = np.where(leaving, 0, self._prices[rows])

        worth = program.worth[columns]
        priced = Packing(worth - outer_prices @ block, block, program.limit[rows], program.owner[columns], worth)
        used_outside = program.matrix[rows] @ self.vector - block @ self.vector[columns]
        rest_held = priced._replace(worth=worth, limit=priced.limit - used_outside)
        basis = self._basis if block.shape == program.matrix.shape else None
        found = branch_and_bound(priced, self._hint[columns], self._deadline, basis)
        self._offer(columns, rest_held, found.vector)

        def gap() -> float:
            """The priced value of a labeling is its true one, less what it leaves unused of the priced rows."""
            current = self.vector[columns]
            unused = outer_prices @ (rest_held.limit - block @ current)
            return float(found.upper - priced.worth @ current + unused)

        if leaving.any() and gap() > _MET and not self._deadline.passed:
            self._offer(columns, rest_held, branch_and_bound(rest_held, self.vector[columns], self._deadline).vector)
        relaxed = float(inner_prices @ priced.limit + self._surplus[columns].sum())
        return _Result(max(0.0, relaxed - found.upper), gap() <= _MET or not leaving.any())

    def close(self) -> None:
        """Grow the regions by their neighbours, and solve them, until all are settled or the deadline passes."""
        problem = self._program.problem
        i, j = problem.pairs.T
        component = problem.components()[1]
        relaxed = self.upper
        inside = self._fractional.copy()
        growing = self._fractional.copy()
        results: dict[bytes, _Result] = {}
        while growing.any() and not self._deadline.passed:
            inside[i[growing[j]]] = True
            inside[j[growing[i]]] = True
            mostly_inside = np.bincount(component, inside) > _MOST * np.bincount(component)
            inside |= mostly_inside[component]
            growing[:] = False
            upper = relaxed
            count, region = components(problem.size, problem.pairs[inside[i] & inside[j]])
            for labels in groups(region, count):
                if inside[labels[0]] and not self._deadline.passed:
                    name = labels.tobytes()
                    if name not in results:
                        results[name] = self._solve_region(labels)
                    upper -= results[name].fall
                    growing[labels] = not results[name].is_settled
            self.upper = min(self.upper, upper)


def _solve_batch(problem: Problem, deadline: Deadline) -> Outcome:
    """Each step leaves a labeling and a bound, in case that time or memory runs out in the next."""
    if not len(problem.pairs) or deadline.passed:
        return Outcome(problem.safe_ranges(), problem.ceiling())
    best = Outcome(greedy(problem, deadline), problem.ceiling())
    with deadline.guarding_memory(), suppress(Stopped):
        program = CliqueProgram.of(problem, deadline)
        whole = Packing(program.worth, program.matrix, program.limit, program.owner, program.worth)
        relaxed = Relaxed(whole)
        relaxation = relaxed.solve(deadline)
        assert relaxation, "hiding every label obeys all rows"

        # At most one atom of a clique has more than a half, so rounding gives a valid labeling.
        rounded = greedy(problem, deadline, program.ranges(relaxation.values > 0.5 + WHOLE))
        best = best.combined(Outcome(rounded, best.upper))
        regions = _Regions(program, relaxation, relaxed.basis, best.ranges, deadline)
        del relaxed
        with deadline.guarding_memory():
            regions.close()
        best = best.combined(Outcome(program.ranges(regions.vector), math.ceil(regions.upper / TICK)))
    return best


def _batches(problem: Problem) -> list[Ints]:
    """The labels in groups of whole components, the largest first."""
    count, component = problem.components()
    sizes = np.bincount(component)
    order = np.argsort(-sizes, kind="stable")
    labels_before = np.cumsum(sizes[order]) - sizes[order]
    batch = np.empty(count, np.int64)
    batch[order] = labels_before // _BATCH
    return [labels for labels in groups(batch[component], int(batch.max()) + 1) if len(labels)]


def solve_dense(problem: Problem, standing: Standing, deadline: Deadline) -> Outcome:
    """An optimal labeling or, if the deadline passes first, the best one found; and a proven bound."""
    report(f"relaxing and searching among {problem.size:,} labels")
    problem = without_dominated_ranges(problem, deadline)
    batches = _batches(problem)
    ranges = np.zeros((problem.size, 2), np.int64)
    upper = 0
    shared = Deadline(within=deadline)
    with ThreadPoolExecutor(cores()) as pool:
        try:
            outcomes = pool.map(lambda labels: _solve_batch(problem.part(labels), shared), batches)
            for labels, outcome in zip(batches, outcomes, strict=True):
                ranges[labels] = outcome.ranges
                upper += outcome.upper
                standing.move(outcome.total * TICK, (outcome.upper - total(problem.ceilings[labels])) * TICK)
        finally:
            shared.expire()  # after an error, the pool must not wait for the other batches
    return Outcome(ranges, upper)
