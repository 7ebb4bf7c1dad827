"""`maxtotal recheck`."""

from __future__ import annotations

import io
from dataclasses import asdict

import click

from maxtotal.cli.phrases import radians
from maxtotal.cli.reporting import FAILED, Result, reporting
from maxtotal.reduction.certificates.checking import check_folder
from maxtotal.reduction.certificates.verified import check_verified
from maxtotal.solver.files.maps import read_instance
from maxtotal.solver.files.streams import naming, read_packed
from maxtotal.solver.model import Instance
from maxtotal_checker.claims import EQUIVALENT
from maxtotal_checker.reading import read_formula, read_map


@click.command()
@click.argument("instance")
@click.argument("certificate")
@click.option("--formula", metavar="FORMULA", help="The DIMACS file that the certificate has to speak of.")
@click.option("--verified", is_flag=True, help="Use the checker that is proved in Coq, which `make proof` builds.")
@reporting
def recheck(instance: str, certificate: str, formula: str | None, verified: bool) -> Result:
    """Confirm the certificate in a folder with the independent checker, with no search."""
    data = read_packed(instance)
    dimacs = None if formula is None else read_packed(formula)

    def loaded() -> Instance:
        with naming(instance):
            return read_instance(io.BytesIO(data))

    if verified:
        result = check_verified(data, certificate, dimacs)
    else:
        clauses = None if dimacs is None else lambda: read_formula(dimacs)
        result = check_folder(certificate, loaded, lambda: read_map(data), clauses)
    if result.lower is None or result.upper is None:
        return Result(asdict(result), [("certificate", f"REJECTED: {result.reason}")], FAILED)
    lines = [("certificate", f"valid: {result.claim}")]
    if verified:
        lines.append(("checker", "proved in Coq"))
    if formula or result.claim == EQUIVALENT:
        lines.append(("formula", formula or "the certificate's own formula.cnf; name yours with --formula"))
    if result.threshold is not None and result.gap is not None:  # a stripped instance does not have them
        lines += [("K", radians(result.threshold)), ("gap", radians(result.gap))]
    return Result(asdict(result), [*lines, ("labeling", radians(result.lower)), ("bound", radians(result.upper))])
