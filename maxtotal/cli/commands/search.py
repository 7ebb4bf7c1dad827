"""`maxtotal search`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import click

from maxtotal.cli.look_options import STATES_OPTION, format_of, look_options
from maxtotal.cli.reporting import DONE, UNDECIDED, Result, reporting
from maxtotal.drawing.formats.render import render
from maxtotal.drawing.gadgets.figures import states_figure
from maxtotal.drawing.look import Look
from maxtotal.reduction.search.lattice import neighbour
from maxtotal.reduction.search.search import SearchResult, exhibit_of
from maxtotal.reduction.search.search import search as search_gadget
from maxtotal.reduction.search.shapes import MAX_CELLS
from maxtotal.reduction.search.sketch import sketch
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.streams import plain_name
from maxtotal.solver.files.whole_files import descriptor, write_file
from maxtotal.solver.support.progress import report

_ANY = "any"


def _degrees(word: str) -> float | None:
    if word == _ANY:
        return None
    try:
        return float(word)
    except ValueError:
        raise click.BadParameter(
            f"{word!r} is neither a number of degrees nor {_ANY!r}", param_hint="--price"
        ) from None


def _figure_beside(output: str | None) -> str | None:
    """FILE.svg for FILE.json, and none for a stream or a device."""
    if not output or descriptor(output) is not None or plain_name(output).suffix.lower() != ".json":
        return None
    return str(Path(output).with_name(f"{plain_name(output).stem}.svg"))


def _require_writable(output: str | None) -> None:
    """Refuse a hopeless name now, and not after a search of hours."""
    if not output or descriptor(output) is not None:
        return
    path = Path(os.path.realpath(output))
    if os.path.isdir(path):
        raise InputError(f"{output}: cannot write: it is a folder")
    is_device = os.path.exists(path) and not os.path.isfile(path)
    nearest = next(filter(os.path.exists, path.parents), path)
    if not is_device and not (os.path.isdir(nearest) and os.access(nearest, os.W_OK)):
        raise InputError(f"{output}: cannot write: {nearest} is not a folder that may be written to")


def _verdict(result: SearchResult) -> str:
    if result.smallest:
        return "yes: no connected gadget on the lattice has fewer labels"
    return f"not known: it may not be the smallest, as only those of up to {result.exhausted} labels are ruled out"


def _lines(result: SearchResult) -> list[tuple[str, str]]:
    if not result.found:
        ruled_out = f"; no connected gadget on the lattice with up to {result.exhausted} labels fits"
        return [("found", "none" + (ruled_out if result.exhausted else ""))]
    marks = dict.fromkeys(result.cells, "o")
    for number, port in enumerate(result.ports, 1):
        marks[neighbour(result.cells[port.label], int(port.direction))] = str(number)
    return [
        ("labels", str(result.labels)),
        ("smallest", _verdict(result)),
        ("prices", ", ".join(f"{price}°" for price in result.prices)),
        *(("" if row else "sketch", line) for row, line in enumerate(sketch(marks))),
    ]


def _data(result: SearchResult) -> dict[str, Any]:
    names = "found", "labels", "smallest", "exhausted", "stopped", "cells", "prices"
    data = {name: getattr(result, name) for name in names}
    return data | {"ports": [[port.label, port.direction] for port in result.ports]}


@click.command()
@click.argument("good", metavar="STATE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE.json", help="Write the gadget, for `maxtotal gadget`.")
@click.option(
    "--price",
    metavar="DEGREES",
    multiple=True,
    help="-60, -30, 0, 30, 60 or any. Give it once for all ports, or once for each.  [default: 0]",
)
@click.option(
    "--max-labels",
    type=click.IntRange(1),
    metavar="N",
    help=f"Accept no larger gadget. Up to {MAX_CELLS}, all gadgets of that size are tried, however long it takes.",
)
@click.option("--time-limit", type=click.FloatRange(0), metavar="SECONDS", help="Stop with the best gadget so far.")
@click.option("--jobs", type=click.IntRange(1), help="Threads.  [default: one for each core]")
@click.option("--figure", metavar="FIGURE", help="Draw it as .svg, .pdf, .png or .tex.  [default: FILE.svg]")
@look_options
@STATES_OPTION
@reporting
def search(
    good: tuple[str, ...],
    output: str | None,
    price: tuple[str, ...],
    max_labels: int | None,
    time_limit: float | None,
    jobs: int | None,
    figure: str | None,
    **options: Any,
) -> Result:
    """Find the smallest gadget on the triangular lattice whose best states are just these, such as lll rrr.

    A state has l or r for each port, counterclockwise. Gadgets of up to about ten labels are all tried. Larger ones are
    composed of those, and may not be the smallest.
    """
    figure = figure or _figure_beside(output)
    if figure and descriptor(figure) is not None:
        raise click.BadParameter("must be a file; `maxtotal gadget` can draw to a stream", param_hint="--figure")
    if figure and output and os.path.realpath(figure) == os.path.realpath(output):
        raise click.BadParameter("the figure would overwrite the gadget", param_hint="--figure")
    look = Look(format_of(figure, option="--figure") if figure else "svg", **options)
    _require_writable(output)
    prices = [_degrees(word) for word in price] or [0]
    result = search_gadget(" ".join(good), price=prices, max_labels=max_labels, time_limit=time_limit, jobs=jobs)
    lines = _lines(result)
    if result.stopped:
        lines.append(("status", "stopped early"))
    if result.found and output:
        write_file(output, result.to_json())
        lines.append(("file", output))
    if result.found and figure:
        report("drawing")
        write_file(figure, render(states_figure(exhibit_of(result), look), look))
        lines.append(("figure", figure))
    return Result(_data(result), lines, UNDECIDED if result.stopped else DONE)
