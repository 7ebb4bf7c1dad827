"""`maxtotal suite`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from maxtotal.cli.options import JOBS, SCHEDULER
from maxtotal.cli.reduction_options import MARGIN_OPTION, MAX_LABELS_OPTION, STYLE_NAMES
from maxtotal.cli.reporting import Result, reporting
from maxtotal.reduction.formulas.families import FAMILIES, PLANAR_FAMILIES
from maxtotal.reduction.suites.manifest import MANIFEST
from maxtotal.reduction.suites.recipes import GRADE_COUNT, recipes
from maxtotal.reduction.suites.suite import Settings, write_suite
from maxtotal.solver.files.exports import MODEL_FORMATS
from maxtotal.solver.files.range_model import MODELS


@click.command()
@click.option("-o", "--output", "folder", required=True, metavar="DIR")
@click.option(
    "--family",
    "families",
    type=click.Choice(list(FAMILIES)),
    multiple=True,
    default=list(PLANAR_FAMILIES),
    help="May be repeated.  [default: random, planted, honeycomb, parity]",
)
@click.option(
    "--grades",
    type=click.IntRange(1, GRADE_COUNT),
    default=4,
    show_default=True,
    help="Sizes of each family.",
)
@click.option(
    "--seeds", type=click.IntRange(1), default=1, show_default=True, help="Instances of each size and answer."
)
@click.option(
    "--style",
    type=STYLE_NAMES,
    default="compact",
    show_default=True,
    help="For all families but xor, matching, circuit and packed, which are bent.",
)
@click.option("--strip", "stripped", is_flag=True, help="Write the labels alone, shuffled.")
@click.option(
    "--format",
    "formats",
    type=click.Choice(MODEL_FORMATS),
    multiple=True,
    help="Also export each instance. May be repeated.",
)
@click.option("--model", type=click.Choice(MODELS), help="Of the exports, as for `export`.")
@click.option("--blind", "secret", metavar="SECRET", help="With --strip: take the names and seeds from this secret.")
@click.option("--certificate", is_flag=True, help="Also certify that each map is equivalent to its formula.")
@MARGIN_OPTION
@MAX_LABELS_OPTION
@JOBS
@SCHEDULER
@reporting
def suite(
    folder: str,
    families: tuple[str, ...],
    grades: int,
    seeds: int,
    style: str,
    margin: float,
    stripped: bool,
    model: str | None,
    secret: str | None,
    **options: Any,
) -> Result:
    """Write a graded set of instances with a manifest. Run it again to resume or extend it."""
    settings = Settings(style, margin, stripped, model, secret)
    written, new = write_suite(folder, settings, recipes(families, grades, seeds, secret), **options)
    entries = written.entries
    manifest = str(Path(folder, MANIFEST))
    lines = [("instances", f"{len(entries)}, of which {new} new"), ("manifest", manifest)]
    return Result({"instances": len(entries), "new": new, "manifest": manifest}, lines)
