"""`maxtotal gadgets`."""

from __future__ import annotations

from pathlib import Path

import click

from maxtotal.cli.reduction_options import STYLE_NAMES
from maxtotal.cli.reporting import Result, reporting
from maxtotal.drawing.gadget_figures import gadget_figures
from maxtotal.solver.files.whole_files import write_file


@click.command()
@click.option("-o", "--output", "folder", required=True, metavar="DIR")
@click.option("--style", type=STYLE_NAMES, default="paper", show_default=True)
@reporting
def gadgets(folder: str, style: str) -> Result:
    """Write a figure of each gadget, 8 cm wide."""
    files = {str(Path(folder, f"{name}.svg")): figure for name, figure in gadget_figures(style).items()}
    for path, figure in files.items():
        write_file(path, figure)
    return Result({"files": list(files)}, [("file", path) for path in files])
