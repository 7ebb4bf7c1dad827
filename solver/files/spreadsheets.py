"""CSV and TSV, the way that spreadsheets save and open them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.streams import marked_encoding
from maxtotal.solver.model import Floats

_ALIASES = {
    **dict.fromkeys(("anchorcorner", "corner"), "anchor"),
    **dict.fromkeys(("lon", "lng", "long", "decimallongitude", "longitudedeg"), "longitude"),
    **dict.fromkeys(("lat", "decimallatitude", "latitudedeg"), "latitude"),
}
_HEADER_ROWS = 50
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "\n")

_MISSING = ("na", "n/a", "#n/a", "nan", "null")
"""What R, spreadsheets and databases write for a value that is not known."""

_GROUPING = r"[ \u00a0\u202f'’]"
_READINGS = {
    decimal: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}(({_GROUPING}|{re.escape(group)})\d{{3}})+|(?={re.escape(decimal)}\d))"
        rf"({re.escape(decimal)}\d*)?([eE][+-]?\d+)?",
        re.ASCII,
    )
    for decimal, group in ((".", ","), (",", "."))
}
"""For each decimal mark, the numbers that are written with it. The other mark may group thousands."""

_UNGROUPED_READINGS = {
    decimal: re.compile(rf"[+-]?(\d+|(?={re.escape(decimal)}\d))({re.escape(decimal)}\d*)?([eE][+-]?\d+)?", re.ASCII)
    for decimal in ".,"
}

Row = tuple[int, list[str]]


def word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell).lower()


def decode(data: bytes, encoding: str | None) -> str:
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


class Table(NamedTuple):
    """The header's names for the columns, the filled rows below it, and the columns that were asked for."""

    delimiter: str
    header: Row
    rows: list[Row]
    layout: tuple[str, ...]

    def column(self, name: str) -> int | None:
        number, words = self.header
        if words.count(name) > 1:
            raise InputError(f"row {number}: there are two columns for {name}")
        return words.index(name) if name in words else None

    def has(self, *names: str) -> bool:
        return set(names) <= set(self.header[1])

    def without(self, names: Sequence[str]) -> Table:
        number, words = self.header
        return self._replace(header=(number, ["" if name in names else name for name in words]))

    def texts(self, name: str) -> list[str]:
        place = self.column(name)
        return ["" if place is None else cells[place].strip() for _, cells in self.rows]


def split(text: str, layouts: list[tuple[str, ...]], wanted: str) -> Table:
    """The table whose header has all columns of a layout, the first that fits."""
    closest = list(layouts[0])
    for delimiter in ",;\t|":
        lines = io.StringIO(text, newline="")
        # A title may hold any quotes. Below the header, a stray one would swallow rows.
        head, body = (csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=s) for s in (False, True))
        rows: list[Row] = []
        try:
            for number, cells in enumerate(islice(head, _HEADER_ROWS), 1):
                words = [_ALIASES.get(word(cell), word(cell)) for cell in cells]
                layout = min(layouts, key=lambda names: len(set(names) - set(words)))
                missing = [name for name in layout if name not in words]
                closest = min(closest, missing, key=len)
                if not missing:
                    rows.append(_regular(number, cells, len(cells), delimiter))
                    rows += (_regular(n, row, len(cells), delimiter) for n, row in enumerate(body, number + 1))
                    filled = [row for row in rows[1:] if any(map(str.strip, row[1]))]
                    return Table(delimiter, (number, words), filled, layout)
        except csv.Error as error:
            if rows:
                raise InputError(f"row {rows[-1][0] + 1}: a quoted value is malformed ({error})") from None
    raise InputError(
        f"neither {wanted} nor a table with columns {', '.join(layouts[0])}: no header has {', '.join(closest)}"
    )


def _regular(number: int, cells: list[str], width: int, delimiter: str) -> Row:
    for cell in cells:
        # A name may have several lines, but not a whole row's worth of cells with numbers among them.
        if ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= min(width - 1, 2):
            pieces = re.split(f"[{re.escape(delimiter)}\r\n]", cell)
            if sum(any(form.fullmatch(piece.strip(' "')) for form in _READINGS.values()) for piece in pieces) >= 2:
                raise InputError(
                    f"row {number}: the quote before {pieces[0][:30]!r} is not closed in its row, and swallows "
                    f"{len(cell.splitlines()) - 1} more; remove it, or double it inside a pair of quotes"
                )
    if any(map(str.strip, cells[width:])):
        raise InputError(f"row {number}, column {width + 1}: a value beyond the header's {width} columns")
    return number, cells + [""] * (width - len(cells))


class _Cell(NamedTuple):
    row: int
    column: str
    text: str

    def error(self, complaint: str) -> InputError:
        return InputError(f"row {self.row}, column {self.column}: {complaint}")


def _decimal_mark(cells: Iterable[_Cell], delimiter: str, ungrouped: Sequence[str]) -> str:
    """The one decimal mark that the cells leave no doubt about. ``1,5`` proves the comma, and ``1,500`` nothing."""
    proof: dict[str, _Cell] = {}
    doubtful = None
    for cell in cells:
        readings = _UNGROUPED_READINGS if cell.column in ungrouped else _READINGS
        marks = [mark for mark, pattern in readings.items() if pattern.fullmatch(cell.text)]
        if not marks:
            raise cell.error(f"{cell.text!r} is not a number" if cell.text else "no value")
        if len(marks) == 1:
            proof.setdefault(marks[0], cell)
        elif "," in cell.text or ("." in cell.text and delimiter == ";"):
            doubtful = doubtful or cell
    if len(proof) == 2:
        earlier, later = sorted(proof.values())
        raise later.error(f"{later.text!r} has another decimal mark than {earlier.text!r} in row {earlier.row}")
    if doubtful and not proof:
        raise doubtful.error(
            f"{doubtful.text!r} may hold a decimal mark or a thousands separator; "
            "save without separators, or with another number of decimals"
        )
    return next(iter(proof), ".")


def numbers(table: Table, names: Sequence[str], optional: Sequence[str] = (), ungrouped: Sequence[str] = ()) -> Floats:
    """The named columns as numbers.

    An ``optional`` one may be missing, or have cells that are empty or say NA, which become NaN. An ``ungrouped`` one
    has no thousands, so a mark in it is the decimal mark.
    """
    columns = {name: table.texts(name) for name in names}
    for name in columns.keys() & optional:
        columns[name] = ["" if text.lower() in _MISSING else text for text in columns[name]]
    cells = [
        _Cell(number, name, texts[row].replace("−", "-"))
        for row, (number, _) in enumerate(table.rows)
        for name, texts in columns.items()
    ]
    required = (cell for cell in cells if cell.text or cell.column not in optional)
    decimal = _decimal_mark(required, table.delimiter, ungrouped)
    grouping = re.compile(rf"[^\d{decimal}eE+-]")
    values = [float(grouping.sub("", cell.text).replace(",", ".") or "nan") for cell in cells]
    return np.array(values).reshape(-1, len(columns))


def guarded(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the name as a formula."""
    return "'" + name if name.lstrip("' ").startswith(_FORMULA_START) else name


def unguarded(name: str) -> str:
    return name[1:] if name.startswith("'") and guarded(name) != name else name


def table_text(
    header: Sequence[str], rows: Iterable[Sequence[object]], names: Sequence[str] | None, delimiter: str
) -> str:
    text = io.StringIO()
    text.write(delimiter.join([*header, "name"] if names else header) + "\n")
    # Names are always quoted: a spreadsheet that splits on another delimiter must not find a formula inside one.
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(([*row, guarded(name)] for row, name in zip(rows, names, strict=True)) if names else rows)
    return text.getvalue()
