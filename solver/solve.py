"""`solve`: one entry to all methods."""

from __future__ import annotations

import warnings

import numpy as np

from maxtotal.solver.approximation.greedy import fill, greedy
from maxtotal.solver.approximation.shifting import period, shifted
from maxtotal.solver.discretisation.conflict_graph import TICK, Problem, to_radians
from maxtotal.solver.errors import InputError, Stopped
from maxtotal.solver.exact.choice import solve_exactly
from maxtotal.solver.exact.maxmin import solve_max_min
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import geometric_order, meeting_pairs, overlapping_at_zero
from maxtotal.solver.model import ACCURACY, TAU, Instance, Ints, Labeling, Solution, tolerance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing, report

OBJECTIVES = ("total", "min")
METHODS = ("exact", "quarter", "eptas", "greedy")
DEFAULT_EPSILON = 0.5

_NAMED_OVERLAPS = 5
_NAMED_LABELS = 10


def _warn_of_overlaps(instance: Instance, overlaps: Ints) -> None:
    if len(overlaps):
        named = "; ".join(f"{instance.describe(i)} and {instance.describe(j)}" for i, j in overlaps[:_NAMED_OVERLAPS])
        more = f"; and {len(overlaps) - _NAMED_OVERLAPS} more pairs" if len(overlaps) > _NAMED_OVERLAPS else ""
        warnings.warn(f"labels overlap at angle 0: {named}{more}", stacklevel=4)


def _warn_of_hidden(instance: Instance, labeling: Labeling, problem: Problem, order: Ints) -> None:
    hidden = labeling.ranges[:, 1] == 0
    barred = np.bincount(order[problem.free.owner], minlength=problem.size) == 0
    for labels, why in (
        (np.flatnonzero(barred), "they would cover another anchor at every angle, as labels on one point do"),
        (np.flatnonzero(hidden & ~barred), "their neighbours take all their angles"),
    ):
        if len(labels):
            named = ", ".join(map(instance.describe, labels[:_NAMED_LABELS]))
            more = f" and {len(labels) - _NAMED_LABELS:,} more" * (len(labels) > _NAMED_LABELS)
            warnings.warn(f"labels that are never shown, since {why}: {named}{more}", stacklevel=4)


def solve(
    instance: Instance,
    *,
    objective: str = "total",
    method: str = "exact",
    epsilon: float | None = None,
    allow_occlusion: bool = False,
    time_limit: float | None = None,
) -> Solution:
    """Label a map, looking at its rectangles alone.

    ``objective`` is ``"total"`` or ``"min"``. ``method`` is ``"exact"`` or, for the total, ``"quarter"``,
    ``"eptas"`` (with ``epsilon``) or ``"greedy"``. At the time limit or on Ctrl-C, the best so far is returned.

    >>> solution = solve(Instance([[0, 0, 0, 1, 0, 1], [1.2, 0, 0, 1, 0, 1]]))
    >>> solution.optimal, round(solution.value, 3)
    (True, 8.626)
    """
    with Deadline(time_limit).catching_interrupt() as deadline:
        return solve_until(deadline, instance, objective, method, epsilon, allow_occlusion)


def solve_until(
    deadline: Deadline,
    instance: Instance,
    objective: str = "total",
    method: str = "exact",
    epsilon: float | None = None,
    allow_occlusion: bool = False,
) -> Solution:
    """`solve`, under a deadline that may be shared with other work."""
    for name, value, choices in (("objective", objective, OBJECTIVES), ("method", method, METHODS)):
        if value not in choices:
            raise InputError(f"the {name} must be one of {', '.join(choices)}, not {value!r}")
    if objective == "min" and method != "exact":
        raise InputError(f"the {method} method maximises the total; the minimum needs the exact method")
    if epsilon is not None and method != "eptas":
        raise InputError("epsilon belongs to the eptas method")
    k = period(DEFAULT_EPSILON if epsilon is None else epsilon) if method == "eptas" else 2

    report(f"finding the conflicts of {len(instance):,} labels")
    try:
        with deadline.abandoning():
            order = geometric_order(instance.labels)
            labels = instance.labels[order]
            pairs = meeting_pairs(labels)
            overlaps = np.unique(np.sort(order[overlapping_at_zero(labels, pairs)]), axis=0)
            problem = problem_of(labels, pairs, allow_occlusion, deadline)
    except Stopped:
        hidden = Labeling(np.zeros((len(instance), 2)), instance)
        return Solution(hidden, 0.0, TAU * (len(instance) if objective == "total" else 1), False, True)
    _warn_of_overlaps(instance, overlaps)
    del pairs, overlaps
    before_fill = None
    if objective == "min":
        ranges, bound = solve_max_min(problem, deadline)
    elif method == "exact":
        ranges, bound = solve_exactly(problem, deadline, Standing(problem.ceiling() * TICK))
    elif method == "greedy":
        ranges, bound = greedy(problem, deadline), problem.ceiling()
    else:
        ranges, bound = shifted(labels, problem, k, deadline)
        before_fill = Labeling(to_radians(ranges)[np.argsort(order)]).total
        report("filling in the labels that were dropped")
        ranges = fill(problem, ranges, deadline)

    labeling = Labeling(to_radians(ranges)[np.argsort(order)], instance)
    if not deadline.passed:
        _warn_of_hidden(instance, labeling, problem, order)
    if objective == "min":
        reached, upper, close = labeling.minimum, min(TAU, (bound + 2 * problem.moved) * TICK), ACCURACY
    else:
        reached, upper, close = (
            labeling.total,
            (bound + 2 * problem.moved * problem.size) * TICK,
            tolerance(problem.size),
        )
    optimal = upper - reached <= close
    return Solution(labeling, reached, max(upper, reached), optimal, deadline.passed and not optimal, before_fill)
