"""Hand a certificate to the checker that is proved in Coq. It is a program of its own, and reads the files itself."""

from __future__ import annotations

import math
import re
import shutil
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

from maxtotal.reduction.certificates.checking import CertificateCheck, manifest_of
from maxtotal.solver.errors import InputError, Stopped
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.support.progress import report
from maxtotal_checker.claims import MANIFEST, UNSHUFFLED, radians, unshuffled
from maxtotal_checker.conditions import Rejected, reading
from maxtotal_checker.files import unpacked
from maxtotal_checker.reading import Stripped, read_map

PROGRAM = "maxtotal-verified"
BUILT = Path(__file__).resolve().parents[2] / "proof" / "bin"
"""Where `make proof` puts it, if the package runs from a checkout."""

_VALID = re.compile(
    r"valid: (?P<claim>.+)\nthreshold (?P<threshold>\S+)\ngap (?P<gap>\S+)\n"
    r"the optimum lies between (?P<lower>-?\d+) and (?P<upper>-?\d+) ticks .*\n"
)
_REJECTED = "REJECTED: "


def verified_program() -> str:
    found = shutil.which(PROGRAM, path=BUILT) or shutil.which(PROGRAM)
    if found is None:
        raise InputError(
            f"{PROGRAM} is not built. Install Coq 8.16, OCaml and Zarith (on Debian: apt-get install coq "
            "libzarith-ocaml-dev), run `make proof` in a checkout of maxtotal, and put its proof/bin on the PATH"
        )
    return found


def _map_file(instance: bytes, folder: Path, scratch: Path) -> Path:
    """For a stripped instance that is the certificate's own copy, once it is known to have the same labels."""
    if (folder / UNSHUFFLED).exists() and isinstance(found := read_map(instance), Stripped):
        unshuffled(found, folder)
        return folder / UNSHUFFLED
    return _plain_copy(instance, scratch / "the instance")


def _plain_copy(data: bytes, path: Path) -> Path:
    with reading(path.name):
        plain = unpacked(data)
    path.write_bytes(plain)
    return path


def _verdict(done: subprocess.CompletedProcess[str]) -> CertificateCheck:
    """A run that ends in neither of the program's two answers, as when memory runs out, decides nothing."""
    if done.returncode == 1 and done.stdout.startswith(_REJECTED):
        raise Rejected(done.stdout.removeprefix(_REJECTED).strip())
    valid = _VALID.fullmatch(done.stdout)
    if done.returncode != 0 or valid is None:
        raise Stopped(f"{PROGRAM} gave no answer (exit status {done.returncode}) {done.stderr[-200:]}".strip())
    return CertificateCheck(
        valid=True,
        claim=valid["claim"],
        lower=radians(int(valid["lower"]), -math.inf),
        upper=radians(int(valid["upper"]), math.inf),
        threshold=float(Fraction(valid["threshold"])),
        gap=float(Fraction(valid["gap"])),
    )


def check_verified(instance: bytes, folder: PathLike, formula: bytes | None) -> CertificateCheck:
    """The instance and the formula are the bytes of their files, which may be compressed."""
    program = verified_program()
    folder = Path(folder).absolute()
    claim = "none"
    try:
        manifest = manifest_of(folder / MANIFEST)
        claim = str(manifest.get("claim"))
        if manifest.get("version") == 1:
            raise InputError("--verified needs a certificate of format version 2; run `verify --certificate` again")
        report("checking the certificate")
        with tempfile.TemporaryDirectory() as name:
            command: list[PathLike] = [program, _map_file(instance, folder, Path(name)), folder]
            if formula is not None:
                command.append(_plain_copy(formula, Path(name, "the formula")))
            return _verdict(subprocess.run(command, capture_output=True, text=True, errors="replace", check=False))
    except Rejected as reason:
        return CertificateCheck(False, claim, None, None, str(reason))
