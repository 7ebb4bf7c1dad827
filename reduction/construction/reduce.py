"""The reduction (Theorem 1): a formula in, labels and the threshold K out. No solver sees the formula."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from maxtotal.reduction.construction.gadget_extents import metrics
from maxtotal.reduction.construction.gadget_map import KEY, GadgetMap, Kind, Share
from maxtotal.reduction.construction.router import Router
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.formulas.planarize import planarize
from maxtotal.reduction.gadgets.blocks import GAP, MARGIN, MARGINS, TILT, pitch, step
from maxtotal.reduction.gadgets.styles import COMPACT, PAPER, Style, style_named
from maxtotal.reduction.gadgets.wiring import Points
from maxtotal.reduction.layout.choose import lay_out
from maxtotal.reduction.layout.layout import Layout
from maxtotal.solver.errors import ConstructionError, InputError
from maxtotal.solver.geometry.neighbours import meeting_pairs, overlapping_at_zero
from maxtotal.solver.model import Floats, Instance, Ints
from maxtotal.solver.support.arrays import key, unkey
from maxtotal.solver.support.machine import without_collector
from maxtotal.solver.support.progress import report

MAX_LABELS = 20_000_000
"""The default limit on an instance's size."""

_LABELS_PER_CLAUSE = 100
"""Planar formulas take about this many in the compact style, and more in the paper's or when they are large."""

_LABELS_PER_LEG = {PAPER: 32, COMPACT: 7}
"""What turns and terminals add to the length of bars and legs, on average."""


@dataclass(frozen=True)
class Plan:
    """A formula made planar and laid out, before any label is placed."""

    formula: PlanarFormula
    style: Style
    layout: Layout

    @property
    def estimate(self) -> int:
        """About how many labels the instance will have."""
        return self.layout.length() + _LABELS_PER_LEG[self.style] * len(self.layout.x)


@dataclass(frozen=True, eq=False)
class Reduction:
    """An instance whose optimum is ``threshold`` if the formula is satisfiable, and at least ``gap`` less if not.

    ``breakdown`` adds up to the threshold. ``rows`` is 1 for the paper's picture. ``crossovers`` and
    ``split_clauses`` say what it took to get a planar 3-CNF with ``variables`` and ``clauses``.
    """

    instance: Instance
    threshold: float
    gap: float
    breakdown: tuple[Share, ...] = field(repr=False)
    style: str
    rows: int
    variables: int
    clauses: int
    crossovers: int
    split_clauses: int


def require_margin(margin: float) -> None:
    if not MARGINS[0] <= margin <= MARGINS[1]:
        raise InputError(f"the margin must lie between {MARGINS[0]:g} and {MARGINS[1]:g}, not {margin:g}")


def unit_squares(anchors: Points, margin: float) -> Floats:
    """Labels for anchors that are given in pitches, in the grid's frame."""
    points = anchors * (pitch(margin) * step(TILT))
    labels = np.zeros((len(points), 6))
    labels[:, 0], labels[:, 1], labels[:, 3], labels[:, 5] = points.real, points.imag, 1, 1
    return labels


def confirm(labels: Floats, links: Ints) -> None:
    """Raise `ConstructionError` unless just the labels of ``links`` ever meet, and none do at angle 0."""
    pairs = meeting_pairs(labels)
    found, meant = key(pairs[:, 0], pairs[:, 1]), np.sort(key(links.min(axis=1), links.max(axis=1)))
    if not np.array_equal(found, meant):
        odd = np.setxor1d(found, meant)[:1]
        (i,), (j,) = unkey(odd)
        raise ConstructionError(f"labels {i} and {j} {'touch, but should not' if odd[0] in found else 'do not touch'}")
    for i, j in overlapping_at_zero(labels, pairs)[:1].tolist():
        raise ConstructionError(f"labels {i} and {j} overlap at angle 0")


@without_collector()
def plan(formula: Formula, style: str | None = None, planar_only: bool = False, max_labels: int = MAX_LABELS) -> Plan:
    """Make the formula planar and lay it out, refusing as early as possible what would be too large."""
    chosen = None if style is None else style_named(style)
    limit = f"the limit of {max_labels:,} labels; --max-labels raises it"
    planar = planarize(formula, planar_only=planar_only, max_clauses=max_labels // _LABELS_PER_CLAUSE + 100)
    if planar is None:
        raise InputError(f"as a planar 3-CNF, the formula would have too many clauses for {limit}")
    chosen = chosen or (COMPACT if planar.crossovers else PAPER)
    report(f"laying out {len(planar.clauses):,} clauses")
    result = Plan(planar, chosen, lay_out(planar, metrics(chosen), prefer_one_row=chosen is PAPER))
    if result.estimate > max_labels:
        raise InputError(f"the instance would have about {result.estimate:,} labels, past {limit}")
    return result


@without_collector()
def build(planned: Plan, margin: float = MARGIN) -> Reduction:
    """Place the gadgets, confirm their conflicts, and add up K."""
    require_margin(margin)
    report(f"placing about {planned.estimate:,} labels")
    layout, router = planned.layout, Router(planned.layout, planned.style)
    anchors, links = router.stamps.geometry()
    labels = unit_squares(anchors, margin)
    confirm(labels, links)

    blocks, pieces = router.stamps.inventory()
    kinds = [
        Kind(block.name, block.best(margin), np.array([[arc.radians(margin) for arc in s] for s in block.states]))
        for block in blocks
    ]
    order = np.lexsort([layout.x, layout.ends[:, 1]])
    layout = replace(layout, literal=layout.literal[order], ends=layout.ends[order], x=layout.x[order])
    formula = replace(planned.formula, clauses=router.inputs)
    gadgets = GadgetMap(planned.style.name, margin, math.radians(TILT), formula, layout, kinds, router.parts, pieces)
    breakdown = tuple(gadgets.breakdown())
    threshold = math.fsum(share.total for share in breakdown)
    return Reduction(
        Instance(labels, threshold=threshold, gap=GAP, extra={KEY: gadgets.to_json()}),
        threshold,
        GAP,
        breakdown,
        planned.style.name,
        layout.rows,
        len(layout.variables),
        len(formula.clauses),
        formula.crossovers,
        formula.split_clauses,
    )


def reduce(
    formula: Formula,
    *,
    style: str | None = None,
    margin: float = MARGIN,
    planar_only: bool = False,
    max_labels: int = MAX_LABELS,
) -> Reduction:
    """Build the MaxTotal instance of any CNF.

    ``style`` is ``"paper"`` or ``"compact"``; by default the paper's, unless the formula needs crossovers.
    ``planar_only`` refuses such a formula. The grid's pitch is √2·(1 − ``margin``).

    >>> reduce(Formula([[1, -2, 3]])).rows
    1
    """
    require_margin(margin)
    return build(plan(formula, style, planar_only, max_labels), margin)
