"""The engine for dense maps, such as cities: a linear relaxation, then a search where it is fractional.

The relaxation is integral almost everywhere. Around each group of fractional labels a region is solved exactly, with
the rows that leave it replaced by their prices. That gives a bound; solving the region with the rest held still
gives a labeling. Regions grow until the two meet, at the latest when one covers its whole component.
"""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import numpy as np

from maxtotal.solver.approximation.greedy import greedy
from maxtotal.solver.discretisation.conflict_graph import TICK, Outcome, Problem, total
from maxtotal.solver.errors import Stopped
from maxtotal.solver.exact.dense.clique_program import CliqueProgram
from maxtotal.solver.exact.dense.dominance import without_dominated_ranges
from maxtotal.solver.exact.dense.ilp_solvers import Search, branch, relax, search
from maxtotal.solver.model import ACCURACY, Bools, Floats, Ints
from maxtotal.solver.support.arrays import components, groups
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import cores
from maxtotal.solver.support.progress import Standing, report

_BATCH = 400
"""Small components are solved together up to so many labels, since each call of HiGHS has a price."""

_MOST = 0.7
"""The share of a component from which on a region takes all of it."""

_EASY_FRACTIONAL = 12
"""Fractional labels up to which a region goes to HiGHS first."""


class _Regions:
    def __init__(self, program: CliqueProgram, values: Floats, prices: Floats, start: Ints, deadline: Deadline) -> None:
        self._program, self._prices, self._deadline = program, prices, deadline
        self._columns = program.matrix.tocsc()
        self._reduced = program.worth - prices @ program.matrix
        self.upper = float(prices @ program.limit + np.maximum(self._reduced, 0).sum())
        # A start may be fractional where nothing starts.
        unsure = np.abs(values - 0.5) < 0.5 - ACCURACY
        unsure[len(unsure) - len(program.rises) :] = False
        self._fractional = np.bincount(program.owner, unsure, program.problem.size) > 0
        self.vector = program.completed((values > 0.5) & ~self._fractional[program.owner])
        self._start = program.vector(start)

    def _solve(self, labels: Ints, worth: Floats, matrix: Any, limit: Ints, hint: Bools) -> Search:
        easy = self._fractional[labels].sum() <= _EASY_FRACTIONAL and branch(worth, matrix, limit, self._deadline)
        return easy or search(worth, matrix, limit, hint, self._deadline)

    def _region(self, labels: Ints) -> tuple[float, bool]:
        """Improve the labeling inside. Returns by how much the bound falls, and whether it meets the labeling here."""
        program = self._program
        columns = np.flatnonzero(np.isin(program.owner, labels))
        block = self._columns[:, columns].tocsr()
        rows = np.flatnonzero(np.diff(block.indptr))
        block, limit, prices = block[rows], program.limit[rows], self._prices[rows]
        leaving = np.diff(block.indptr) < np.diff(program.matrix.indptr)[rows]
        worth = program.worth[columns] - (prices * leaving) @ block
        relaxed = float((prices * ~leaving) @ limit + np.maximum(self._reduced[columns], 0).sum())
        bound = self._solve(labels, worth, block, limit, self._start[columns])

        room = limit - program.matrix[rows] @ self.vector + block @ self.vector[columns]

        def offer(vector: Bools | None) -> bool:
            """The priced value of a labeling is its true one, less what it leaves unused of the priced rows."""
            current = self.vector[columns]
            if (
                vector is not None
                and (block @ vector <= room).all()
                and program.worth[columns] @ vector > program.worth[columns] @ current
            ):
                self.vector[columns] = current = vector
            unused = (prices * leaving) @ (room - block @ current)
            return bool(bound.upper - worth @ current + unused <= ACCURACY / 10)

        met = offer(bound.vector)
        if not met and leaving.any() and not self._deadline.passed:
            met = offer(self._solve(labels, program.worth[columns], block, room, self.vector[columns]).vector)
        return max(0.0, relaxed - bound.upper), met or not leaving.any()

    def close(self) -> None:
        problem = self._program.problem
        (i, j), relaxed = problem.pairs.T, self.upper
        inside, growing = self._fractional.copy(), self._fractional.copy()
        component = problem.components()[1]
        falls: dict[bytes, tuple[float, bool]] = {}
        while growing.any() and not self._deadline.passed:
            inside[i[growing[j]]] = inside[j[growing[i]]] = True
            # A region may have to be solved twice, and a whole component only once.
            inside |= (np.bincount(component, inside) > _MOST * np.bincount(component))[component]
            count, region = components(problem.size, problem.pairs[inside[i] & inside[j]])
            growing[:], upper = False, relaxed
            for labels in groups(region, count):
                if inside[labels[0]] and not self._deadline.passed:
                    if labels.tobytes() not in falls:
                        falls[labels.tobytes()] = self._region(labels)
                    fall, met = falls[labels.tobytes()]
                    upper, growing[labels] = upper - fall, not met
            self.upper = min(self.upper, upper)


def _solve_batch(problem: Problem, deadline: Deadline) -> Outcome:
    upper = problem.ceiling()
    if not len(problem.pairs) or deadline.passed:
        return Outcome(problem.safe_ranges(), upper)
    # The heuristic's labeling is where the search starts, and what is left if time runs out.
    start = greedy(problem, deadline)
    candidates = [start]
    with suppress(Stopped):
        program = CliqueProgram.of(problem, deadline)
        if relaxation := relax(program.worth, program.matrix, program.limit, deadline):
            regions = _Regions(program, *relaxation, start, deadline)
            regions.close()
            candidates.append(program.ranges(regions.vector))
            upper = min(upper, math.ceil(regions.upper / TICK))
    return Outcome(max(candidates, key=lambda ranges: total(ranges[:, 1])), upper)


def solve_dense(problem: Problem, standing: Standing, deadline: Deadline) -> Outcome:
    """An optimal labeling or, if the deadline passes first, the best one found; and a proven bound."""
    report(f"relaxing and searching among {problem.size:,} labels")
    problem = without_dominated_ranges(problem, deadline)
    count, component = problem.components()
    sizes = np.bincount(component)
    order = np.argsort(-sizes, kind="stable")
    batch = np.empty(count, np.int64)
    batch[order] = (np.cumsum(sizes[order]) - sizes[order]) // _BATCH
    batches = [labels for labels in groups(batch[component], int(batch.max()) + 1) if len(labels)]
    ranges, upper = np.zeros((problem.size, 2), np.int64), 0
    with ThreadPoolExecutor(cores()) as pool:
        outcomes = pool.map(lambda labels: _solve_batch(problem.part(labels), deadline), batches)
        for labels, outcome in zip(batches, outcomes, strict=True):
            ranges[labels], upper = outcome.ranges, upper + outcome.upper
            standing.move(total(outcome.ranges[:, 1]) * TICK, (outcome.upper - problem.part(labels).ceiling()) * TICK)
    return Outcome(ranges, upper)
