"""`maxtotal recheck`."""

from __future__ import annotations

from dataclasses import asdict

import click

from maxtotal.cli.phrases import radians
from maxtotal.cli.reporting import FAILED, Result, reporting
from maxtotal.reduction.verification.certificate import check_certificate
from maxtotal.solver.files.maps import read_instance


@click.command()
@click.argument("instance")
@click.argument("certificate")
@reporting
def recheck(instance: str, certificate: str) -> Result:
    """Confirm the certificate in a folder from the instance alone, with no search."""
    result = check_certificate(read_instance(instance), certificate)
    if result.lower is None or result.upper is None:
        return Result(asdict(result), [("certificate", f"REJECTED: {result.reason}")], FAILED)
    lines = [
        ("certificate", f"valid: {result.claim}"),
        ("labeling", radians(result.lower)),
        ("bound", radians(result.upper)),
    ]
    return Result(asdict(result), lines)
