"""The bent style's entry in the table of constructions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.styles.bent.blocks import BENT
from maxtotal.reduction.styles.bent.gadget_map import BentMap
from maxtotal.reduction.styles.interface import Construction, Plan, Reduction, Request, Tally

if TYPE_CHECKING:
    from maxtotal.reduction.gadgets.exhibits import Exhibit
    from maxtotal.reduction.gadgets.lemma import Lemma


class Bent(Construction):
    styles = (BENT,)
    gadget_map = BentMap
    suits = "constraints"
    takes_effort = True
    without_maxmin = "its shortest range depends on the bends"

    def plan(self, formula: Formula, request: Request) -> Plan | None:
        from maxtotal.reduction.styles.bent.planning import plan

        return plan(formula, request)

    def lemmas(self, styles: Sequence[str], margin: float) -> list[Lemma]:
        from maxtotal.reduction.styles.bent.lemmas import lemmas

        return lemmas(margin)

    def exhibits(self, style: str) -> dict[str, Exhibit]:
        from maxtotal.reduction.styles.bent.exhibits import exhibits

        return exhibits()

    def tally(self, reduction: Reduction) -> Tally:
        return {"blocks": {"constraint": reduction.clauses, "crossover": reduction.crossovers}}
