"""Maps and ranges as tables."""

from __future__ import annotations

import math
import warnings

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.label_sizes import NAME_COLUMNS, are_label_sizes, has_unit, sides, warn_of_ground_sizes
from maxtotal.solver.files.places import map_of_places
from maxtotal.solver.files.projection import warn_of_mixed_units
from maxtotal.solver.files.spreadsheets import Table, decode, numbers, split, table_text, unguarded, word
from maxtotal.solver.model import MAX_MAGNITUDE, Floats, Instance, Labeling

_POSITION = ("x", "y")
_GLOBE = ("longitude", "latitude")
_SIZE = ("width", "height")
_SIDES = ("left", "right", "bottom", "top")

_MEASURED = [_POSITION + _SIZE, _POSITION + _SIDES]
_NAMED = [(*_POSITION, name) for name in NAME_COLUMNS]

_NAMES_OF_SUMS = ("", "total", "sum", "totals", "grandtotal")


def _names(table: Table, columns: tuple[str, ...]) -> list[str] | None:
    """The texts in the first of these columns that the table has."""
    for column in columns:
        if table.has(column):
            return [unguarded(text) for text in table.texts(column)]
    return None


def _ends_in_sums(values: Floats, last_name: str) -> bool:
    """Two columns alone can add up by chance. Then the row must also have no name, or say what it is."""
    known = values[:, ~np.isnan(values).any(axis=0)]
    rows, columns = known.shape
    if rows < 3 or columns < 2:
        return False
    if columns == 2 and word(last_name) not in _NAMES_OF_SUMS:
        return False
    return bool(np.isclose(known[:-1].sum(axis=0), known[-1], rtol=1e-4, atol=0).all())


def _without_sums(table: Table, values: Floats, name_columns: tuple[str, ...]) -> tuple[Table, Floats]:
    names = _names(table, name_columns) or [""]
    if not _ends_in_sums(values, names[-1]):
        return table, values
    warnings.warn(f"ignored row {table.rows[-1][0]}, which holds the sums of the rows above", stacklevel=2)
    return table._replace(rows=table.rows[:-1]), values[:-1]


def _require_possible(table: Table, values: Floats, columns: tuple[str, ...]) -> None:
    """A side may be 0, and a size may not."""
    impossible = np.abs(values) >= MAX_MAGNITUDE
    lengths = values[:, 2:]
    impossible[:, 2:] |= (lengths <= 0) if columns[2:] == _SIZE else (lengths < 0)
    if impossible.any():
        row, place = np.argwhere(impossible)[0]
        column = columns[place]
        text = table.texts(column)[row]
        raise InputError(f"row {table.rows[row][0]}, column {column}: {text!r} is not a possible {column}")


def _labels(table: Table, values: Floats, columns: tuple[str, ...], names: list[str] | None) -> Floats:
    """Each row's position and four sides, from the ``values`` in its ``columns``."""
    _require_possible(table, values, columns)
    if columns[2:] == _SIDES:
        return values
    found = []
    for row, (size, corner) in enumerate(zip(values[:, 2:].tolist(), table.texts("anchor"), strict=True)):
        try:
            found.append(sides(names[row] if names else "", size, corner))
        except InputError as error:
            raise InputError(f"row {table.rows[row][0]}, column anchor: {error}") from None
    return np.hstack([values[:, :2], np.reshape(found, (-1, 4))])


def _plane_map(table: Table) -> Instance:
    """In the table's own units, a size that other rows have cannot be filled in. So all rows give one, or none."""
    if table.layout in _NAMED:
        for group in (_SIZE, _SIDES):
            if any(map(table.has, group)):
                raise InputError(f"no header has {', '.join(name for name in group if not table.has(name))}")
    columns = _POSITION + (_SIDES if table.has(*_SIDES) else _SIZE)
    values = numbers(table, columns, optional=_SIZE if table.layout in _NAMED else ())
    # A table that gives its own sizes needs no names, so a column such as `label` may mean anything there.
    name_columns = NAME_COLUMNS if table.layout in _NAMED else NAME_COLUMNS[:1]
    table, values = _without_sums(table, values, name_columns)
    names = _names(table, name_columns)
    labels = _labels(table, values, columns, names)
    unmeasured = np.flatnonzero(np.isnan(labels).any(axis=1))
    if len(unmeasured):
        number, _ = table.rows[unmeasured[0]]
        raise InputError(f"row {number}, column width: the label has neither a width nor a name to take one from")
    instance = Instance(labels, names)
    warn_of_mixed_units(instance.labels)
    return instance


def _without_ground_sizes(table: Table) -> Table:
    """The table, less its width and height if one of them has a unit such as metres."""
    for column in _SIZE:
        for (number, _), text in zip(table.rows, table.texts(column), strict=True):
            if has_unit(text):
                warn_of_ground_sizes(f"row {number}", f"the {column} {text!r}")
                return table.without(_SIZE)
    return table


def _globe_map(table: Table, zoom: float | None) -> Instance:
    """Sizes are pixels here, so any that is missing can come from the name."""
    position = table.layout[:2]
    by_sides = table.has(*_SIDES)
    if not by_sides:
        table = _without_ground_sizes(table)
    columns = position + (_SIDES if by_sides else _SIZE)
    values = numbers(table, columns, optional=position + _SIZE, ungrouped=position)
    table, values = _without_sums(table, values, NAME_COLUMNS)
    names = _names(table, NAME_COLUMNS)
    wheres = [f"row {number}" for number, _ in table.rows]
    if names and not by_sides and not are_label_sizes(names, values[:, 2:].tolist(), wheres):
        values[:, 2:] = math.nan
    return map_of_places(_labels(table, values, columns, names), names, wheres, zoom)


def parse_table(data: bytes, encoding: str | None, zoom: float | None) -> Instance:
    """A map from a position in each row, and a size, four sides, or a name. With a zoom, positions are degrees."""
    layouts = [*_MEASURED, _GLOBE, *_NAMED] if zoom is None else [_GLOBE, *_MEASURED, *_NAMED]
    table = split(decode(data, encoding), layouts, "an instance file")
    if zoom is None and table.layout != _GLOBE:
        return _plane_map(table)
    return _globe_map(table, zoom)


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
