"""`maxtotal decode`."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

import click

from maxtotal.cli.inputs import MODEL, STRIPPED, UNIT, Reader, reading
from maxtotal.cli.phrases import listing
from maxtotal.cli.reporting import DONE, FAILED, Result, reporting
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction import assignments
from maxtotal.reduction.construction.assignments import Decoding
from maxtotal.solver.files.streams import naming
from maxtotal.solver.geometry.validity import check

_MAX_LISTED = 100
_SHOWN_LOSSES = 5


def decoding_data(decoding: Decoding) -> dict[str, Any]:
    """All false clauses and broken gadgets are counted, and the first of each are listed."""
    listed = replace(decoding, falsified=decoding.falsified[:_MAX_LISTED], broken=decoding.broken[:_MAX_LISTED])
    return asdict(listed) | {"falsified_count": len(decoding.falsified), "broken_count": len(decoding.broken)}


def decoding_lines(decoding: Decoding) -> list[tuple[str, str]]:
    lines = []
    if decoding.falsified:
        lines.append(("false", "clause " + listing(decoding.falsified, between=", ")))
    if decoding.broken:
        losses = [f"{loss.gadget} ({in_pi(loss.loss)})" for loss in decoding.broken]
        lines.append(("lost at", listing(losses, _SHOWN_LOSSES, ", ")))
    return lines


@click.command()
@click.argument("instance")
@click.argument("labeling")
@reading(STRIPPED, UNIT, MODEL)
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
        *decoding_lines(decoding),
    ]
    if not valid:
        lines.append(("labeling", "INVALID; `maxtotal check` says where"))
    return Result({**decoding_data(decoding), "total": answer.total, "valid": valid}, lines, DONE if valid else FAILED)
