"""Hand a certificate to the independent checker or, if it is of format version 1, to that version's own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import parse_json
from maxtotal.solver.files.streams import PathLike, naming, read_bytes
from maxtotal.solver.model import Instance
from maxtotal.solver.support.machine import without_collector
from maxtotal.solver.support.progress import report
from maxtotal_checker.claims import MANIFEST, confirm
from maxtotal_checker.conditions import Rejected, require
from maxtotal_checker.reading import Clause, Map, rational


@dataclass(frozen=True)
class CertificateCheck:
    """If ``valid``, the ``claim`` holds, and the optimum lies between ``lower`` and ``upper``. Else see ``reason``."""

    valid: bool
    claim: str
    lower: float | None
    upper: float | None
    reason: str | None = None


def exact_map(instance: Instance) -> Map:
    """The instance with the digits that its file would hold."""
    if instance.threshold is None or instance.gap is None:
        raise InputError("the instance has no threshold and gap, so there is nothing to certify")
    require((instance.labels[:, 2:] == [0, 1, 0, 1]).all(), "its labels are not all unit squares")
    anchors = [(rational(repr(x)), rational(repr(y))) for x, y in instance.labels[:, :2].tolist()]
    return Map(anchors, rational(repr(float(instance.threshold))), rational(repr(float(instance.gap))))


@without_collector()
def check_folder(
    folder: PathLike,
    instance: Callable[[], Instance],
    exact: Callable[[], Map],
    formula: Callable[[], list[Clause]] | None,
) -> CertificateCheck:
    """The map and the formula are read only once it is known which checker wants them, by that checker's readers."""
    data, claim = read_bytes(path := Path(folder, MANIFEST)), "none"
    try:
        with naming(path):
            manifest = parse_json(data)
    except InputError as error:
        return CertificateCheck(False, claim, None, None, str(error))
    try:
        if isinstance(manifest, dict):
            claim = str(manifest.get("claim"))
            if manifest.get("version") == 1:
                from maxtotal.reduction.certificates.version_1.checking import confirm_version_1

                require(formula is None, "a certificate of format version 1 says nothing of a formula")
                return CertificateCheck(True, claim, *confirm_version_1(instance(), manifest, folder))
        report("checking the certificate")
        return CertificateCheck(True, *confirm(exact(), Path(folder), None if formula is None else formula()))
    except Rejected as reason:
        return CertificateCheck(False, claim, None, None, str(reason))


def check_certificate(instance: Instance, folder: PathLike, *, formula: Formula | None = None) -> CertificateCheck:
    """Confirm the certificate in ``folder`` from the instance's labels, threshold and gap, with no search.

    With a ``formula``, the certificate has to speak of that one.
    """
    clauses = None if formula is None else lambda: list(formula.clauses)
    return check_folder(folder, lambda: instance, lambda: exact_map(instance), clauses)
