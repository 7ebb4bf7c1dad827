"""Lattice cells as text."""

from __future__ import annotations

from collections.abc import Mapping

from maxtotal.reduction.search.lattice import Cell


def sketch(marks: Mapping[Cell, str]) -> list[str]:
    """Lines with a character for each cell. Up is up, and neighbours in a row are two columns apart.

    >>> sketch({(0, 0): "o", (1, 0): "o", (0, 1): "1"})
    [' 1', 'o o']
    """
    at = {(b, 2 * a + b): mark for (a, b), mark in marks.items()}
    rows, columns = zip(*at, strict=True)
    return [
        "".join(at.get((row, column), " ") for column in range(min(columns), max(columns) + 1)).rstrip()
        for row in range(max(rows), min(rows) - 1, -1)
    ]
