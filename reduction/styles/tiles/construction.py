"""The tiles style's entry in the table of constructions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.styles.interface import Construction, Plan, Reduction, Request, Tally
from maxtotal.reduction.styles.tiles.gadget_map import TileMap
from maxtotal.reduction.styles.tiles.tile_set import TILES, standard
from maxtotal.reduction.styles.tiles.tiling import tiling
from maxtotal.solver.errors import InputError

if TYPE_CHECKING:
    from maxtotal.reduction.gadgets.exhibits import Exhibit
    from maxtotal.reduction.gadgets.lemma import Lemma


class Tiles(Construction):
    styles = (TILES,)
    gadget_map = TileMap
    suits = "any"
    without_maxmin = "its lemmas speak of totals alone"

    def plan(self, formula: Formula, request: Request) -> Plan:
        from maxtotal.reduction.styles.tiles.placement import placement

        crossings = formula.variables * len(formula.clauses)
        if request.planar_only and crossings:
            raise InputError(
                "the tiles style has a crossover for each variable and clause, so --planar-only refuses it"
            )
        tiled = tiling(formula)
        return Plan(PlanarFormula(formula, crossovers=crossings), tiled.size, partial(placement, tiled))

    def lemmas(self, styles: Sequence[str], margin: float) -> list[Lemma]:
        from maxtotal.reduction.styles.tiles.lemmas import lemmas

        return lemmas(standard(), margin)

    def exhibits(self, style: str) -> dict[str, Exhibit]:
        from maxtotal.reduction.styles.tiles.exhibits import exhibits

        return exhibits(standard())

    def tally(self, reduction: Reduction) -> Tally:
        return {"tiles": {"row": reduction.clauses, "crossing": reduction.crossovers}}
