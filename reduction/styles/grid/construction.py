"""The grid's entry in the table of constructions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.styles.grid.gadget_map import GridMap
from maxtotal.reduction.styles.grid.styles import STYLES
from maxtotal.reduction.styles.interface import Construction, Plan, Reduction, Request, Tally

if TYPE_CHECKING:
    from maxtotal.reduction.gadgets.exhibits import Exhibit
    from maxtotal.reduction.gadgets.lemma import Lemma


class Grid(Construction):
    styles = tuple(STYLES)
    gadget_map = GridMap
    suits = "planar"
    advice = "--style bent needs far fewer"

    def plan(self, formula: Formula, request: Request) -> Plan | None:
        from maxtotal.reduction.styles.grid.placement import plan

        return plan(formula, request)

    def lemmas(self, styles: Sequence[str], margin: float) -> list[Lemma]:
        from maxtotal.reduction.styles.grid.lemmas import lemmas

        return lemmas([STYLES[name] for name in styles], margin)

    def exhibits(self, style: str) -> dict[str, Exhibit]:
        from maxtotal.reduction.styles.grid.exhibits import exhibits

        return exhibits(STYLES[style])

    def tally(self, reduction: Reduction) -> Tally:
        if not reduction.crossovers and not reduction.split_clauses:
            return {}
        return {"planar": {"variable": reduction.variables, "clause": reduction.clauses}}
