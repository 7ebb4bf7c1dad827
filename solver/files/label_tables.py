"""Maps and ranges as tables."""

from __future__ import annotations

import math
import warnings

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.projection import TEXT_HEIGHT, project, text_size, warn_of_mixed_units
from maxtotal.solver.files.spreadsheets import Table, decode, numbers, split, table_text, unguarded, word
from maxtotal.solver.model import MAX_MAGNITUDE, Floats, Instance, Labeling

NAME_COLUMNS = ("name", "label", "title", "city", "place")
"""Where a label's text may stand, the likeliest first."""

_POSITION, _GLOBE = ("x", "y"), ("longitude", "latitude")
_SIZE, _SIDES = ("width", "height"), ("left", "right", "bottom", "top")

_ROWS = {0.0: ("lower", "bottom", "south", "s", "b", "l"), 1.0: ("upper", "top", "north", "n", "t", "u")}
_COLUMNS = {0.0: ("left", "west", "w", "l"), 1.0: ("right", "east", "e", "r")}
_ANCHORS = {
    **{row + column: (u, v) for v, rows in _ROWS.items() for u, columns in _COLUMNS.items()
       for row in rows for column in columns},
    **{"": (0.0, 0.0), "center": (0.5, 0.5), "centre": (0.5, 0.5)},
}  # fmt: skip


def sides(name: str, width: float | None, height: float | None, corner: object) -> list[float]:
    """The distances from the anchor to the four sides. What is missing of the size comes from the name."""
    if word(str(corner)) not in _ANCHORS:
        raise InputError(f"{corner!r} is none of lower-left, lower-right, upper-left, upper-right, center")
    if width is None or height is None:
        fitting = text_size(name, height / max(1, len(name.splitlines())) if height else TEXT_HEIGHT)
        width, height = width or fitting[0], height or fitting[1]
    if not width:
        raise InputError("the label has neither a width nor a name to take one from")
    u, v = _ANCHORS[word(str(corner))]
    return [u * width, (1 - u) * width, v * height, (1 - v) * height]


def _measures(table: Table, position: tuple[str, ...]) -> tuple[Floats, bool]:
    """Each row's position, and its sides (true) or its size."""
    has = set(table.header[1]).issuperset
    # Among pixels a missing size can be filled in. In the table's own units, one that others have cannot.
    lenient = position == _GLOBE or not has(_SIZE)
    size = _SIDES if has(_SIDES) else _SIZE
    names = position + size
    values = numbers(table, position, _SIZE) if size == _SIZE and lenient else numbers(table, names)
    bad = np.abs(values) >= MAX_MAGNITUDE
    bad[:, 2:] |= values[:, 2:] <= 0 if size == _SIZE else values[:, 2:] < 0
    for row, column in np.argwhere(bad)[:1].tolist():
        name = names[column]
        raise InputError(
            f"row {table.rows[row][0]}, column {name}: {table.texts(name)[row]!r} is not a possible {name}"
        )
    return values, size == _SIDES


def _ends_in_sums(values: Floats, last_name: str) -> bool:
    """Two columns alone can add up by chance. Then the row must also have no name, or say what it is."""
    known = values[:, ~np.isnan(values).any(axis=0)]
    plausible = known.shape[1] > 2 or word(last_name) in ("", "total", "sum", "totals", "grandtotal")
    return plausible and len(known) > 2 and bool(np.isclose(known[:-1].sum(axis=0), known[-1], 1e-4, 0).all())


def parse_table(data: bytes, encoding: str | None, zoom: float | None) -> Instance:
    """A map from a position in each row, and a size, four sides, or a name. With a zoom, positions are degrees."""
    plane = [_POSITION + _SIZE, _POSITION + _SIDES]
    named = [(*_POSITION, name) for name in NAME_COLUMNS]
    layouts = [*plane, _GLOBE, *named] if zoom is None else [_GLOBE, *plane, *named]
    table = split(decode(data, encoding), layouts, "an instance file")
    position, words = table.layout[:2], table.header[1]
    if table.layout in named and zoom is None:
        for group in (_SIZE, _SIDES):
            if any(name in words for name in group):
                raise InputError(f"no header has {', '.join(name for name in group if name not in words)}")
    values, by_sides = _measures(table, position)
    # A table with its own sizes in its own units has always had its names from the column `name` alone.
    known = NAME_COLUMNS[:1] if table.layout in plane and zoom is None else NAME_COLUMNS
    column = next((name for name in known if name in words), None)
    names = [unguarded(text) for text in table.texts(column or "name")]
    if _ends_in_sums(values, names[-1] if names else ""):
        warnings.warn(f"ignored row {table.rows[-1][0]}, which holds the sums of the rows above", stacklevel=2)
        values, names = values[:-1], names[:-1]
    labels = values
    if not by_sides:
        found = []
        for (number, _), size, name, corner in zip(
            table.rows, values[:, 2:].tolist(), names, table.texts("anchor"), strict=False
        ):
            width, height = (None if math.isnan(value) else value for value in size)
            try:
                found.append(sides(name, width, height, corner))
            except InputError as error:
                where = "width" if word(corner) in _ANCHORS else "anchor"
                raise InputError(f"row {number}, column {where}: {error}") from None
        labels = np.hstack([values[:, :2], np.reshape(found, (-1, 4))])
    if position == _GLOBE or zoom is not None:
        return Instance(project(labels, zoom, lambda row: f"row {table.rows[row][0]}"), names if column else None)
    instance = Instance(labels, names if column else None)
    warn_of_mixed_units(instance.labels)
    return instance


def parse_ranges(text: str, instance: Instance) -> Labeling:
    """A labeling from the columns label, start and length, as `ranges_table` writes them. The rows may be sorted."""
    layout = ("label", "start", "length")
    values = numbers(split(text, [layout], "a labeling file"), layout)
    values = values[np.argsort(values[:, 0])]
    if values[:, 0].tolist() != list(range(len(values))):
        raise InputError(f"column label must number the rows from 0 to {len(values) - 1}")
    return Labeling(values[:, 1:], instance)


def labels_table(instance: Instance) -> str:
    """The labels as CSV that `parse_table` reads back exactly."""
    return table_text(_POSITION + _SIDES, instance.labels.tolist(), instance.names, ",")


def ranges_table(labeling: Labeling, delimiter: str) -> str:
    """A row for each label with its active range, in radians and in degrees."""
    rows = (
        [label, start, length, math.degrees(start), math.degrees(length)]
        for label, (start, length) in enumerate(labeling.ranges.tolist())
    )
    names = labeling.instance.names if labeling.instance else None
    return table_text(("label", "start", "length", "start_degrees", "length_degrees"), rows, names, delimiter)
