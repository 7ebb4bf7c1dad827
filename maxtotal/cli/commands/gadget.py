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
from maxtotal.reduction.gadgets.designs import letters, read_design
from maxtotal.reduction.gadgets.exhibits import of_design
from maxtotal.solver.files.whole_files import write_file

_MAX_REMARKS = 100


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
    totals, remarks = {letters(sides): total for sides, total in design.table.totals.items()}, design.remarks()
    if len(design.optimal) == 1 and (priced := design.better_price()):
        remarks.insert(0, f'with "price": {priced.price:g}, the relation is: {priced.relation}')
    lines = [
        (letters(sides) or "total", f"{in_pi(total, 1e-3):10}{f'loses {in_pi(lost, 1e-3)}' if lost else 'best'}")
        for (sides, lost), total in zip(design.losses.items(), totals.values(), strict=True)
    ]
    lines += [("relation", design.relation), ("gap", in_pi(design.gap, 1e-3) if design.gap else "none")]
    lines += [("note", remark) for remark in remarks[:_MAX_REMARKS]]
    data = {
        "totals": totals,
        "optimal": list(map(letters, design.optimal)),
        "gap": design.gap,
        "relation": design.relation,
        "notes": remarks[:_MAX_REMARKS],
    }
    if output:
        title = name or ("Gadget" if file == "-" else Path(file).stem)
        write_file(output, render(states_figure(of_design(title, design), look), look))
        lines.append(("file", output))
    return Result(data, lines)
