"""`maxtotal export`."""

from __future__ import annotations

from typing import Any

import click

from maxtotal.cli.inputs import ENCODING, ZOOM, Reader, reading
from maxtotal.cli.options import OCCLUSION, refuse_overwriting
from maxtotal.cli.reporting import Result, reporting
from maxtotal.solver.files import exports


@click.command()
@click.argument("instance")
@click.option("--format", "kind", type=click.Choice(exports.FORMATS), required=True)
@click.option("-o", "--output", required=True, metavar="FILE")
@click.option("--strip", is_flag=True, help="Keep the labels alone, and shuffle them.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Of the shuffle.")
@click.option("--minimize", is_flag=True, help="For lp and mps: minimise the negated total, which every solver reads.")
@click.option("--unit", "weight", type=float, metavar="RADIANS", help="Of one integer weight.  [default: 1e-9]")
@OCCLUSION
@reading(ENCODING, ZOOM)
@reporting
def export(
    instance: str, kind: str, output: str, strip: bool, seed: int, weight: float | None, read: Reader, **options: Any
) -> Result:
    """Write a map for other solvers: a model (lp, mps, wcnf, wcnf22, wcsp) or its labels (csv, json)."""
    refuse_overwriting(output, instance)
    loaded = read.map(instance)
    exports.export(exports.strip(loaded, seed)[0] if strip else loaded, output, kind, unit=weight, **options)
    return Result(
        {"labels": len(loaded), "format": kind, "file": output}, [("labels", f"{len(loaded):,}"), ("file", output)]
    )
