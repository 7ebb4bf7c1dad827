"""The layout that a formula gets."""

from __future__ import annotations

from dataclasses import replace

from maxtotal.reduction.formulas.crossings import incidences, rotations
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.formulas.plane_graph import clause_node
from maxtotal.reduction.layout.layout import Layout
from maxtotal.reduction.layout.sweep import Sweeper
from maxtotal.reduction.styles.grid.compaction import Metrics, compact
from maxtotal.reduction.styles.grid.one_row import one_row

_MAX_SWEEPS = 24
_LEGS_PER_SWEEP = 4
_SWEEP_BUDGET = 12_000
"""A formula of few legs has few different sweeps, and all the sweeps of one formula may place only so many legs."""


def _sweeper(formula: PlanarFormula, layout: Layout) -> Sweeper:
    """For a planar drawing of the formula, with its nodes numbered as in the layout."""
    rotation = formula.rotation or rotations(incidences(formula.clauses))
    assert rotation is not None
    names = [*layout.variables.tolist(), *map(clause_node, range(len(formula.clauses)))]
    node_of = {name: node for node, name in enumerate(names)}
    renamed = {node_of[name]: [node_of[other] for other in ring] for name, ring in rotation.items()}
    return Sweeper(layout.ends, len(names), renamed)


def lay_out(formula: PlanarFormula, metrics: Metrics, *, prefer_one_row: bool) -> Layout:
    """The paper's picture if it is preferred and found, else one sweep. If it is not, the shortest of several."""
    unplaced = Layout.unplaced(formula.clauses)
    legs = len(unplaced.x)
    if not legs:
        return unplaced
    if prefer_one_row and (sketch := one_row(unplaced)):
        return compact(sketch, metrics, one_row=True)
    sweeper = _sweeper(formula, unplaced)
    sweeps = 1 if prefer_one_row else max(1, min(_MAX_SWEEPS, legs // _LEGS_PER_SWEEP, _SWEEP_BUDGET // legs))
    sketches = (replace(unplaced, x=x, y=y) for x, y in map(sweeper.orders, range(sweeps)))
    return min((compact(sketch, metrics) for sketch in sketches), key=Layout.length)
