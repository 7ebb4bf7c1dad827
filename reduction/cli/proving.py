"""The commands `lemmas`, `recheck` and `campaign`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import click

from ...solver.formats import read_instance
from ..angles import in_pi
from ..verification import campaign as campaigns
from ..verification.certificate import check_certificate
from ..verification.lemmas import lemmas as check_lemmas
from . import common
from .common import DONE, FAILED, Result, radians, reporting


@click.command()
@click.option("--style", type=common.STYLE_NAMES, help="Only this style.  [default: both]")
@common.MARGIN_OPTION
@reporting
def lemmas(style: str | None, margin: float) -> Result:
    """Re-prove the gadget lemmas by exhaustion, from the generator's coordinates."""
    found = check_lemmas(style=style, margin=margin)
    lines = [("gadget", f"{'holds':7}{'paper':8}{'computed':10}{'next best':11}statement")]
    for lemma in found:
        paper = "-" if lemma.paper is None else in_pi(lemma.paper)
        cost = "-" if lemma.cost is None else in_pi(-lemma.cost)
        holds = "yes" if lemma.holds else "NO"
        lines.append((lemma.name, f"{holds:7}{paper:8}{in_pi(lemma.computed, 1e-3):10}{cost:11}{lemma.statement}"))
    holding = all(lemma.holds for lemma in found)
    return Result({"holds": holding, "lemmas": list(map(asdict, found))}, lines, DONE if holding else FAILED)


@click.command()
@click.argument("instance")
@click.argument("certificate")
@reporting
def recheck(instance: str, certificate: str) -> Result:
    """Confirm the certificate in a folder from the instance alone, with no search."""
    result = check_certificate(read_instance(instance), certificate)
    if result.lower is None or result.upper is None:
        return Result(asdict(result), [("certificate", f"REJECTED: {result.reason}")], FAILED)
    lines = [
        ("certificate", f"valid: {result.claim}"),
        ("labeling", radians(result.lower)),
        ("bound", radians(result.upper)),
    ]
    return Result(asdict(result), lines)


@click.command()
@click.option("--count", type=click.IntRange(1), default=200, show_default=True, help="Formulas in all.")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same formulas.")
@click.option("--max-variables", type=click.IntRange(3, 30), default=8, show_default=True, help="Of a random formula.")
@click.option(
    "--exhaustive", is_flag=True, help="Begin with all 609 formulas of up to three variables and four clauses."
)
@click.option(
    "-o",
    "--output",
    "folder",
    default="out/campaign",
    show_default=True,
    metavar="DIR",
    help="Where disagreements are kept.",
)
@common.STYLE
@common.OBJECTIVE
@common.JOBS
@common.SCHEDULER
@reporting
def campaign(**options: Any) -> Result:
    """Verify seeded random formulas in parallel, and shrink any disagreement."""
    result = campaigns.campaign(**options)
    lines = [
        ("formulas", f"{result.formulas:,}, of which {result.unsatisfiable:,} unsatisfiable"),
        ("disagreements", str(len(result.disagreements))),
        *(("", path) for path in result.disagreements),
    ]
    return Result(
        {**asdict(result), "agree": not result.disagreements}, lines, FAILED if result.disagreements else DONE
    )
