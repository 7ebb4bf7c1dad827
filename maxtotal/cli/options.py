"""Options that commands on any map share."""

from __future__ import annotations

import os

import click

from maxtotal.solver.errors import InputError

OBJECTIVE = click.option(
    "--objective", type=click.Choice(["total", "min"]), default="total", show_default=True, help="MaxTotal or MaxMin."
)
TIME_LIMIT = click.option(
    "--time-limit", type=click.FloatRange(0), metavar="SECONDS", help="Stop with the best labeling and bounds so far."
)
OCCLUSION = click.option("--allow-occlusion", is_flag=True, help="Let labels cover the anchors of hidden labels.")
JOBS = click.option("--jobs", type=click.IntRange(1), help="Local processes.  [default: one for each core]")
SCHEDULER = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")


def refuse_overwriting(output: str | None, *inputs: str | None) -> None:
    for name in inputs:
        if output and name and os.path.isfile(output) and os.path.isfile(name) and os.path.samefile(output, name):
            raise InputError(f"{output}: the output would overwrite the input")
