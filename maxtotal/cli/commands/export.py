"""`maxtotal export`."""

from __future__ import annotations

import click

from maxtotal.cli.options import (
    ENCODING,
    OCCLUSION,
    refuse_overwriting,
)
from maxtotal.cli.reporting import Result, reporting
from maxtotal.solver.files import exports
from maxtotal.solver.files.json_documents import read_instance


@click.command()
@click.argument("instance")
@click.option("--format", "kind", type=click.Choice(exports.FORMATS), required=True)
@click.option("-o", "--output", required=True, metavar="FILE")
@click.option("--strip", is_flag=True, help="Keep the labels alone, and shuffle them.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Of the shuffle.")
@OCCLUSION
@ENCODING
@reporting
def export(
    instance: str, kind: str, output: str, strip: bool, seed: int, allow_occlusion: bool, encoding: str | None
) -> Result:
    """Write a map for other solvers: its 0-1 program (lp, mps, wcnf) or its labels (csv, json)."""
    refuse_overwriting(output, instance)
    loaded = read_instance(instance, encoding=encoding)
    exports.export(exports.strip(loaded, seed)[0] if strip else loaded, output, kind, allow_occlusion=allow_occlusion)
    return Result(
        {"labels": len(loaded), "format": kind, "file": output}, [("labels", f"{len(loaded):,}"), ("file", output)]
    )
