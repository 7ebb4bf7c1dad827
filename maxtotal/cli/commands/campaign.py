"""`maxtotal campaign`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import click

from maxtotal.cli.options import JOBS, OBJECTIVE, SCHEDULER
from maxtotal.cli.reduction_options import STYLE
from maxtotal.cli.reporting import DONE, FAILED, Result, reporting
from maxtotal.reduction.verification import campaign as campaigns


@click.command()
@click.option("--count", type=click.IntRange(1), default=200, show_default=True, help="Formulas in all.")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same formulas.")
@click.option(
    "--max-variables",
    type=click.IntRange(3, 30),
    default=8,
    show_default=True,
    help="Of a random formula. A style that takes any clauses gets at most 5.",
)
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
@click.option("--certificate", is_flag=True, help="Also write and recheck a certificate of each verdict.")
@STYLE
@OBJECTIVE
@JOBS
@SCHEDULER
@reporting
def campaign(**options: Any) -> Result:
    """Verify seeded random formulas in parallel, and shrink any disagreement."""
    result = campaigns.campaign(**options)
    lines = [("formulas", f"{result.formulas:,}, of which {result.unsatisfiable:,} unsatisfiable")]
    if options["certificate"]:
        lines.append(("certificates", f"{result.certified:,} written and confirmed"))
    lines.append(("disagreements", str(len(result.disagreements))))
    lines += [("", path) for path in result.disagreements]
    return Result(
        {**asdict(result), "agree": not result.disagreements}, lines, FAILED if result.disagreements else DONE
    )
