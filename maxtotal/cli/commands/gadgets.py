"""`maxtotal gadgets`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from maxtotal.cli.look_options import STATES_OPTION, look_options
from maxtotal.cli.reduction_options import STYLE_NAMES
from maxtotal.cli.reporting import Result, reporting
from maxtotal.drawing.gadgets.figures import gadget_figures
from maxtotal.drawing.look import FORMATS
from maxtotal.solver.files.whole_files import write_file


@click.command()
@click.option("-o", "--output", "folder", required=True, metavar="DIR")
@click.option("--style", type=STYLE_NAMES, default="paper", show_default=True)
@click.option(
    "--format",
    type=click.Choice([*FORMATS, "json"]),
    default="svg",
    show_default=True,
    help="tex is TikZ, and json is what `gadget` reads.",
)
@look_options
@STATES_OPTION
@click.option("--animate", is_flag=True, help="Also each gadget as it turns.")
@reporting
def gadgets(folder: str, style: str, **options: Any) -> Result:
    """Write a figure of each gadget and of its bad case, 8 cm wide."""
    figures = gadget_figures(style, **options)
    files = {str(Path(folder, f"{name}.{options['format']}")): figure for name, figure in figures.items()}
    for path, figure in files.items():
        write_file(path, figure)
    return Result({"files": list(files)}, [("file", path) for path in files])
