"""`maxtotal lemmas`."""

from __future__ import annotations

from dataclasses import asdict
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import click

from maxtotal.cli.reduction_options import MARGIN_OPTION, STYLE_NAMES
from maxtotal.cli.reporting import DONE, FAILED, Result, reporting
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.verification.lemmas import lemmas as check_lemmas

_LAST_DIGIT = Decimal("1e-7")


def _outward(enclosure: tuple[float, float] | None) -> str:
    if enclosure is None:
        return "-"
    low, high = map(Decimal, enclosure)
    return f"[{low.quantize(_LAST_DIGIT, ROUND_FLOOR)}, {high.quantize(_LAST_DIGIT, ROUND_CEILING)}]"


@click.command()
@click.option("--style", type=STYLE_NAMES, help="Only this style.  [default: all]")
@MARGIN_OPTION
@reporting
def lemmas(style: str | None, margin: float) -> Result:
    """Re-prove the gadget lemmas by exhaustion, from the generator's coordinates."""
    found = check_lemmas(style=style, margin=margin)
    lines = [("gadget", f"{'holds':7}{'paper':8}{'computed':10}{'next best':11}{'proven within':30}statement")]
    for lemma in found:
        paper = "-" if lemma.paper is None else in_pi(lemma.paper)
        cost = "-" if lemma.cost is None else in_pi(-lemma.cost)
        holds = "yes" if lemma.holds else "NO"
        computed = in_pi(lemma.computed, 1e-3)
        within = _outward(lemma.enclosure)
        lines.append((lemma.name, f"{holds:7}{paper:8}{computed:10}{cost:11}{within:30}{lemma.statement}"))
    holding = all(lemma.holds for lemma in found)
    return Result({"holds": holding, "lemmas": list(map(asdict, found))}, lines, DONE if holding else FAILED)
