"""The reduction (Theorem 1): a formula in, labels and the threshold K out. No solver sees the formula."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from maxtotal.reduction.bent.assembly import Assembly
from maxtotal.reduction.bent.block_graph import block_graph
from maxtotal.reduction.construction.bent_gadgets import bent_gadgets
from maxtotal.reduction.construction.gadget_extents import metrics
from maxtotal.reduction.construction.gadget_map import KEY, GadgetMap, Kind, Share
from maxtotal.reduction.construction.router import Router
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.formulas.planarize import planarize
from maxtotal.reduction.gadgets import bent_blocks
from maxtotal.reduction.gadgets.bent_blocks import BENT
from maxtotal.reduction.gadgets.blocks import GAP, MARGIN, TILT
from maxtotal.reduction.gadgets.squares import require_margin, unit_squares
from maxtotal.reduction.gadgets.styles import COMPACT, PAPER, Style, require_style, style_named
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

_LABELS_PER_CROSSOVER = 80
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


@dataclass(frozen=True)
class BentPlan:
    """A graph of blocks that has been sketched. ``drawn`` makes the drawing exact."""

    formula: PlanarFormula
    estimate: int
    drawn: Callable[[], Assembly]


@dataclass(frozen=True, eq=False)
class Reduction:
    """An instance whose optimum is ``threshold`` if the formula is satisfiable, and at least ``gap`` less if not.

    ``breakdown`` adds up to the threshold. ``rows`` is 1 for the paper's picture, and 0 in the bent style.
    ``crossovers`` and ``split_clauses`` say what it took to get a planar 3-CNF with ``variables`` and ``clauses``.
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


def past_limit(max_labels: int, style: str | None) -> str:
    hint = "" if style == BENT else ", and --style bent needs far fewer"
    return f"past the limit of {max_labels:,} labels; --max-labels raises it{hint}"


def _on_grid(formula: Formula, style: str | None, planar_only: bool, max_labels: int) -> Plan | None:
    planar = planarize(formula, planar_only=planar_only, max_clauses=max_labels // _LABELS_PER_CLAUSE + 100)
    if planar is None:
        return None
    chosen = style_named(style) if style else COMPACT if planar.crossovers else PAPER
    report(f"laying out {len(planar.clauses):,} clauses")
    return Plan(planar, chosen, lay_out(planar, metrics(chosen), prefer_one_row=chosen is PAPER))


def _bent(formula: Formula, planar_only: bool, max_labels: int, effort: int) -> BentPlan | None:
    from maxtotal.reduction.bent.tightening import Drafts  # only this style needs Numba to be built

    graph = block_graph(formula, planar_only, max_labels // _LABELS_PER_CROSSOVER)
    if graph is None:
        return None
    drafts = Drafts(graph, effort)
    return BentPlan(graph.formula, drafts.estimate, drafts.drawn)


@without_collector()
def plan(
    formula: Formula, style: str | None = None, planar_only: bool = False, max_labels: int = MAX_LABELS, effort: int = 0
) -> Plan | BentPlan:
    """Make the formula planar and lay it out, refusing as early as possible what would be too large."""
    if style is not None:
        require_style(style)
    if effort < 0 or (effort and style != BENT):
        raise InputError(f"the effort is a number of steps for the bent style, and cannot be {effort} here")
    found = (
        _bent(formula, planar_only, max_labels, effort)
        if style == BENT
        else _on_grid(formula, style, planar_only, max_labels)
    )
    if found is None:
        raise InputError(
            f"as a planar 3-CNF, the formula would have too many clauses, and be {past_limit(max_labels, style)}"
        )
    if found.estimate > max_labels:
        raise InputError(f"the instance would have about {found.estimate:,} labels, {past_limit(max_labels, style)}")
    return found


def _routed(planned: Plan, margin: float) -> tuple[Floats, Ints, GadgetMap]:
    layout, router = planned.layout, Router(planned.layout, planned.style)
    anchors, links = router.stamps.geometry()
    blocks, pieces = router.stamps.inventory()
    kinds = [
        Kind(block.name, block.best(margin), np.array([[arc.radians(margin) for arc in s] for s in block.states]))
        for block in blocks
    ]
    order = np.lexsort([layout.x, layout.ends[:, 1]])
    layout = replace(layout, literal=layout.literal[order], ends=layout.ends[order], x=layout.x[order])
    formula = replace(planned.formula, clauses=router.inputs)
    gadgets = GadgetMap(planned.style.name, margin, math.radians(TILT), formula, layout, kinds, router.parts, pieces)
    return unit_squares(anchors, margin), links, gadgets


@without_collector()
def build(planned: Plan | BentPlan, margin: float = MARGIN) -> Reduction:
    """Place the gadgets, confirm their conflicts, and add up K."""
    require_margin(margin)
    report(f"placing about {planned.estimate:,} labels")
    if isinstance(planned, BentPlan):
        (labels, links, gadgets), gap = bent_gadgets(planned.drawn(), margin), bent_blocks.GAP
    else:
        (labels, links, gadgets), gap = _routed(planned, margin), GAP
    confirm(labels, links)
    formula, breakdown = gadgets.formula, tuple(gadgets.breakdown())
    threshold = math.fsum(share.total for share in breakdown)
    return Reduction(
        Instance(labels, threshold=threshold, gap=gap, extra={KEY: gadgets.to_json()}),
        threshold,
        gap,
        breakdown,
        gadgets.style,
        gadgets.layout.rows if gadgets.layout else 0,
        len({abs(literal) for clause in formula.clauses for literal in clause}),
        sum(part.role == "clause" for part in gadgets.parts),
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
    effort: int = 0,
) -> Reduction:
    """Build the MaxTotal instance of any CNF.

    ``style`` is ``"paper"``, ``"compact"`` or ``"bent"``; by default the first, or the second if the formula needs
    crossovers. The bent style is by far the smallest, and gets smaller with ``effort`` steps of tightening.
    ``planar_only`` refuses crossovers. The grid's pitch is √2·(1 − ``margin``).

    >>> reduce(Formula([[1, -2, 3]])).rows
    1
    """
    require_margin(margin)
    return build(plan(formula, style, planar_only, max_labels, effort), margin)
