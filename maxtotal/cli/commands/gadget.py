"""`maxtotal gadget`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from maxtotal.cli.look_options import STATES_OPTION, format_of, look_options
from maxtotal.cli.options import refuse_overwriting
from maxtotal.cli.reduction_options import MARGIN_OPTION
from maxtotal.cli.reporting import Result, reporting
from maxtotal.drawing.formats.render import render
from maxtotal.drawing.gadgets.figures import states_figure
from maxtotal.drawing.look import Look
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.design_files import read_design
from maxtotal.reduction.gadgets.designs import Design, letters
from maxtotal.reduction.gadgets.exhibits import of_design
from maxtotal.solver.files.whole_files import write_file

_MAX_NOTES = 100
"""Like every list in a report."""

_ROUNDING = 1e-3
"""Radians by which a total may miss the multiple of π that it is shown as. The margins of 500 labels take so much."""


def _notes(design: Design) -> list[str]:
    notes = design.remarks()
    carries_no_value = len(design.optimal) == 1
    if carries_no_value and (priced := design.better_price()):
        price = f"{priced.price:g}"
        has_a_list = isinstance(design.price, list)  # a file may not have both keys
        entry = f'"prices": [{", ".join([price] * len(design.ports))}]' if has_a_list else f'"price": {price}'
        notes.insert(0, f"with {entry}, the relation is: {priced.relation}")
    return notes[:_MAX_NOTES]


def _lines(design: Design) -> list[tuple[str, str]]:
    lines = []
    for sides, total in design.table.totals.items():
        lost = design.losses[sides]
        verdict = f"loses {in_pi(lost, _ROUNDING)}" if lost else "best"
        lines.append((letters(sides) or "total", f"{in_pi(total, _ROUNDING):9} {verdict}"))
    lines.append(("relation", design.relation))
    lines.append(("gap", in_pi(design.gap, _ROUNDING) if design.gap else "none"))
    return lines


@click.command()
@click.argument("file")
@click.option("-o", "--output", metavar="FIGURE", help="Also draw it: .svg, .pdf, .png or .tex.")
@click.option("--name", help="Which one, if the file has several gadgets by their names.")
@look_options
@STATES_OPTION
@MARGIN_OPTION
@reporting
def gadget(file: str, output: str | None, name: str | None, margin: float, **options: Any) -> Result:
    """Solve a gadget of your own for each state of its ports. `gadgets --format json` writes examples."""
    look = Look(format_of(output) if output else "svg", **options)
    refuse_overwriting(output, file)
    design = read_design(file, name, margin)
    notes = _notes(design)
    lines = _lines(design) + [("note", note) for note in notes]
    data = {
        "totals": {letters(sides): total for sides, total in design.table.totals.items()},
        "optimal": list(map(letters, design.optimal)),
        "gap": design.gap,
        "relation": design.relation,
        "notes": notes,
    }
    if output:
        title = name or ("Gadget" if file == "-" else Path(file).stem)
        write_file(output, render(states_figure(of_design(title, design), look), look))
        lines.append(("file", output))
    return Result(data, lines)
