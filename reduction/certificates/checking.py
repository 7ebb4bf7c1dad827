"""Hand a certificate to the independent checker or, if it is of format version 1, to that version's own."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import parse_json
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.model import Instance
from maxtotal.solver.support.machine import without_collector
from maxtotal.solver.support.progress import report
from maxtotal_checker.claims import MANIFEST, UNSHUFFLED, confirm
from maxtotal_checker.conditions import Rejected, reading, require
from maxtotal_checker.files import rational, stored
from maxtotal_checker.reading import Clause, Map, Point, Stripped


@dataclass(frozen=True)
class CertificateCheck:
    """If ``valid``, the ``claim`` holds, and the optimum lies between ``lower`` and ``upper``. Else see ``reason``.

    A valid claim speaks of this ``threshold`` and ``gap``. For a stripped instance, they come from the certificate.
    """

    valid: bool
    claim: str
    lower: float | None
    upper: float | None
    reason: str | None = None
    threshold: float | None = None
    gap: float | None = None


def threshold_and_gap(instance: Instance) -> tuple[float, float]:
    if instance.threshold is None or instance.gap is None:
        raise InputError("the instance has no threshold and gap, so there is nothing to certify")
    return float(instance.threshold), float(instance.gap)


def _exact_anchors(instance: Instance) -> list[Point]:
    require((instance.labels[:, 2:] == [0, 1, 0, 1]).all(), "its labels are not all unit squares")
    return [(rational(repr(x)), rational(repr(y))) for x, y in instance.labels[:, :2].tolist()]


def exact_map(instance: Instance) -> Map:
    """The instance with the digits that its file would hold."""
    threshold, gap = threshold_and_gap(instance)
    return Map(_exact_anchors(instance), rational(repr(threshold)), rational(repr(gap)))


def manifest_of(path: Path) -> dict[str, Any]:
    """Enough to tell the version and the claim. To name a folder that has no manifest is a mistake, and no forgery."""
    if not os.path.isfile(path):
        raise InputError(f"{path}: there is no such file, so the folder holds no certificate")
    with reading(MANIFEST):
        try:
            found = parse_json(stored(path))
        except InputError as error:
            raise Rejected(str(error)) from None
    return found if isinstance(found, dict) else {}


@without_collector()
def check_folder(
    folder: PathLike,
    instance: Callable[[], Instance],
    exact: Callable[[], Map | Stripped],
    formula: Callable[[], list[Clause]] | None,
) -> CertificateCheck:
    """The map and the formula are read only once it is known which checker wants them, by that checker's readers."""
    claim = "none"
    try:
        manifest = manifest_of(Path(folder, MANIFEST))
        claim = str(manifest.get("claim"))
        if manifest.get("version") == 1:
            from maxtotal.reduction.certificates.version_1.checking import confirm_version_1

            require(formula is None, "a certificate of format version 1 says nothing of a formula")
            loaded = instance()
            threshold, gap = threshold_and_gap(loaded)
            lower, upper = confirm_version_1(loaded, threshold, gap, manifest, folder)
            return CertificateCheck(True, claim, lower, upper, threshold=threshold, gap=gap)
        report("checking the certificate")
        verdict = confirm(exact(), Path(folder), None if formula is None else formula())
        return CertificateCheck(valid=True, **verdict._asdict())
    except Rejected as reason:
        return CertificateCheck(False, claim, None, None, str(reason))


def check_certificate(instance: Instance, folder: PathLike, *, formula: Formula | None = None) -> CertificateCheck:
    """Confirm the certificate in ``folder`` from the instance's labels, threshold and gap, with no search.

    With a ``formula``, the certificate has to speak of that one. A stripped instance needs a certificate that was
    written with ``stripped=True``.
    """

    def exact() -> Map | Stripped:
        is_stripped = instance.threshold is None and instance.gap is None
        if is_stripped and Path(folder, UNSHUFFLED).exists():
            return Stripped(_exact_anchors(instance))
        return exact_map(instance)

    clauses = None if formula is None else lambda: list(formula.clauses)
    return check_folder(folder, lambda: instance, exact, clauses)
