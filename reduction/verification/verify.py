"""The comparison: a SAT solver answers for the formula, the labeling solver for the map, and K lies between."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from maxtotal.reduction.construction.assignments import Decoding, decode, encode
from maxtotal.reduction.construction.reduce import MAX_LABELS, reduce
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.reduction.gadgets.blocks import MARGIN, least_range
from maxtotal.reduction.styles.interface import Reduction
from maxtotal.reduction.styles.table import construction_of, gadget_map_of, styles_where
from maxtotal.solver.errors import InputError, Stopped
from maxtotal.solver.geometry.validity import check
from maxtotal.solver.model import ACCURACY, Instance, Labeling, Solution, tolerance
from maxtotal.solver.solve import OBJECTIVES, solve_until
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report

FailureKind = Literal["labeling", "threshold", "gap", "encode", "decode"]


@dataclass(frozen=True)
class Failure:
    """One way in which the reduction went wrong.

    ``labeling``: the solver's labeling is invalid. ``threshold``: the optimum of a satisfiable formula is not K.
    ``gap``: that of an unsatisfiable one is too close to K. ``encode`` and ``decode``: that direction fails.
    """

    kind: FailureKind
    message: str


@dataclass(frozen=True, eq=False)
class Verification:
    """``agree`` is None if time ran out before the comparison was decided, and ``satisfiable`` if it did before the
    SAT solver answered. For the objective ``min``, ``threshold`` is 2π/3 less the margin's share, and
    ``threshold - gap`` is π/2. If time ran out before the map was built, it has no labels, and ``threshold`` is NaN."""

    agree: bool | None
    satisfiable: bool | None
    objective: str
    threshold: float
    gap: float
    solution: Solution
    failures: tuple[Failure, ...]
    decoding: Decoding = field(repr=False)
    reduction: Reduction = field(repr=False)


def _invalid(kind: FailureKind, instance: Instance, labeling: Labeling, whose: str) -> Iterator[Failure]:
    for violation in check(instance, labeling).violations[:1]:
        i, j = violation.labels
        yield Failure(kind, f"{whose} is invalid: {violation.kind} of labels {i} and {j} at {violation.angle:.6f}")


def _forward(reduction: Reduction, formula: Formula, model: Sequence[int] | None) -> Iterator[Failure]:
    """A model must encode to a valid labeling of total K. Without one, any assignment must lose just its clauses."""
    instance = reduction.instance
    labeling = encode(instance, model or ())
    yield from _invalid("encode", instance, labeling, "the labeling of an assignment")
    gadgets = gadget_map_of(instance)
    values = gadgets.formula.extend(model or ())
    lost = 0.0 if model is not None else float(gadgets.deficits(gadgets.states(values)).sum())
    if model is not None and formula.falsified(model):
        yield Failure("encode", "the SAT solver's model does not satisfy the formula")
    elif abs(labeling.total + lost - reduction.threshold) > tolerance(len(instance)):
        which = "a model" if model is not None else f"an assignment that should lose {lost:.6f}"
        yield Failure("encode", f"{which} encodes to K{labeling.total - reduction.threshold:+.6f}")


def require_objective(objective: str, style: str | None) -> None:
    if objective not in OBJECTIVES:
        raise InputError(f"the objective must be one of {', '.join(OBJECTIVES)}, not {objective!r}")
    reason = construction_of(style).without_maxmin
    if objective == "min" and reason:
        able = " or the ".join(styles_where(lambda other: other.without_maxmin is None))
        raise InputError(f"the {style} style has no threshold for MaxMin, since {reason}; use the {able} style")


class _Target(NamedTuple):
    """The optimum should be ``threshold`` if the formula is satisfiable, and else from ``least`` to ``gap`` below it.
    Values that differ by no more than ``close`` count as equal."""

    threshold: float
    gap: float
    least: float
    close: float


def _target(reduction: Reduction, objective: str, solution: Solution) -> _Target:
    instance = reduction.instance
    if objective == "total":
        return _Target(reduction.threshold, reduction.gap, -math.inf, tolerance(len(instance)))
    # A formula with no clause has no label, and so no short range.
    threshold = least_range(gadget_map_of(instance).margin) if len(instance) else solution.value
    return _Target(threshold, threshold - math.pi / 2, threshold - reduction.gap, ACCURACY)


def _off_target(solution: Solution, satisfiable: bool | None, target: _Target) -> Iterator[Failure]:
    """Even a search that was stopped can contradict the SAT solver, by its labeling or by its bound."""
    threshold, gap, least, close = target
    if satisfiable:
        if solution.upper < threshold - close or solution.value > threshold + close:
            yield Failure("threshold", f"satisfiable, but the optimum {solution.value:.6f} is not {threshold:.6f}")
    elif satisfiable is False:
        if solution.value > threshold - gap + close:
            yield Failure("gap", f"unsatisfiable, but a labeling reaches {solution.value:.6f} of {threshold:.6f}")
        elif solution.upper < least - close:
            yield Failure("gap", f"the least range is at most {solution.upper:.6f}, not π/2 less the margin")


def _is_settled(solution: Solution, satisfiable: bool | None, target: _Target) -> bool:
    """Whether the labeling and the bound prove what the SAT solver's answer demands."""
    threshold, gap, _, close = target
    if satisfiable is None:
        return False
    if satisfiable:
        return solution.value >= threshold - close and solution.upper <= threshold + close
    return solution.upper <= threshold - gap + close


def compare(formula: Formula, reduction: Reduction, objective: str, deadline: Deadline) -> Verification:
    """Solve both sides of a reduction that is already built, and run both directions."""
    instance = reduction.instance
    report("asking the SAT solver")
    # A formula that is too hard for the time limit must not take all of it from the map.
    satisfiable, model = satisfy(formula, Deadline(deadline.remaining / 2, within=deadline))
    solution = solve_until(deadline, Instance(instance.labels), objective)
    if satisfiable is None:
        satisfiable, model = satisfy(formula, deadline)
    report("checking the labeling, and both directions")
    failures: list[Failure] = []
    checked = False
    with suppress(Stopped), deadline.abandoning():
        failures += _invalid("labeling", instance, solution.labeling, "the solver's labeling")
        failures += _forward(reduction, formula, model)
        checked = True

    target = _target(reduction, objective, solution)
    failures += _off_target(solution, satisfiable, target)
    decoding = decode(instance, solution.labeling)
    reaches_threshold = solution.value >= target.threshold - target.gap / 2
    if reaches_threshold and (false := formula.falsified(decoding.assignment)):
        message = f"the labeling reaches K, but its assignment leaves clause {false[0] + 1} false"
        failures.append(Failure("decode", message))
    agree = None
    if failures:
        agree = False
    elif checked and _is_settled(solution, satisfiable, target):
        agree = True
    return Verification(
        agree, satisfiable, objective, target.threshold, target.gap, solution, tuple(failures), decoding, reduction
    )


def _unbuilt(objective: str, style: str | None) -> Verification:
    nothing = Reduction(Instance([]), math.nan, math.nan, (), style or "", 0, 0, 0, 0, 0)
    solution = Solution(Labeling([]), 0.0, math.inf, optimal=False, stopped=True)
    return Verification(None, None, objective, math.nan, math.nan, solution, (), Decoding((), False, (), ()), nothing)


def verify(
    formula: Formula,
    *,
    style: str | None = None,
    objective: str = "total",
    margin: float = MARGIN,
    planar_only: bool = False,
    max_labels: int = MAX_LABELS,
    time_limit: float | None = None,
    effort: int = 0,
) -> Verification:
    """Reduce the formula, solve it and the map independently, and compare. The options are those of `reduce`.

    >>> result = verify(Formula([[1], [-1]]))
    >>> result.satisfiable, result.agree, round(result.threshold - result.solution.value, 4)
    (False, True, 0.5236)
    """
    require_objective(objective, style)
    deadline = Deadline(time_limit)
    try:
        with deadline.abandoning():
            reduction = reduce(
                formula, style=style, margin=margin, planar_only=planar_only, max_labels=max_labels, effort=effort
            )
    except Stopped:
        return _unbuilt(objective, style)
    with deadline.catching_interrupt():
        return compare(formula, reduction, objective, deadline)
