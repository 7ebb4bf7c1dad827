"""What an optimal labeling of a dense map can do without."""

from __future__ import annotations

from maxtotal.solver.discretisation.conflict_graph import TURN, Problem
from maxtotal.solver.support.deadline import Deadline


def without_dominated_ranges(problem: Problem, deadline: Deadline) -> Problem:
    """Drop each free stretch that is no longer than a range which its label can have at no cost to others."""
    while not deadline.passed:
        safe_start, safe_length = problem.safe_ranges()[problem.free.owner].T
        start, length = problem.stretches(problem.free)
        holds_safe_range = (safe_start - start) % TURN < length
        keep = (length > safe_length) | holds_safe_range
        if keep.all():
            break
        problem = problem.within(problem.free.take(keep))
    return problem
