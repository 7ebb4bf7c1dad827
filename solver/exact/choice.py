"""The exact MaxTotal solver. Each independent part of a map goes to the engine that suits it."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.borders import borders, conflict_atoms
from maxtotal.solver.discretisation.conflict_graph import Outcome, Problem
from maxtotal.solver.exact.sparse.elimination import MAX_PORTS, too_wide
from maxtotal.solver.exact.sparse.engine import solve_sparse
from maxtotal.solver.model import Bools
from maxtotal.solver.support.deadline import Deadline


def _sparse_labels(problem: Problem) -> Bools:
    """The labels of those components in which no label has many neighbours."""
    crowded = np.bincount(problem.pairs.ravel(), minlength=problem.size) > MAX_PORTS
    return _spared(problem, crowded)


def _spared(problem: Problem, marked: Bools) -> Bools:
    """The labels whose component has no marked label."""
    if not marked.any():
        return ~marked
    component = problem.components()[1]
    return ~np.isin(component, component[marked])


def solve_exactly(problem: Problem, deadline: Deadline) -> Outcome:
    """An optimal labeling or, if the deadline passes first, the best one found; and a proven bound."""
    ranges, upper = np.zeros((problem.size, 2), np.int64), 0
    labels = np.flatnonzero(_sparse_labels(problem))
    while len(labels):
        part = problem.part(labels)
        atoms = conflict_atoms(part, borders(part))
        unfit = too_wide(part, atoms)
        if not unfit.any():
            outcome, unfit = solve_sparse(part, atoms, deadline)
            if not unfit.any():
                ranges[labels], upper = outcome
                break
        labels = labels[_spared(part, unfit)]
    if len(labels) < problem.size:
        from maxtotal.solver.exact.dense.regions import (
            solve_dense,  # HiGHS takes long to load, and reduction instances never need it
        )

        rest = np.setdiff1d(np.arange(problem.size), labels, assume_unique=True)
        ranges[rest], bound = solve_dense(problem.part(rest), deadline)
        upper += bound
    return Outcome(ranges, upper)
