"""A command's map and labeling, with the options that say how to read them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial, wraps
from typing import Any

import click

from maxtotal.solver.files.exports import strip
from maxtotal.solver.files.maps import read_instance
from maxtotal.solver.files.range_model import MODELS
from maxtotal.solver.files.solutions import read_solution
from maxtotal.solver.model import Instance, Labeling

ENCODING = click.option("--encoding", metavar="NAME", help="Of a table that is not UTF-8 or UTF-16, such as cp1252.")
ZOOM = click.option("--zoom", type=float, metavar="Z", help="Project longitude and latitude to Web Mercator pixels.")
STRIPPED = click.option(
    "--stripped",
    type=click.IntRange(0),
    metavar="SEED",
    help="The labeling is for `export --strip --seed SEED` of the instance.",
)
UNIT = click.option("--unit", type=float, metavar="RADIANS", help="Of the export, if it was no round number.")
MODEL = click.option(
    "--model", type=click.Choice(MODELS), help="Of the export.  [default: told by the solution's size]"
)


@dataclass(frozen=True)
class Reader:
    encoding: str | None = None
    zoom: float | None = None
    stripped: int | None = None
    unit: float | None = None
    model: str | None = None

    def map(self, path: str) -> Instance:
        return read_instance(path, encoding=self.encoding, zoom=self.zoom)

    def labeling(self, path: str, instance: Instance, allow_occlusion: bool = False) -> Labeling:
        """A labeling of the instance, or of its stripped copy with the shuffle undone."""
        read = partial(read_solution, path, allow_occlusion=allow_occlusion, unit=self.unit, model=self.model)
        if self.stripped is None:
            return read(instance)
        copy, order = strip(instance, self.stripped)
        shuffled = read(copy).ranges
        ranges = shuffled.copy()
        ranges[order] = shuffled
        return Labeling(ranges, instance)


def reading(*options: Callable[[Any], Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Give a command some of this module's options, which reach it as one argument ``read``."""

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(command)
        def run(**given: Any) -> Any:
            mine = {field.name: given.pop(field.name) for field in fields(Reader) if field.name in given}
            return command(read=Reader(**mine), **given)

        for option in reversed(options):
            run = option(run)
        return run

    return decorate
