"""`maxtotal decode`."""

from __future__ import annotations

from dataclasses import asdict

import click

from maxtotal.cli.inputs import read_answer
from maxtotal.cli.options import (
    STRIPPED,
)
from maxtotal.cli.phrases import listing
from maxtotal.cli.reporting import FAILED, Result, reporting
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction import assignments
from maxtotal.reduction.construction.assignments import Decoding
from maxtotal.solver.files.json_documents import naming, read_instance
from maxtotal.solver.geometry.validity import check


def decoding_lines(decoding: Decoding) -> list[tuple[str, str]]:
    lines = [("false", "clause " + listing(decoding.falsified, between=", "))] if decoding.falsified else []
    broken = [f"{loss.gadget} ({in_pi(loss.loss)})" for loss in decoding.broken]
    return lines + [("lost at", listing(broken, 5, ", "))] * bool(broken)


@click.command()
@click.argument("instance")
@click.argument("labeling")
@STRIPPED
@reporting
def decode(instance: str, labeling: str, stripped: int | None) -> Result:
    """Read the truth assignment off a labeling, or off an outside solver's solution."""
    loaded = read_instance(instance)
    answer = read_answer(labeling, loaded, False, stripped)
    with naming(instance):
        decoding = assignments.decode(loaded, answer)
    valid = check(loaded, answer).valid
    lines = [
        ("assignment", " ".join(map(str, decoding.assignment))),
        ("satisfies", "yes" if decoding.satisfies else "no"),
    ]
    lines += decoding_lines(decoding) + [("labeling", "INVALID; `maxtotal check` says where")] * (not valid)
    return Result({**asdict(decoding), "total": answer.total, "valid": valid}, lines, 0 if valid else FAILED)
