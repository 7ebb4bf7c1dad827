"""`maxtotal decode`."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

import click

from maxtotal.cli.inputs import STRIPPED, UNIT, Reader, reading
from maxtotal.cli.phrases import listing
from maxtotal.cli.reporting import FAILED, Result, reporting
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction import assignments
from maxtotal.reduction.construction.assignments import Decoding
from maxtotal.solver.files.streams import naming
from maxtotal.solver.geometry.validity import check

_MAX_LISTED = 100


def decoding_data(decoding: Decoding) -> dict[str, Any]:
    """All false clauses and broken gadgets are counted, and the first of each are listed."""
    listed = replace(decoding, falsified=decoding.falsified[:_MAX_LISTED], broken=decoding.broken[:_MAX_LISTED])
    return asdict(listed) | {"falsified_count": len(decoding.falsified), "broken_count": len(decoding.broken)}


def decoding_lines(decoding: Decoding) -> list[tuple[str, str]]:
    lines = [("false", "clause " + listing(decoding.falsified, between=", "))] if decoding.falsified else []
    broken = [f"{loss.gadget} ({in_pi(loss.loss)})" for loss in decoding.broken]
    return lines + [("lost at", listing(broken, 5, ", "))] * bool(broken)


@click.command()
@click.argument("instance")
@click.argument("labeling")
@reading(STRIPPED, UNIT)
@reporting
def decode(instance: str, labeling: str, read: Reader) -> Result:
    """Read the truth assignment off a labeling, or off an outside solver's solution."""
    loaded = read.map(instance)
    answer = read.labeling(labeling, loaded)
    with naming(instance):
        decoding = assignments.decode(loaded, answer)
    valid = check(loaded, answer).valid
    lines = [
        ("assignment", " ".join(map(str, decoding.assignment))),
        ("satisfies", "yes" if decoding.satisfies else "no"),
    ]
    lines += decoding_lines(decoding) + [("labeling", "INVALID; `maxtotal check` says where")] * (not valid)
    return Result({**decoding_data(decoding), "total": answer.total, "valid": valid}, lines, 0 if valid else FAILED)
