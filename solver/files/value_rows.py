"""Solutions that are rows of plain values: toulbar2's, and those of solvers for independent sets."""

from __future__ import annotations

import re
from typing import NamedTuple

from maxtotal.solver.files.model_lines import Model

_NEW_SOLUTION = re.compile(r"New solution: (-?\d{1,30}) ")
"""In toulbar2's log, the values follow on the next line."""

_NUMBERED_SOLUTION = re.compile(r"\d+ solution\((-?\d{1,30})\):")
"""When it lists all solutions, they follow on the same line."""

_VALUE = re.compile(r"(?:\w+=(?=v))?v?(\d{1,9})", re.ASCII)


class Row(NamedTuple):
    """A value for each variable, with the line that it stands on and the cost that the solver states."""

    line: int
    cost: int | None
    values: list[int]

    def as_model(self) -> Model:
        return Model(self.line, self.cost, dict(enumerate(map(bool, self.values), 1)))


def parse_rows(text: str) -> list[Row]:
    """From toulbar2's log, or from a file that has nothing but values."""
    rows = []
    cost = None
    is_log = False
    for number, line in enumerate(text.splitlines(), 1):
        if match := _NEW_SOLUTION.match(line):
            cost = int(match[1])
            continue
        if match := _NUMBERED_SOLUTION.match(line):
            cost = int(match[1])
            line = line[match.end() :]
        matches = [_VALUE.fullmatch(word) for word in line.split()]
        if not all(matches):
            cost = None
            is_log = True
        elif matches:
            rows.append(Row(number, cost, [int(match[1]) for match in matches if match]))
    return [row for row in rows if row.cost is not None or not is_log]


def independent_set(rows: list[Row]) -> Model | None:
    """KaMIS writes a 0 or a 1 for each vertex, on a line of its own. None if the rows are not like that."""
    if not all(row.cost is None and row.values in ([0], [1]) for row in rows):
        return None
    return Row(rows[0].line, None, [row.values[0] for row in rows]).as_model()
