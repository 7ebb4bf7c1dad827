"""`maxtotal check`."""

from __future__ import annotations

from dataclasses import asdict

import click

from maxtotal.cli.inputs import ENCODING, MODEL, STRIPPED, UNIT, ZOOM, Reader, reading
from maxtotal.cli.options import OCCLUSION
from maxtotal.cli.phrases import counted, radians
from maxtotal.cli.reporting import DONE, FAILED, Result, reporting
from maxtotal.solver.geometry.validity import check as check_labeling

_SHOWN_VIOLATIONS = 10


@click.command()
@click.argument("instance")
@click.argument("labeling")
@OCCLUSION
@reading(ENCODING, ZOOM, STRIPPED, UNIT, MODEL)
@reporting
def check(instance: str, labeling: str, allow_occlusion: bool, read: Reader) -> Result:
    """Test a labeling, or an outside solver's solution, against the rectangles."""
    loaded = read.map(instance)
    answer = read.labeling(labeling, loaded, allow_occlusion)
    result = check_labeling(loaded, answer, allow_occlusion=allow_occlusion)
    lines = [("labeling", "valid" if result.valid else f"INVALID: {counted(result.violation_count, 'violation')}")]
    for violation in result.violations[:_SHOWN_VIOLATIONS]:
        first, second = map(loaded.describe, violation.labels)
        verb = "meets" if violation.kind == "overlap" else "covers the anchor of"
        lines.append(("", f"label {first} {verb} label {second} at angle {violation.angle:.6f}"))
    lines += [("total", radians(result.total)), ("min", radians(result.min))]
    return Result(asdict(result), lines, DONE if result.valid else FAILED)
