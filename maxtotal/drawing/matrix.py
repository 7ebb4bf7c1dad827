"""A formula as a matrix: a column for each variable, a row for each clause, and a mark for each literal.

With values, a row is drawn as its signal runs: false from the left, and true from its first true literal on.
"""

from __future__ import annotations

from collections.abc import Iterable

from maxtotal.drawing.names import valued_name
from maxtotal.drawing.sheet import BLUE, INK, ORANGE, RED, Entry, Picture, Sheet, lines, text_width, xy
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.gadgets.gadget_map import GadgetMap

# All lengths are pixels.

_FONT = 12
_ROW = 24
_PADDING = 8
_MARK = 10
_PEN = 2.5

_THINNEST_PEN = 0.3
"""The pen shrinks with the diagram, but stays visible."""

_NARROWEST = 320
"""What the legend needs."""

_LONGEST_SIDE = 4000
"""A larger diagram is shrunk to this."""

_LEGIBLE = 0.5
"""One that is shrunk to this share or less gets no names."""

_FALSE = {"stroke_dasharray": "3 3"}


def _marks(sheet: Sheet, positive: Iterable[complex], negated: Iterable[complex], size: float) -> None:
    """A disc for a positive literal and a ring for a negated one. A variable that has both gets a dot in the ring."""
    rings = list(negated)
    discs = set(positive)
    sheet.dots([*rings, *sorted(discs.difference(rings), key=xy)], INK, size)
    sheet.dots(rings, "#ffffff", 0.7 * size)
    sheet.dots([at for at in rings if at in discs], INK, 0.4 * size)


def _legend(sheet: Sheet, with_values: bool) -> list[Entry]:
    def line(meaning: str, colour: str, **style: str) -> Entry:
        return meaning, lambda at: sheet.stroke(lines([(at - 10, at + 10)]), colour, _PEN, **style)

    entries = [
        line("variable", BLUE),
        line("clause", ORANGE),
        ("positive", lambda at: _marks(sheet, [at], [], _MARK)),
        ("negated", lambda at: _marks(sheet, [], [at], _MARK)),
    ]
    if with_values:
        entries.append(line("false", INK, **_FALSE))
    return entries


def _first_true(clause: Clause, values: list[bool]) -> int | None:
    """The variable of the clause's leftmost true literal."""
    return min((abs(literal) for literal in clause if values[abs(literal)] == (literal > 0)), default=None)


class _Matrix:
    """Variable v has column v, and the first clause row 1. The lines run on to the rim, half a step further."""

    def __init__(self, gadgets: GadgetMap, values: list[bool] | None) -> None:
        self.sheet = Sheet("The formula as a matrix")
        self._gadgets = gadgets
        self._values = values
        self._clauses = gadgets.formula.source.clauses
        self._columns = gadgets.formula.source.variables
        self._column_width = text_width(f"x{self._columns}=T", _FONT) + _PADDING
        row_names = text_width(f"C{len(self._clauses)} false", _FONT)
        width = (self._columns + 1) * self._column_width + row_names
        height = (len(self._clauses) + 2) * _ROW
        self._shrink = min(1, _LONGEST_SIDE / max(width, height))
        self.width = max(width * self._shrink + _PADDING, _NARROWEST)
        self.height = height * self._shrink

    def _at(self, column: float, row: float) -> complex:
        return complex(column * self._column_width, (row + 0.75) * _ROW) * self._shrink

    def _lines(self, colour: str, true: list[tuple[complex, complex]], false: list[tuple[complex, complex]]) -> None:
        pen = max(_THINNEST_PEN, _PEN * self._shrink)
        self.sheet.stroke(lines(true), colour, pen, class_="true")
        self.sheet.stroke(lines(false), colour, pen, class_="false", **_FALSE)

    def _name(self, text: str, at: complex, **attributes: str) -> None:
        if self._shrink > _LEGIBLE:
            self.sheet.text(text, at, _FONT * self._shrink, **attributes)

    def draw_columns(self) -> None:
        true: list[tuple[complex, complex]] = []
        false: list[tuple[complex, complex]] = []
        for variable in range(1, self._columns + 1):
            is_false = self._values is not None and not self._values[variable]
            (false if is_false else true).append(
                (self._at(variable, 0.4), self._at(variable, len(self._clauses) + 0.6))
            )
            self._name(valued_name(self._gadgets, variable, self._values), self._at(variable, 0), text_anchor="middle")
        self._lines(BLUE, true, false)

    def draw_rows(self) -> None:
        true = []
        false = []
        for row, clause in enumerate(self._clauses, 1):
            start = self._at(0.5, row)
            end = self._at(self._columns + 0.5, row)
            name = self._gadgets.clause_name(row - 1)
            name_at = end + _PADDING * self._shrink
            if self._values is None:
                true.append((start, end))
                self._name(name, name_at)
            elif (column := _first_true(clause, self._values)) is None:
                false.append((start, end))
                self._name(f"{name} false", name_at, fill=RED)
            else:
                false.append((start, self._at(column, row)))
                true.append((self._at(column, row), end))
                self._name(name, name_at)
        self._lines(ORANGE, true, false)

    def draw_literals(self) -> None:
        literals = [(literal, row) for row, clause in enumerate(self._clauses, 1) for literal in clause]
        positive = (self._at(literal, row) for literal, row in literals if literal > 0)
        negated = (self._at(-literal, row) for literal, row in literals if literal < 0)
        _marks(self.sheet, positive, negated, max(1, _MARK * self._shrink))


def matrix_diagram(gadgets: GadgetMap, values: list[bool] | None) -> Picture:
    matrix = _Matrix(gadgets, values)
    matrix.draw_columns()
    matrix.draw_rows()
    matrix.draw_literals()
    sheet = matrix.sheet
    legend = _legend(sheet, with_values=values is not None)
    bottom = sheet.legend(legend, _PADDING, matrix.height, matrix.width - 2 * _PADDING, _FONT)
    return sheet.finish(matrix.width, bottom + _PADDING)
