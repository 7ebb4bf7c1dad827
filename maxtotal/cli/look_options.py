"""The options of the commands that draw."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

from maxtotal.drawing.look import FORMATS, STATES
from maxtotal.solver.files.streams import plain_name
from maxtotal.solver.files.whole_files import descriptor

STATES_OPTION = click.option(
    "--states",
    type=click.Choice(STATES),
    default="together",
    show_default=True,
    help="Two states in one picture, side by side, or one alone.",
)


def look_options(command: Callable[..., Any]) -> Callable[..., Any]:
    command = click.option("--grey", is_flag=True, help="Greyscale.")(command)
    command = click.option("--width", type=float, metavar="CM", help="The printed width; text stays at 7 pt.")(command)
    return click.option("--bare", is_flag=True, help="No caption and no legend.")(command)


def format_of(output: str, *others: str, option: str = "-o") -> str:
    """By the file's name. A stream gets SVG."""
    suffix = "svg" if descriptor(output) is not None else plain_name(output).suffix.lower()[1:]
    if suffix not in (*FORMATS, *others):
        endings = ", ".join(f".{one}" for one in (*FORMATS, *others[:1]))
        raise click.BadParameter(f"the file's name must end in one of {endings}", param_hint=option)
    return suffix
