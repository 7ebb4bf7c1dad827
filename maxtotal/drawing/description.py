"""A submission's description: two pages of LaTeX, as the proceedings of a competition want them.

The text is the submitter's to edit, and is written only once. What depends on the set stands in a file of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from importlib.resources import files

from maxtotal.drawing.draw import draw
from maxtotal.reduction import VERSION
from maxtotal.reduction.construction.assignments import encode
from maxtotal.reduction.construction.family_maps import map_of
from maxtotal.reduction.formulas.families import member
from maxtotal.reduction.suites.manifest import Manifest
from maxtotal.reduction.suites.submission import RINGS, formats_of
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import Instance

TEXT = "description.tex"
_FACTS = "facts.tex"
_FIGURE = "figure.tex"

_COLUMN_WIDTH = 8.2
"""Centimetres."""

_ANGLE = 0.5
"""Radians by which the figure's map is turned. Any will do at which the labels are not upright."""


def _rows(manifest: Manifest) -> Iterator[str]:
    """For each grade that the set has, each family's rings and the labels of its first instance."""
    labels = {(entry["family"], entry["size"]): entry["labels"] for entry in reversed(manifest.ordered)}
    for grade, sizes in enumerate(zip(*RINGS.values(), strict=True), 1):
        members = list(zip(RINGS, sizes, strict=True))
        if any(member in labels for member in members):
            cells = (f"{member[1]} & {labels[member]:,}" if member in labels else "&" for member in members)
            yield f"{grade} & {' & '.join(cells)} \\\\\n"


def _facts(manifest: Manifest) -> Iterator[str]:
    entries = manifest.ordered
    formats = dict.fromkeys(kind for entry in entries for kind in formats_of(entry))
    macros = {
        "version": VERSION,
        "instances": len(entries),
        "satisfiable": sum(entry["satisfiable"] for entry in entries),
        "formats": ", ".join(f"\\texttt{{{kind}}}" for kind in formats),
        "grades": "".join(_rows(manifest)),
    }
    yield "% Written by `maxtotal submission`, anew on each run.\n"
    yield from (f"\\newcommand\\set{name}{{{value}}}\n" for name, value in macros.items())


def _figure() -> str:
    """The smallest packed circuit, labeled as in its planted run. Its gadgets' names would crowd it."""
    smallest = member("packed", RINGS["packed"][0], 0, None)
    instance = map_of(smallest).instance
    labeling = encode(instance, smallest.planted or ())
    return draw(Instance(instance.labels), labeling, angle=_ANGLE, format="tex", bare=True, width=_COLUMN_WIDTH)


def write_description(manifest: Manifest) -> None:
    write_file(manifest.folder / _FACTS, _facts(manifest))
    write_file(manifest.folder / _FIGURE, _figure())
    if not (manifest.folder / TEXT).exists():
        write_file(manifest.folder / TEXT, (files(__package__) / TEXT).read_bytes())
