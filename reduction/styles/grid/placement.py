"""From a formula to labels on the grid: make it planar, lay it out, and route the gadgets."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.formulas.planarize import planarize
from maxtotal.reduction.gadgets.blocks import TILT
from maxtotal.reduction.gadgets.parts import Kind
from maxtotal.reduction.gadgets.squares import unit_squares
from maxtotal.reduction.layout.layout import Layout
from maxtotal.reduction.styles.grid.blocks import GAP, Block
from maxtotal.reduction.styles.grid.gadget_extents import metrics
from maxtotal.reduction.styles.grid.gadget_map import GridMap
from maxtotal.reduction.styles.grid.layouts import lay_out
from maxtotal.reduction.styles.grid.router import Router
from maxtotal.reduction.styles.grid.styles import COMPACT, PAPER, STYLES, Style
from maxtotal.reduction.styles.interface import Placement, Plan, Request
from maxtotal.solver.support.progress import report

_LABELS_PER_CLAUSE = 100
"""Planar formulas take about this many in the compact style, and more in the paper's or when they are large."""

_CLAUSES_ALWAYS_LAID_OUT = 100
"""So many more are laid out whatever the limit, so that the refusal of a small formula can say how large it is."""

_LABELS_PER_LEG = {PAPER: 32, COMPACT: 7}
"""What turns and terminals add to the length of bars and legs, on average."""


@dataclass(frozen=True)
class GridPlan(Plan):
    layout: Layout


def plan(formula: Formula, request: Request) -> GridPlan | None:
    """With no style named, the paper's; but the compact one if there are crossovers, which take many clauses."""
    max_clauses = request.max_labels // _LABELS_PER_CLAUSE + _CLAUSES_ALWAYS_LAID_OUT
    planar = planarize(formula, planar_only=request.planar_only, max_clauses=max_clauses)
    if planar is None:
        return None
    default = COMPACT if planar.crossovers else PAPER
    style = STYLES[request.style] if request.style else default
    report(f"laying out {len(planar.clauses):,} clauses")
    layout = lay_out(planar, metrics(style), prefer_one_row=style is PAPER)
    estimate = layout.length() + _LABELS_PER_LEG[style] * len(layout.x)
    return GridPlan(planar, estimate, lambda margin: _routed(planar, style, layout, margin), layout)


def _kind(block: Block, margin: float) -> Kind:
    states = np.array([[arc.radians(margin) for arc in state] for state in block.states])
    return Kind(block.name, block.best(margin), states)


def _routed(planar: PlanarFormula, style: Style, layout: Layout, margin: float) -> Placement:
    router = Router(layout, style)
    anchors, links = router.stamps.geometry()
    blocks, pieces = router.stamps.inventory()
    kinds = [_kind(block, margin) for block in blocks]
    # The map lists each clause's literals, and so its legs, from left to right.
    order = np.lexsort([layout.x, layout.ends[:, 1]])
    layout = replace(layout, literal=layout.literal[order], ends=layout.ends[order], x=layout.x[order])
    formula = replace(planar, clauses=router.inputs)
    gadgets = GridMap(style.name, margin, math.radians(TILT), formula, kinds, router.parts, pieces, layout)
    return Placement(unit_squares(anchors, margin), links, gadgets, GAP)
