"""The commands for any map: `solve`, `check` and `export`."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import click

from ...solver import export as exports
from ...solver import methods
from ...solver.check import check as check_labeling
from ...solver.formats import read_instance, write_labeling
from . import common
from .common import DONE, FAILED, UNDECIDED, Result, counted, radians, reporting

_SHOWN_VIOLATIONS = 10


@click.command()
@click.argument("instance")
@click.option(
    "-o", "--output", metavar="LABELING", help="Write the labeling: JSON, or a table if it ends in .csv or .tsv."
)
@common.OBJECTIVE
@click.option("--method", type=click.Choice(methods.METHODS), default="exact", show_default=True)
@click.option(
    "--epsilon", type=float, help=f"For eptas: reach 1 − ε of the optimum.  [default: {methods.DEFAULT_EPSILON}]"
)
@common.OCCLUSION
@common.TIME_LIMIT
@common.ENCODING
@reporting
def solve(instance: str, output: str | None, encoding: str | None, **options: Any) -> Result:
    """Label any map: an instance file, or a CSV or TSV table."""
    common.refuse_overwriting(output, instance)
    solution = methods.solve(read_instance(instance, encoding=encoding), **options)
    if output:
        write_labeling(solution.labeling, output)
    data = {name: getattr(solution, name) for name in ("value", "upper", "optimal", "stopped", "before_fill")}
    data |= {"labels": len(solution.labeling), "objective": options["objective"], "method": options["method"]}
    share = f"at least {math.floor(1e4 * solution.value / (solution.upper or 1)) / 100:.2f}% of the optimum"
    lines = [("labels", f"{len(solution.labeling):,}")]
    lines += [] if solution.before_fill is None else [("before fill", radians(solution.before_fill))]
    lines += [(options["objective"], radians(solution.value)), ("bound", radians(solution.upper))]
    lines += [("status", "optimal" if solution.optimal else "stopped early, " * solution.stopped + share)]
    undecided = solution.stopped or (options["method"] == "exact" and not solution.optimal)
    return Result(data, lines + [("file", output or "")] * bool(output), UNDECIDED if undecided else DONE)


@click.command()
@click.argument("instance")
@click.argument("labeling")
@common.OCCLUSION
@common.STRIPPED
@common.ENCODING
@reporting
def check(instance: str, labeling: str, allow_occlusion: bool, stripped: int | None, encoding: str | None) -> Result:
    """Test a labeling, or an outside solver's solution, against the rectangles."""
    loaded = read_instance(instance, encoding=encoding)
    answer = common.read_answer(labeling, loaded, allow_occlusion, stripped)
    result = check_labeling(loaded, answer, allow_occlusion=allow_occlusion)
    lines = [("labeling", "valid" if result.valid else f"INVALID: {counted(result.violation_count, 'violation')}")]
    for violation in result.violations[:_SHOWN_VIOLATIONS]:
        first, second = map(loaded.describe, violation.labels)
        verb = "meets" if violation.kind == "overlap" else "covers the anchor of"
        lines.append(("", f"label {first} {verb} label {second} at angle {violation.angle:.6f}"))
    lines += [("total", radians(result.total)), ("min", radians(result.min))]
    return Result(asdict(result), lines, DONE if result.valid else FAILED)


@click.command()
@click.argument("instance")
@click.option("--format", "kind", type=click.Choice(exports.FORMATS), required=True)
@click.option("-o", "--output", required=True, metavar="FILE")
@click.option("--strip", is_flag=True, help="Keep the labels alone, and shuffle them.")
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Of the shuffle.")
@common.OCCLUSION
@common.ENCODING
@reporting
def export(
    instance: str, kind: str, output: str, strip: bool, seed: int, allow_occlusion: bool, encoding: str | None
) -> Result:
    """Write a map for other solvers: its 0-1 program (lp, mps, wcnf) or its labels (csv, json)."""
    common.refuse_overwriting(output, instance)
    loaded = read_instance(instance, encoding=encoding)
    exports.export(exports.strip(loaded, seed)[0] if strip else loaded, output, kind, allow_occlusion=allow_occlusion)
    return Result(
        {"labels": len(loaded), "format": kind, "file": output}, [("labels", f"{len(loaded):,}"), ("file", output)]
    )
