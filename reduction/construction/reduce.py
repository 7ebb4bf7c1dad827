"""The reduction (Theorem 1): a formula in, labels and the threshold K out. No solver sees the formula."""

from __future__ import annotations

import math

import numpy as np

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.gadgets.gadget_map import KEY
from maxtotal.reduction.gadgets.squares import require_margin
from maxtotal.reduction.styles.interface import Plan, Reduction, Request
from maxtotal.reduction.styles.table import construction_of, styles_where
from maxtotal.solver.errors import ConstructionError, InputError
from maxtotal.solver.geometry.neighbours import meeting_pairs, overlapping_at_zero
from maxtotal.solver.model import Floats, Instance, Ints
from maxtotal.solver.support.arrays import key, unkey
from maxtotal.solver.support.machine import without_collector
from maxtotal.solver.support.progress import report

MAX_LABELS = 20_000_000
"""The default limit on an instance's size."""


def confirm(labels: Floats, links: Ints) -> None:
    """Raise `ConstructionError` unless just the labels of ``links`` ever meet, and none do at angle 0."""
    pairs = meeting_pairs(labels)
    found = key(pairs[:, 0], pairs[:, 1])
    meant = np.sort(key(links.min(axis=1), links.max(axis=1)))
    if not np.array_equal(found, meant):
        first_difference = np.setxor1d(found, meant)[:1]
        (i,), (j,) = unkey(first_difference)
        fault = "touch, but should not" if first_difference[0] in found else "do not touch"
        raise ConstructionError(f"labels {i} and {j} {fault}")
    overlapping = overlapping_at_zero(labels, pairs)
    if len(overlapping):
        i, j = overlapping[0]
        raise ConstructionError(f"labels {i} and {j} overlap at angle 0")


def past_limit(max_labels: int, style: str | None) -> str:
    advice = construction_of(style).advice
    refusal = f"past the limit of {max_labels:,} labels; --max-labels raises it"
    return f"{refusal}, and {advice}" if advice else refusal


@without_collector()
def plan(
    formula: Formula, style: str | None = None, planar_only: bool = False, max_labels: int = MAX_LABELS, effort: int = 0
) -> Plan:
    """Do all that comes before the labels, refusing as early as possible what would be too large."""
    construction = construction_of(style)
    if effort < 0 or (effort and not construction.takes_effort):
        able = " or ".join(styles_where(lambda other: other.takes_effort))
        raise InputError(f"the effort is a number of steps for the {able} style, and cannot be {effort} here")
    found = construction.plan(formula, Request(style, planar_only, max_labels, effort))
    if found is None:
        raise InputError(
            f"as a planar 3-CNF, the formula would have too many clauses, and be {past_limit(max_labels, style)}"
        )
    if found.estimate > max_labels:
        raise InputError(f"the instance would have about {found.estimate:,} labels, {past_limit(max_labels, style)}")
    return found


@without_collector()
def build(planned: Plan, margin: float = MARGIN) -> Reduction:
    """Place the gadgets, confirm their conflicts, and add up K."""
    require_margin(margin)
    report(f"placing about {planned.estimate:,} labels")
    labels, links, gadgets, gap = planned.place(margin)
    confirm(labels, links)
    formula = gadgets.formula
    breakdown = tuple(gadgets.breakdown())
    threshold = math.fsum(share.total for share in breakdown)
    return Reduction(
        instance=Instance(labels, threshold=threshold, gap=gap, extra={KEY: gadgets.to_json()}),
        threshold=threshold,
        gap=gap,
        breakdown=breakdown,
        style=gadgets.style,
        rows=gadgets.layout.rows if gadgets.layout else 0,
        variables=len({abs(literal) for clause in formula.clauses for literal in clause}),
        clauses=sum(part.role == "clause" for part in gadgets.parts),
        crossovers=formula.crossovers,
        split_clauses=formula.split_clauses,
    )


def reduce(
    formula: Formula,
    *,
    style: str | None = None,
    margin: float = MARGIN,
    planar_only: bool = False,
    max_labels: int = MAX_LABELS,
    effort: int = 0,
) -> Reduction:
    """Build the MaxTotal instance of any CNF.

    ``style`` is ``"paper"``, ``"compact"``, ``"bent"`` or ``"tiles"``; by default the first, or the second if the
    formula needs crossovers. The bent style is by far the smallest, and gets smaller with ``effort`` steps of
    tightening. The tiles are the construction that is proved in Coq.
    ``planar_only`` refuses crossovers. The grid's pitch is √2·(1 − ``margin``).

    >>> reduce(Formula([[1, -2, 3]])).rows
    1
    """
    require_margin(margin)
    return build(plan(formula, style, planar_only, max_labels, effort), margin)
