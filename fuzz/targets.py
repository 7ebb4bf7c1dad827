"""What the fuzzer tries. Any exception that leaves `run` is a finding: a traceback, or an oracle's objection.

The first byte of an input chooses the target, and the rest is the file that the target reads.
"""

from __future__ import annotations

import io
import re
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import maxtotal
from maxtotal import InputError
from maxtotal.reduction.certificates.checking import check_folder
from maxtotal.reduction.certificates.version_1.checking import LABELING, PROOF
from maxtotal.solver.files.json_documents import parse_json
from maxtotal_checker import claims
from maxtotal_checker.conditions import Rejected
from maxtotal_checker.reading import read_formula, read_map
from tests.checker.cases import GIVEN, INSTANCE
from tests.checker.truth import falsehoods, is_satisfiable

CADICAL = shutil.which("cadical")
_CADICALS_ANSWERS = {10: True, 20: False}
"""By its exit code. With any other, it has refused the file."""

_MOST_VARIABLES = 1000
"""CaDiCaL reserves memory for each variable up to the greatest."""

_OWN_FILES = (
    *(claims.MANIFEST, claims.FORMULA, claims.FORWARD, claims.BACKWARD, claims.REFUTATION, claims.UNSHUFFLED),
    *(LABELING, PROOF),
)
_NAMES = (INSTANCE, GIVEN, *_OWN_FILES)
_HEADING = re.compile(rb"\n@([a-j])@")
"""A certificate, its map and its formula are one input. Each file follows a heading with its letter."""

THREE_LABELS = maxtotal.Instance([[1.3 * k, 0, 0, 1, 0, 1] for k in range(3)])
"""The map whose labelings and solutions are read. Its model has 19 variables."""


class Finding(Exception):
    """The product gave a wrong answer."""


def _cadicals_answer(data: bytes) -> bool | None:
    if CADICAL is None or b"cnf" not in data:
        return None
    done = subprocess.run([CADICAL, "-q", "-n"], input=data, capture_output=True)
    return _CADICALS_ANSWERS.get(done.returncode)


def formula(data: bytes) -> None:
    """The checker reads a formula as the product does, or refuses it. The product does the same towards CaDiCaL."""
    checkers = None
    with suppress(Rejected):
        checkers = read_formula(data)
    try:
        products = list(maxtotal.read_dimacs(io.BytesIO(data), max_formula=_MOST_VARIABLES).clauses)
    except InputError as error:
        if checkers is not None and "--max-formula" not in str(error):
            raise Finding(f"the checker reads {checkers}, and the product says: {error}") from None
        return
    if checkers not in (None, products):
        raise Finding(f"the checker reads {checkers}, and the product {products}")
    if _cadicals_answer(data) not in (None, is_satisfiable(products)):
        raise Finding(f"the product reads {products}, and CaDiCaL gives the other answer")


def joined(files: dict[str, bytes]) -> bytes:
    return b"".join(b"\n@%c@%b" % (ord("a") + _NAMES.index(name), content) for name, content in files.items())


def _split(data: bytes) -> dict[str, bytes]:
    _, *pieces = _HEADING.split(data)
    names = (_NAMES[ord(letter) - ord("a")] for letter in pieces[::2])
    return dict(zip(names, pieces[1::2], strict=True))


def certificate(data: bytes) -> str | None:
    """Whatever `recheck` confirms is true of the map and the formula as the product reads them. Returns the claim."""
    files = _split(data)
    stored_map = files.get(INSTANCE, b"")

    def instance() -> maxtotal.Instance:
        return maxtotal.read_instance(io.BytesIO(stored_map))

    given = (lambda: read_formula(files[GIVEN])) if GIVEN in files else None
    with tempfile.TemporaryDirectory() as folder:
        for name in files.keys() & set(_OWN_FILES):
            Path(folder, name).write_bytes(files[name])
        verdict = check_folder(folder, instance, lambda: read_map(stored_map), given)
    if not verdict.valid:
        return None
    clauses = None
    is_version_1 = parse_json(files[claims.MANIFEST])["version"] == 1
    if not is_version_1:
        clauses = maxtotal.read_dimacs(io.BytesIO(files.get(GIVEN, files[claims.FORMULA]))).clauses
    if wrong := falsehoods(verdict, instance().labels.tolist(), clauses):
        raise Finding(f"{verdict}, but {wrong}")
    return verdict.claim


def a_map(data: bytes) -> None:
    """Where the checker and the product both read a map, they find the same anchors."""
    exact = None
    with suppress(Rejected):
        exact = read_map(data)
    anchors = maxtotal.read_instance(io.BytesIO(data)).labels[:, :2].tolist()
    if exact is not None and [[int(one.p) / int(one.q) for one in anchor] for anchor in exact.anchors] != anchors:
        raise Finding(f"the checker reads {exact.anchors}, and the product {anchors}")


def places(data: bytes) -> None:
    maxtotal.read_instance(io.BytesIO(data), zoom=11)


def labeling(data: bytes) -> None:
    maxtotal.check(THREE_LABELS, maxtotal.read_labeling(io.BytesIO(data), THREE_LABELS))


def solution(data: bytes) -> None:
    maxtotal.check(THREE_LABELS, maxtotal.read_solution(io.BytesIO(data), THREE_LABELS))


TARGETS: tuple[Callable[[bytes], object], ...] = (certificate, formula, a_map, places, labeling, solution)


def addressed(target: Callable[[bytes], object], content: bytes) -> bytes:
    """The input that gives this content to this target."""
    return bytes([TARGETS.index(target)]) + content


def run(data: bytes) -> object:
    """To refuse bad input with a message is no finding, and neither is a warning."""
    if not data or data[0] >= len(TARGETS):
        return None
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return TARGETS[data[0]](data[1:])
    return None
