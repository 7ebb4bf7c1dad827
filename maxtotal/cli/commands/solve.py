"""`maxtotal solve`."""

from __future__ import annotations

import math
from typing import Any

import click

from maxtotal.cli.inputs import ENCODING, ZOOM, Reader, reading
from maxtotal.cli.options import OBJECTIVE, OCCLUSION, TIME_LIMIT, refuse_overwriting
from maxtotal.cli.phrases import radians
from maxtotal.cli.reporting import DONE, UNDECIDED, Result, reporting
from maxtotal.solver.files.json_documents import write_labeling
from maxtotal.solver.model import Instance, Solution
from maxtotal.solver.solve import DEFAULT_EPSILON, METHODS
from maxtotal.solver.solve import solve as solve_map


def _status(solution: Solution) -> str:
    if solution.optimal:
        return "optimal"
    percent = math.floor(1e4 * solution.value / (solution.upper or 1)) / 100
    share = f"at least {percent:.2f}% of the optimum"
    return f"stopped early, {share}" if solution.stopped else share


def _lines(solution: Solution, objective: str, never_shown: int) -> list[tuple[str, str]]:
    labels = f"{len(solution.labeling):,}"
    if never_shown:
        labels += f", {never_shown:,} never shown"
    lines = [("labels", labels)]
    if solution.before_fill is not None:
        lines.append(("before fill", radians(solution.before_fill)))
    lines.append((objective, radians(solution.value)))
    lines.append(("bound", radians(solution.upper)))
    lines.append(("status", _status(solution)))
    return lines


@click.command()
@click.argument("instance")
@click.option(
    "-o", "--output", metavar="LABELING", help="Write the labeling: JSON, or a table if it ends in .csv or .tsv."
)
@OBJECTIVE
@click.option("--method", type=click.Choice(METHODS), default="exact", show_default=True)
@click.option("--epsilon", type=float, help=f"For eptas: reach 1 − ε of the optimum.  [default: {DEFAULT_EPSILON}]")
@OCCLUSION
@TIME_LIMIT
@reading(ENCODING, ZOOM)
@reporting
def solve(instance: str, output: str | None, read: Reader, **options: Any) -> Result:
    """Label any map: an instance file, a CSV or TSV table, or GeoJSON points."""
    refuse_overwriting(output, instance)
    loaded = read.map(instance)
    loaded = Instance(loaded.labels, loaded.names)  # a gadget map would only take up memory
    solution = solve_map(loaded, **options)
    never_shown = int((solution.labeling.ranges[:, 1] == 0).sum())
    lines = _lines(solution, options["objective"], never_shown)
    if output:
        write_labeling(solution.labeling, output)
        lines.append(("file", output))
    data = {name: getattr(solution, name) for name in ("value", "upper", "optimal", "stopped", "before_fill")}
    data |= {"labels": len(solution.labeling), "objective": options["objective"], "method": options["method"]}
    data["never_shown"] = never_shown
    undecided = solution.stopped or (options["method"] == "exact" and not solution.optimal)
    return Result(data, lines, UNDECIDED if undecided else DONE)
