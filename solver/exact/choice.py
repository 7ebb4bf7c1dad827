"""The exact MaxTotal solver. Each independent part of a map goes to the engine that is estimated to be cheapest.

Parts do not constrain each other, so their labelings are put side by side and their bounds are added.
"""

from __future__ import annotations

import numpy as np

from maxtotal.solver.approximation.greedy import greedy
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
"""Ranges of a typical label from which on listing them costs more than a 0-1 program does."""

_MAX_HOLDINGS = 20_000_000
"""Ranges times links that any component may have in the sparse engine. Each takes a word of memory."""

_HOLDINGS_PER_LABEL = 500
"""What it may have beyond that. A large reduction needs far fewer."""

_MAX_STEPS = 1_000_000_000
"""What a turn round the circle may cost. That takes about a second."""


def _sparse_labels(problem: Problem, borders: Borders, component: Ints) -> Bools:
    """The labels of those components whose ranges can be listed. A few crowded labels do not matter."""
    ranges = range_estimates(problem, borders)
    sizes = np.bincount(component)
    holdings = np.bincount(component, ranges * np.diff(problem.incidence.first_port))
    geometric_mean = np.exp(np.bincount(component, np.log(ranges)) / sizes)
    is_sparse = (geometric_mean < _MANY_RANGES) & (holdings < _MAX_HOLDINGS + _HOLDINGS_PER_LABEL * sizes)
    return is_sparse[component]


def _by_turning(problem: Problem, deadline: Deadline) -> Outcome | None:
    turn = turning.Turning(problem)
    return turn.solve(deadline) if turn.steps <= _MAX_STEPS else None


def _solve_dense(problem: Problem, standing: Standing, deadline: Deadline) -> Outcome:
    """A turn round the circle for each component that is small enough, and the 0-1 program for the rest."""
    ranges = np.zeros((problem.size, 2), np.int64)
    upper = 0
    left = np.ones(problem.size, bool)
    count, component = problem.components()
    for labels in groups(component, count):
        if len(labels) > turning.MAX_LABELS or deadline.passed:
            continue
        part = problem.part(labels)
        if outcome := _by_turning(part, deadline):
            ranges[labels] = outcome.ranges
            upper += outcome.upper
            left[labels] = False
            standing.move(outcome.upper * TICK, (outcome.upper - part.ceiling()) * TICK)
    if left.any():
        from maxtotal.solver.exact.dense.regions import solve_dense  # SciPy and HiGHS take long to load

        ranges[left], bound = solve_dense(problem.part(np.flatnonzero(left)), standing, deadline)
        upper += bound
    return Outcome(ranges, upper)


def _solve_sparse(
    problem: Problem, candidates: Ranges, component: Ints, standing: Standing, deadline: Deadline
) -> Outcome:
    """The sparse engine first. Where a short try leaves components open, it races the dense one on them."""
    search = SparseSearch(problem, candidates, standing, deadline)
    labels = np.flatnonzero(np.isin(component, component[search.unsolved()]))
    found: list[Outcome] = []

    def dense(deadline: Deadline) -> bool:
        outcome = _solve_dense(problem.part(labels), Standing(), deadline)
        found.append(outcome)
        return (outcome.upper - outcome.total) * TICK < tolerance(len(labels))

    if len(labels) and not deadline.passed:
        race(dense, search.go_on, deadline)
    ranges, share = search.result()
    upper = total(share)
    if found:
        sparse = Outcome(ranges[labels], total(share[labels]))
        ranges[labels], bound = sparse.combined(found[0])
        upper += bound - sparse.upper
    return Outcome(ranges, upper)


def solve_exactly(problem: Problem, deadline: Deadline, standing: Standing | None = None) -> Outcome:
    """An optimal labeling or, if time or memory runs out first, the best one found; and a proven bound."""
    standing = standing or Standing()
    if not len(problem.pairs):
        return Outcome(problem.longest(problem.free), problem.ceiling())
    borders = useful_borders(problem, deadline)
    if deadline.passed:
        return Outcome(problem.safe_ranges(), problem.ceiling())
    component = problem.components()[1]
    sparse = _sparse_labels(problem, borders, component)
    ranges = np.empty((problem.size, 2), np.int64)
    upper = 0
    left = np.ones(problem.size, bool)
    if sparse.any():
        with deadline.guarding_memory():
            part = problem.part(np.flatnonzero(sparse))
            candidates = candidate_ranges(part, borders if sparse.all() else borders.of(sparse))
            del borders
            ranges[sparse], upper = _solve_sparse(part, candidates, component[sparse], standing, deadline)
            left[sparse] = False
    if not sparse.all():
        with deadline.guarding_memory():
            ranges[~sparse], bound = _solve_dense(problem.part(np.flatnonzero(~sparse)), standing, deadline)
            upper += bound
            left[~sparse] = False
    if left.any():  # their engine ran out of memory before it had a labeling
        part = problem.part(np.flatnonzero(left))
        ranges[left] = greedy(part, deadline)
        upper += part.ceiling()
    return Outcome(ranges, upper).checked()
