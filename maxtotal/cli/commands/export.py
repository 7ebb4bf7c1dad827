"""`maxtotal export`."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import click

from maxtotal.cli.inputs import ENCODING, ZOOM, Reader, reading
from maxtotal.cli.options import OCCLUSION, refuse_overwriting
from maxtotal.cli.reporting import Result, reporting
from maxtotal.solver.files import exports
from maxtotal.solver.files.range_model import MODELS


@click.command()
@click.argument("instance")
@click.option("--format", "kind", type=click.Choice(exports.FORMATS), required=True)
@click.option("-o", "--output", required=True, metavar="FILE")
@click.option(
    "--model",
    "variables",
    type=click.Choice(MODELS),
    help="A variable for each atom of a label, or for each candidate range.  [default: atoms, where there is a choice]",
)
@click.option("--strip", is_flag=True, help="Keep the labels alone, and shuffle them.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Of the shuffle.")
@click.option("--minimize", is_flag=True, help="For lp and mps: minimise the negated total, which every solver reads.")
@click.option(
    "--unit",
    "weight",
    type=float,
    metavar="RADIANS",
    help="Of one integer weight.  [default: 1e-9; with --model ranges, the coarsest that tells the answer]",
)
@OCCLUSION
@reading(ENCODING, ZOOM)
@reporting
def export(
    instance: str,
    kind: str,
    output: str,
    variables: str | None,
    strip: bool,
    seed: int,
    weight: float | None,
    read: Reader,
    **options: Any,
) -> Result:
    """Write a map for other solvers: a model (lp, mps, wcnf, wcnf22, wcsp, opb, metis) or its labels (csv, json)."""
    refuse_overwriting(output, instance)
    loaded = read.map(instance)
    if strip:
        loaded = exports.stripped_for(kind, loaded, seed)
    written = exports.export(loaded, output, kind, unit=weight, model=variables, **options)
    lines = [("labels", f"{len(loaded):,}")]
    if written.unit is not None:
        lines.append(("unit", f"{written.unit:.6g} radians = {math.degrees(written.unit):.6g}°"))
    if written.threshold_cost is not None:
        lines.append(("satisfiable", f"just if the least cost is at most {written.threshold_cost}"))
    if written.threshold_weight is not None:
        lines.append(("satisfiable", f"just if the greatest weight is at least {written.threshold_weight}"))
    lines.append(("file", output))
    return Result({"labels": len(loaded), "format": kind, "file": output, **asdict(written)}, lines)
