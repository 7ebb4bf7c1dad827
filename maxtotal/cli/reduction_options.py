"""Options of the commands that build a reduction."""

from __future__ import annotations

import click

from maxtotal.reduction.construction.reduce import MAX_LABELS
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.styles import table

STYLE_NAMES = click.Choice(table.STYLE_NAMES)
STYLE = click.option("--style", type=STYLE_NAMES, help="Gadget style.  [default: paper; compact with crossovers]")
MARGIN_OPTION = click.option("--margin", default=MARGIN, show_default=True, help="The grid's pitch is √2·(1 − margin).")
PLANAR_ONLY = click.option("--planar-only", is_flag=True, help="Refuse a formula that needs crossovers.")
MAX_LABELS_OPTION = click.option(
    "--max-labels", type=click.IntRange(0), default=MAX_LABELS, show_default=True, help="Refuse a larger instance."
)
EFFORT = click.option(
    "--effort", type=click.IntRange(0), default=0, show_default=True, help="Steps of tightening, for the bent style."
)
