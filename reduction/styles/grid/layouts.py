"""The layout that a formula gets."""

from __future__ import annotations

from dataclasses import replace

from maxtotal.reduction.formulas.crossings import incidences, rotations
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.layout.layout import Layout
from maxtotal.reduction.layout.sweep import Sweeper
from maxtotal.reduction.styles.grid.compaction import Metrics, compact
from maxtotal.reduction.styles.grid.one_row import one_row

_MAX_SWEEPS = 24
_SWEEP_BUDGET = 12_000
"""Legs that all the sweeps of one formula may place together."""


def lay_out(formula: PlanarFormula, metrics: Metrics, *, prefer_one_row: bool) -> Layout:
    """The paper's picture if it is preferred and found, else one sweep. If it is not, the shortest of several."""
    unplaced = Layout.unplaced(formula.clauses)
    legs = len(unplaced.x)
    if not legs:
        return unplaced
    if prefer_one_row and (sketch := one_row(unplaced)):
        return compact(sketch, metrics, one_row=True)
    rotation = formula.rotation or rotations(incidences(formula.clauses))
    assert rotation is not None
    names = [*unplaced.variables.tolist(), *(~clause for clause in range(len(formula.clauses)))]
    node_of = {name: node for node, name in enumerate(names)}
    sweeper = Sweeper(
        unplaced.ends, len(names), {node_of[n]: [node_of[m] for m in ring] for n, ring in rotation.items()}
    )
    sweeps = 1 if prefer_one_row else max(1, min(_MAX_SWEEPS, legs // 4, _SWEEP_BUDGET // legs))
    sketches = (replace(unplaced, x=x, y=y) for x, y in map(sweeper.orders, range(sweeps)))
    return min((compact(sketch, metrics) for sketch in sketches), key=Layout.length)
