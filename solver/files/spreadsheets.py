"""Maps and ranges as CSV or TSV, the way that spreadsheets save and open them."""

from __future__ import annotations

import csv
import io
import math
import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import islice

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.streams import marked_encoding
from maxtotal.solver.model import MAX_MAGNITUDE, Instance, Labeling

_POSITION = ("x", "y")
_SIZE = ("width", "height")
_SIDES = ("left", "right", "bottom", "top")
_ALIASES = {"anchorcorner": "anchor", "corner": "anchor"}
_HEADER_ROWS = 50
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "\n")

_ROWS = {0.0: ("lower", "bottom", "south", "s", "b", "l"), 1.0: ("upper", "top", "north", "n", "t", "u")}
_COLUMNS = {0.0: ("left", "west", "w", "l"), 1.0: ("right", "east", "e", "r")}
_ANCHORS = {
    **{row + column: (u, v) for v, rows in _ROWS.items() for u, columns in _COLUMNS.items()
       for row in rows for column in columns},
    **{"": (0.0, 0.0), "center": (0.5, 0.5), "centre": (0.5, 0.5)},
}  # fmt: skip

_GROUPING = r"[ \u00a0\u202f'’]"
_READINGS = {
    decimal: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}(({_GROUPING}|{re.escape(group)})\d{{3}})+|(?={re.escape(decimal)}\d))"
        rf"({re.escape(decimal)}\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for decimal, group in ((".", ","), (",", "."))
}

Row = tuple[int, list[str]]


def _word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell).lower()


def _decode(data: bytes, encoding: str | None) -> str:
    """Legacy code pages do not mark themselves and a guess would garble names, so the user has to name them."""
    encoding = marked_encoding(data) or encoding or "utf-8"
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"{encoding!r} is not a known text encoding") from None
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"row {row}: the text is not {encoding}; name its encoding with --encoding, such as cp1252 or shift_jis"
        ) from None


def _split(text: str, layouts: list[tuple[str, ...]], wanted: str) -> tuple[str, dict[str, int], list[Row]]:
    """The delimiter, each known column's place, and the filled rows below the header."""
    closest = list(layouts[0])
    for delimiter in ",;\t|":
        lines = io.StringIO(text, newline="")
        # A title may hold any quotes. Below the header, a stray one would swallow rows.
        head, body = (csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=s) for s in (False, True))
        try:
            for number, cells in enumerate(islice(head, _HEADER_ROWS), 1):
                words = [_ALIASES.get(_word(cell), _word(cell)) for cell in cells]
                missing = min(([name for name in layout if name not in words] for layout in layouts), key=len)
                closest = min(closest, missing, key=len)
                if not missing:
                    header = _columns(words, number, {"name", "anchor"}.union(*layouts))
                    filled = ((n, row) for n, row in enumerate(body, number + 1) if any(map(str.strip, row)))
                    return delimiter, header, [_padded(n, row, len(cells)) for n, row in filled]
        except csv.Error as error:
            if body.line_num:
                line = head.line_num + body.line_num
                raise InputError(f"line {line}: a quoted value is malformed ({error})") from None
    raise InputError(
        f"neither {wanted} nor a table with columns {', '.join(layouts[0])}: no header has {', '.join(closest)}"
    )


def _padded(number: int, cells: list[str], width: int) -> Row:
    if any(map(str.strip, cells[width:])):
        raise InputError(f"row {number}, column {width + 1}: a value beyond the header's {width} columns")
    return number, cells + [""] * (width - len(cells))


def _columns(words: list[str], row: int, names: set[str]) -> dict[str, int]:
    known = [word for word in words if word in names]
    for word in known:
        if known.count(word) > 1:
            raise InputError(f"row {row}: there are two columns for {word}")
    return {word: words.index(word) for word in known}


def _numbers(rows: list[Row], columns: dict[str, int], delimiter: str) -> list[list[float]]:
    """Read all numeric cells with one decimal mark: the one that the table itself leaves no doubt about."""
    cells = [(n, name, row[place].strip().replace("−", "-")) for n, row in rows for name, place in columns.items()]
    proof: dict[str, tuple[int, str, str]] = {}
    doubtful = None
    for cell in cells:
        row, column, text = cell
        marks = [mark for mark, pattern in _READINGS.items() if pattern.fullmatch(text)]
        if not marks:
            raise InputError(f"row {row}, column {column}: " + (f"{text!r} is not a number" if text else "no value"))
        if len(marks) == 1:
            proof.setdefault(marks[0], cell)
        elif "," in text or ("." in text and delimiter == ";"):
            doubtful = doubtful or cell
    if len(proof) == 2:
        (row, column, text), (other_row, _, other) = sorted(proof.values(), reverse=True)
        raise InputError(
            f"row {row}, column {column}: {text!r} has another decimal mark than {other!r} in row {other_row}"
        )
    if doubtful and not proof:
        row, column, text = doubtful
        raise InputError(
            f"row {row}, column {column}: {text!r} may hold a decimal mark or a thousands separator; "
            "save without separators, or with another number of decimals"
        )
    decimal = next(iter(proof), ".")
    values = [float(re.sub(rf"[^\d{decimal}eE+-]", "", text).replace(",", ".")) for _, _, text in cells]
    for (row, column, text), value in zip(cells, values, strict=True):
        if abs(value) >= MAX_MAGNITUDE or (column in _SIZE and value <= 0) or (column in _SIDES and value < 0):
            raise InputError(f"row {row}, column {column}: {text!r} is not a possible {column}")
    return [values[first : first + len(columns)] for first in range(0, len(values), len(columns))]


def parse_table(data: bytes, encoding: str | None) -> Instance:
    """A map from columns x, y, width, height and optionally name and anchor, or x, y, left, right, bottom, top."""
    layouts = [_POSITION + _SIZE, _POSITION + _SIDES]
    delimiter, columns, rows = _split(_decode(data, encoding), layouts, "an instance file")
    by_sides = all(side in columns for side in _SIDES)
    numeric = _POSITION + (_SIDES if by_sides else _SIZE)
    labels = _numbers(rows, {name: columns[name] for name in numeric}, delimiter)
    if len(labels) > 2 and all(
        math.isclose(sum(column[:-1]), column[-1], rel_tol=1e-4) for column in zip(*labels, strict=True)
    ):
        warnings.warn(f"ignored row {rows[-1][0]}, which holds the sums of the rows above", stacklevel=2)
        del labels[-1], rows[-1]
    if not by_sides:
        for label, (number, cells) in zip(labels, rows, strict=True):
            corner = cells[columns["anchor"]] if "anchor" in columns else ""
            if _word(corner) not in _ANCHORS:
                raise InputError(
                    f"row {number}, column anchor: {corner!r} is none of "
                    "lower-left, lower-right, upper-left, upper-right, center"
                )
            (u, v), (w, h) = _ANCHORS[_word(corner)], label[2:]
            label[2:] = u * w, (1 - u) * w, v * h, (1 - v) * h
    names = [_unguarded(cells[columns["name"]].strip()) for _, cells in rows] if "name" in columns else None
    return Instance(labels, names)


def parse_ranges(text: str, instance: Instance) -> Labeling:
    """A labeling from the columns label, start and length, as `ranges_table` writes them. The rows may be sorted."""
    layout = ("label", "start", "length")
    delimiter, columns, rows = _split(text, [layout], "a labeling file")
    values = sorted(_numbers(rows, {name: columns[name] for name in layout}, delimiter))
    if [row[0] for row in values] != list(range(len(values))):
        raise InputError(f"column label must number the rows from 0 to {len(values) - 1}")
    return Labeling([row[1:] for row in values], instance)


def _guarded(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the name as a formula."""
    return "'" + name if name.lstrip("' ").startswith(_FORMULA_START) else name


def _unguarded(name: str) -> str:
    return name[1:] if name.startswith("'") and _guarded(name) != name else name


def _table(header: Sequence[str], rows: Iterable[Sequence[object]], names: Sequence[str] | None, delimiter: str) -> str:
    text = io.StringIO()
    text.write(delimiter.join([*header, "name"] if names else header) + "\n")
    # Names are always quoted: a spreadsheet that splits on another delimiter must not find a formula inside one.
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(([*row, _guarded(name)] for row, name in zip(rows, names, strict=True)) if names else rows)
    return text.getvalue()


def labels_table(instance: Instance) -> str:
    """The labels as CSV that `parse_table` reads back exactly."""
    return _table(_POSITION + _SIDES, instance.labels.tolist(), instance.names, ",")


def ranges_table(labeling: Labeling, delimiter: str) -> str:
    """A row for each label with its active range, in radians and in degrees."""
    rows = (
        [label, start, length, math.degrees(start), math.degrees(length)]
        for label, (start, length) in enumerate(labeling.ranges.tolist())
    )
    names = labeling.instance.names if labeling.instance else None
    return _table(("label", "start", "length", "start_degrees", "length_degrees"), rows, names, delimiter)
