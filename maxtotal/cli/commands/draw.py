"""`maxtotal draw`."""

from __future__ import annotations

import math
import re
from typing import Any

import click

from maxtotal.cli.inputs import ENCODING, MODEL, STRIPPED, UNIT, ZOOM, Reader, reading
from maxtotal.cli.look_options import format_of, look_options
from maxtotal.cli.options import OCCLUSION, refuse_overwriting
from maxtotal.cli.reporting import Result, reporting
from maxtotal.drawing.draw import draw as drawing
from maxtotal.drawing.look import FORMATS
from maxtotal.drawing.viewer import viewer
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.support.progress import report


def _angle(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    number, unit = re.split(r"(?=deg$|°$|$)", text.strip(), maxsplit=1)
    try:
        return math.radians(float(number)) if unit else float(number)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not an angle such as 0.52 or 30deg") from None


@click.command()
@click.argument("instance")
@click.argument("labeling", required=False)
@click.option(
    "-o", "--output", required=True, metavar="FILE", help="A drawing (.svg, .pdf, .png, .tex), or the viewer (.html)."
)
@click.option("--variable", type=int, help="Crop to this variable.")
@click.option("--clause", type=int, help="Crop to this clause, counted from 1.")
@click.option(
    "--angle", callback=_angle, metavar="ANGLE", help="A snapshot at this angle: radians, or degrees as in 30deg."
)
@click.option("--animate", is_flag=True, help="Let the map turn.")
@click.option("--diagram", is_flag=True, help="The formula as bars and legs.")
@look_options
@OCCLUSION
@reading(ENCODING, ZOOM, STRIPPED, UNIT, MODEL)
@reporting
def draw(
    instance: str, labeling: str | None, output: str, allow_occlusion: bool, read: Reader, **options: Any
) -> Result:
    """Draw any map, with or without a labeling."""
    refuse_overwriting(output, instance, labeling)
    kind = format_of(output, "html", "htm")
    is_viewer = kind not in FORMATS
    given = [name for name, value in options.items() if value is not None and value is not False]
    if is_viewer and given:
        raise click.UsageError(f"--{given[0]} is for drawings; the viewer has controls of its own")
    loaded = read.map(instance)
    answer = None if labeling is None else read.labeling(labeling, loaded, allow_occlusion)
    report(f"drawing {len(loaded):,} labels")
    write_file(output, viewer(loaded, answer) if is_viewer else drawing(loaded, answer, format=kind, **options))
    return Result({"labels": len(loaded), "file": output}, [("file", output)])
