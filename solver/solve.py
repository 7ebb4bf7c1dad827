"""`solve`: one entry to all methods. No answer leaves it unchecked."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np

from maxtotal.solver.approximation.greedy import fill, greedy
from maxtotal.solver.approximation.shifting import period, shifted
from maxtotal.solver.discretisation.conflict_graph import TICK, Outcome, Problem, to_radians
from maxtotal.solver.errors import InputError, SolverError, Stopped
from maxtotal.solver.exact.choice import solve_exactly
from maxtotal.solver.exact.maxmin import solve_max_min
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import geometric_order, meeting_pairs, overlapping_at_zero
from maxtotal.solver.geometry.validity import check_pairs
from maxtotal.solver.model import ACCURACY, TAU, Floats, Instance, Ints, Labeling, Solution, tolerance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing, report

OBJECTIVES = ("total", "min")
METHODS = ("exact", "quarter", "eptas", "greedy")
DEFAULT_EPSILON = 0.5

_QUARTER_PERIOD = 2
_NAMED_OVERLAPS = 5
_NAMED_LABELS = 10

_CALLER = 4
"""The stack level of `solve`'s caller, seen from a function that `solve_until` calls."""


class _Map(NamedTuple):
    """The solvers see the labels in their `geometric_order`: their label k is the instance's ``order[k]``."""

    instance: Instance
    order: Ints
    pairs: Ints
    """The instance's labels that meet at some angle, by its own numbers."""
    overlaps: Ints
    problem: Problem

    def labeling(self, ranges: Ints) -> Labeling:
        radians: Floats = np.empty(ranges.shape)
        radians[self.order] = to_radians(ranges)
        return Labeling(radians, self.instance)


def _discretised(instance: Instance, allow_occlusion: bool, deadline: Deadline) -> _Map | None:
    """None if time or memory runs out first."""
    report(f"finding the conflicts of {len(instance):,} labels")
    try:
        with deadline.guarding_memory(), deadline.abandoning():
            order = geometric_order(instance.labels).astype(np.int32)
            labels = instance.labels[order]
            pairs = meeting_pairs(labels)
            overlaps = order[overlapping_at_zero(labels, pairs)]
            return _Map(instance, order, order[pairs], overlaps, problem_of(labels, pairs, allow_occlusion, deadline))
    except Stopped:
        pass
    return None


def _warn_of_overlaps(instance: Instance, overlaps: Ints) -> None:
    if not len(overlaps):
        return
    lower = overlaps.min(axis=1)
    higher = overlaps.max(axis=1)
    first = np.argsort(lower.astype(np.int64) * len(instance) + higher)[:_NAMED_OVERLAPS]
    named = "; ".join(f"{instance.describe(lower[k])} and {instance.describe(higher[k])}" for k in first)
    if len(overlaps) > _NAMED_OVERLAPS:
        named += f"; and {len(overlaps) - _NAMED_OVERLAPS} more pairs"
    warnings.warn(f"labels overlap at angle 0: {named}", stacklevel=_CALLER)


def _warn_of_hidden(map_: _Map, labeling: Labeling) -> None:
    hidden = labeling.ranges[:, 1] == 0
    barred = np.ones(len(hidden), bool)
    barred[map_.order[map_.problem.free.owner]] = False
    for labels, why in (
        (np.flatnonzero(barred), "they would cover another anchor at every angle, as labels on one point do"),
        (np.flatnonzero(hidden & ~barred), "their neighbours take all their angles"),
    ):
        if len(labels):
            named = ", ".join(map(map_.instance.describe, labels[:_NAMED_LABELS]))
            if len(labels) > _NAMED_LABELS:
                named += f" and {len(labels) - _NAMED_LABELS:,} more"
            warnings.warn(f"labels that are never shown, since {why}: {named}", stacklevel=_CALLER)


def _warn_of_memory(deadline: Deadline) -> None:
    if deadline.ran_out_of_memory:
        warnings.warn("out of memory; this is the best labeling so far", stacklevel=_CALLER)


def _require_options(objective: str, method: str, epsilon: float | None) -> None:
    for name, value, choices in (("objective", objective, OBJECTIVES), ("method", method, METHODS)):
        if value not in choices:
            raise InputError(f"the {name} must be one of {', '.join(choices)}, not {value!r}")
    if objective == "min" and method != "exact":
        raise InputError(f"the {method} method maximises the total; the minimum needs the exact method")
    if epsilon is not None and method != "eptas":
        raise InputError("epsilon belongs to the eptas method")


def _run(map_: _Map, objective: str, method: str, k: int, deadline: Deadline) -> tuple[Outcome, float | None]:
    """The method's outcome, and its total before the fill-in if it has one."""
    problem = map_.problem
    with deadline.guarding_memory():
        if objective == "min":
            return solve_max_min(problem, deadline), None
        if method == "exact":
            return solve_exactly(problem, deadline, Standing(problem.ceiling() * TICK)), None
        if method == "greedy":
            return Outcome(greedy(problem, deadline), problem.ceiling()), None
        ranges, bound = shifted(map_.instance.labels[map_.order], problem, k, deadline)
        report("filling in the labels that were dropped")
        return Outcome(fill(problem, ranges, deadline), bound), map_.labeling(ranges).total
    bound = int(problem.ceilings.min()) if objective == "min" else problem.ceiling()
    return Outcome(problem.safe_ranges(), bound), None


def _require_valid(map_: _Map, labeling: Labeling, allow_occlusion: bool) -> None:
    """Turn the rectangles themselves, as `check` does. That shares nothing with the solvers but the pairs."""
    report("checking the labeling")
    result = check_pairs(map_.instance, labeling, map_.pairs, allow_occlusion)
    if not result.valid:
        fault = result.violations[0]
        raise SolverError(f"{fault.kind} of labels {fault.labels[0]} and {fault.labels[1]} at angle {fault.angle:.9f}")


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
    ``"eptas"`` (with ``epsilon``) or ``"greedy"``. At the time limit, on Ctrl-C or when memory runs out, the best so
    far is returned. The labeling has passed `check`, and the bound is below no labeling that was seen; or else a
    `MaxTotalError` asks for a bug report.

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
    _require_options(objective, method, epsilon)
    k = period(DEFAULT_EPSILON if epsilon is None else epsilon) if method == "eptas" else _QUARTER_PERIOD
    summed = len(instance) if objective == "total" else 1
    map_ = _discretised(instance, allow_occlusion, deadline)
    if map_ is None:
        _warn_of_memory(deadline)
        all_hidden = Labeling(np.zeros((len(instance), 2)), instance)
        return Solution(all_hidden, value=0.0, upper=TAU * summed, optimal=False, stopped=True)
    _warn_of_overlaps(instance, map_.overlaps)

    outcome, before_fill = _run(map_, objective, method, k, deadline)
    was_cut_short = deadline.passed or deadline.ran_out_of_memory
    labeling = map_.labeling(outcome.ranges)
    _require_valid(map_, labeling, allow_occlusion)
    value = labeling.total if objective == "total" else labeling.minimum
    rounding = 2 * map_.problem.moved * summed  # both borders of each range may have been moved
    upper = min(TAU * summed, (outcome.upper + rounding) * TICK)
    if value > upper + ACCURACY:
        raise SolverError(f"the labeling reaches {value:.9f}, above the bound {upper:.9f}")

    optimal = upper - value <= (tolerance(len(instance)) if objective == "total" else ACCURACY)
    if not was_cut_short:
        _warn_of_hidden(map_, labeling)
    elif not optimal:
        _warn_of_memory(deadline)
    return Solution(labeling, value, max(upper, value), optimal, was_cut_short and not optimal, before_fill)
