"""The set that is meant for a competition: a suite of fixed grades, with its checksums and a table of its contents."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from maxtotal.reduction.suites.manifest import MANIFEST, REPAIR, Entry, Manifest, checksum
from maxtotal.reduction.suites.recipes import Recipe, answers_to_ask, recipe
from maxtotal.reduction.suites.suite import Settings, write_suite
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import MODEL_FORMATS
from maxtotal.solver.files.spreadsheets import table_text
from maxtotal.solver.files.streams import PathLike, read_bytes
from maxtotal.solver.files.whole_files import write_file

RINGS = {
    "matching": (3, 4, 5, 6, 8, 12, 16, 24, 32, 48),
    "xor": (2, 3, 4, 5, 6, 7, 8, 9, 10, 11),
    "packed": (2, 3, 4, 6, 9, 12, 18, 24, 32, 47),
}
"""Each family's size at each grade. The low grades lie close together, since general solvers get no further.

A published file's name stands for its content, so a grade may be added here, but none may change.
"""

GRADE_COUNT = 10

SETTINGS = Settings(style="bent", stripped=True, model="ranges")

CHECKSUMS = "SHA256SUMS"
CONTENTS = "contents.csv"

_COLUMNS = "file", "family", "rings", "seed", "labels", "satisfiable", "threshold", "unpacked_sha256"


def _name(family: str, rings: int, seed: int, satisfiable: bool) -> str:
    """It makes sense among other people's benchmarks too."""
    return f"maxtotal-{family}-rings{rings}-{'sat' if satisfiable else 'unsat'}-seed{seed}"


def graded(family: str, rings: int, seed: int, asked: bool | None) -> Recipe:
    return recipe(family, rings, seed, asked)._replace(name=_name(family, rings, seed, asked is not False))


def _recipes(grades: int, seeds: int) -> list[Recipe]:
    return [
        graded(family, rings[grade], seed, asked)
        for grade in range(grades)
        for family, rings in RINGS.items()
        for asked in answers_to_ask(family)
        for seed in range(seeds)
    ]


def formats_of(entry: Entry) -> list[str]:
    return [kind for kind in MODEL_FORMATS if kind in entry]


def _threshold(entry: Entry, kind: str) -> float:
    """The value of the file's own objective that a solution reaches just if the formula is satisfiable."""
    in_integers = entry.get("threshold_cost", {}) | entry.get("threshold_weight", {})
    if kind in in_integers:
        return in_integers[kind]
    return -round(entry["threshold"] - entry["gap"] / 2, 3)  # LP and MPS minimise the negated total


def _contents(manifest: Manifest) -> Iterator[list[Any]]:
    """A row for each export. Its checksum is taken unpacked, since two builds of zlib may pack it differently."""
    for entry in manifest.ordered:
        facts = [entry[key] for key in ("family", "size", "seed", "labels")]
        for kind in formats_of(entry):
            digest = hashlib.sha256(read_bytes(manifest.folder / entry[kind])).hexdigest()
            yield [entry[kind], *facts, "yes" if entry["satisfiable"] else "no", _threshold(entry, kind), digest]


def _data_files(manifest: Manifest) -> Iterator[tuple[str, str | None]]:
    """Each one's name, and its checksum from when it was written."""
    for entry in manifest.ordered:
        yield entry["instance"], entry["sha256"]
        for key in ("formula", *formats_of(entry)):
            yield entry[key], entry.get(f"{key}_sha256")
        if "certificate" in entry:
            for part in SETTINGS.certificate_files:
                yield f"{entry['certificate']}/{part}", entry.get(f"{part}_sha256")


def _checksum_lines(manifest: Manifest) -> Iterator[str]:
    """For ``sha256sum --check``."""
    lists = [(name, checksum(manifest.folder / name)) for name in (MANIFEST, CONTENTS)]
    for name, sha256 in (*_data_files(manifest), *lists):
        yield f"{sha256}  {name}\n"


def _require_only_graded(manifest: Manifest) -> None:
    """`maxtotal suite` could write into the same folder. The description would not be true of its instances."""
    for name, entry in manifest.entries.items():
        family, rings = entry["family"], entry["size"]
        if rings not in RINGS.get(family, ()) or name != _name(family, rings, entry["seed"], entry["satisfiable"]):
            raise InputError(f"{manifest.folder / MANIFEST}: {name} is no part of the set; use another folder")


def _require_whole(manifest: Manifest) -> None:
    """This run has mended what it was asked for. The files of earlier runs are listed too, so they must be whole."""
    for name, sha256 in _data_files(manifest):
        if sha256 is None or checksum(manifest.folder / name) != sha256:
            raise InputError(f"{manifest.folder / name}: it is missing or damaged; {REPAIR}")


def write_submission(
    folder: PathLike, *, formats: Sequence[str], grades: int = GRADE_COUNT, seeds: int = 1, **options: Any
) -> tuple[Manifest, int]:
    """As `write_suite`, which takes the further ``options``. The two lists cover what earlier runs wrote too."""
    _require_only_graded(Manifest.resumed(Path(folder), SETTINGS.stored()))
    manifest, new = write_suite(folder, SETTINGS, _recipes(grades, seeds), formats=formats, **options)
    _require_whole(manifest)
    write_file(manifest.folder / CONTENTS, table_text(_COLUMNS, _contents(manifest), None, ","))
    write_file(manifest.folder / CHECKSUMS, _checksum_lines(manifest))
    return manifest, new
