"""The exact MaxTotal solver. Each independent part of a map goes to the engine that is estimated to be cheapest."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.candidates import Borders, Ranges, candidate_ranges, range_estimates, useful_borders
from maxtotal.solver.discretisation.conflict_graph import TICK, Outcome, Problem, total
from maxtotal.solver.exact import turning
from maxtotal.solver.exact.sparse.engine import SparseSearch
from maxtotal.solver.model import Bools, Ints, tolerance
from maxtotal.solver.support.arrays import groups
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing
from maxtotal.solver.support.race import race

_MANY_RANGES = 150
"""Ranges of a typical label from which on listing them costs more than an ILP does."""

_MAX_HOLDINGS = 20_000_000, 500
"""Ranges times links that a component may have: so many, and so many more for each label."""

_MAX_STEPS = 1_000_000_000
"""What a turn round the circle may cost. That takes about a second."""


def _sparse_labels(problem: Problem, borders: Borders, component: Ints) -> Bools:
    """The labels of those components whose ranges can be listed. A few crowded labels do not matter."""
    ranges, sizes = range_estimates(problem, borders), np.bincount(component)
    holdings = np.bincount(component, ranges * np.diff(problem.incidence.first_port))
    typical = np.exp(np.bincount(component, np.log(ranges)) / sizes)
    return ((typical < _MANY_RANGES) & (holdings < _MAX_HOLDINGS[0] + _MAX_HOLDINGS[1] * sizes))[component]


def _solve_dense(problem: Problem, standing: Standing, deadline: Deadline) -> Outcome:
    """A turn round the circle for each component that is small enough, and the ILP for the rest."""
    ranges, upper, left = np.zeros((problem.size, 2), np.int64), 0, np.ones(problem.size, bool)
    count, component = problem.components()
    for labels in groups(component, count):
        if len(labels) <= turning.MAX_LABELS and not deadline.passed:
            turn = turning.Turning(part := problem.part(labels))
            if turn.steps <= _MAX_STEPS and (outcome := turn.solve(deadline)):
                ranges[labels], upper, left[labels] = outcome.ranges, upper + outcome.upper, False
                standing.move(outcome.upper * TICK, (outcome.upper - part.ceiling()) * TICK)
    if left.any():
        from maxtotal.solver.exact.dense.regions import solve_dense  # HiGHS takes long to load, and few maps need it

        ranges[left], bound = solve_dense(problem.part(np.flatnonzero(left)), standing, deadline)
        upper += bound
    return Outcome(ranges, upper)


def _solve_sparse(
    problem: Problem, candidates: Ranges, component: Ints, standing: Standing, deadline: Deadline
) -> Outcome:
    """Elimination first. Where a short try leaves a component open, it races the ILP or gives way to it."""
    search = SparseSearch(problem, candidates, standing, deadline)
    labels = np.flatnonzero(np.isin(component, component[search.unsolved()]))
    found: list[Outcome] = []

    def by_ilp(deadline: Deadline) -> bool:
        found.append(_solve_dense(problem.part(labels), Standing(), deadline))
        return (found[0].upper - total(found[0].ranges[:, 1])) * TICK < tolerance(len(labels))

    if len(labels) and not deadline.passed:
        race(by_ilp, search.go_on if search.promising else lambda _: False, deadline)
    ranges, share = search.result()
    upper = total(share)
    for outcome in found:
        upper -= max(0, total(share[labels]) - outcome.upper)
        if total(outcome.ranges[:, 1]) > total(ranges[labels, 1]):
            ranges[labels] = outcome.ranges
    return Outcome(ranges, upper)


def solve_exactly(problem: Problem, deadline: Deadline, standing: Standing | None = None) -> Outcome:
    """An optimal labeling or, if the deadline passes first, the best one found; and a proven bound."""
    standing = standing or Standing()
    if not len(problem.pairs):
        return Outcome(problem.longest(problem.free), problem.ceiling())
    borders = useful_borders(problem, deadline)
    if deadline.passed:
        return Outcome(problem.safe_ranges(), problem.ceiling())
    component = problem.components()[1]
    sparse = _sparse_labels(problem, borders, component)
    ranges, upper = np.empty((problem.size, 2), np.int64), 0
    if sparse.any():
        part = problem.part(np.flatnonzero(sparse))
        candidates = candidate_ranges(part, borders if sparse.all() else borders.of(sparse))
        del borders
        ranges[sparse], upper = _solve_sparse(part, candidates, component[sparse], standing, deadline)
    if not sparse.all():
        ranges[~sparse], bound = _solve_dense(problem.part(np.flatnonzero(~sparse)), standing, deadline)
        upper += bound
    return Outcome(ranges, upper)
