"""The tiles as the text of `tiles.toml`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from maxtotal.reduction.search.lattice import OFFSETS, Cell, anchor, neighbour, turned
from maxtotal.reduction.search.sketch import sketch
from maxtotal.reduction.search.tables import block_of
from tools.tiles.annealing import Port
from tools.tiles.layouts import PORT_NAMES, Frame, Part

_HEADER = """\
# The tiles of the style `tiles`, for the program and for the proof in Coq. See docs/tiles.md.
# Do not edit: `python -m tools.tiles` writes this file.
#
# A cell is [a, b]. A tile's port is [a, b, degrees], and a block's is [index of its cell, degrees, price].
# Prices and totals are steps of 30 degrees. A price is gained at the side r, which means true at a tile's ports.
# In a sketch, x is a crossing, f a fan, e an end (a unit or a terminal) and o a wire.
# L, R, T and B are the cells of the next tiles, beyond the ports.
"""

_MARKS = {"crossing": "x", "fan": "f", "unit": "e", "terminal": "e", "wire": "o"}


class _View:
    """Moves the top port to the origin, and turns the lattice so that rows run as nearly east as they can."""

    def __init__(self, frame: Frame) -> None:
        self._origin = frame.ports["top"][:2]
        self.turn = max(OFFSETS, key=lambda degrees: anchor(turned(frame.periods[0], degrees)).real)

    def cell(self, cell: Cell) -> Cell:
        return turned((int(cell[0] - self._origin[0]), int(cell[1] - self._origin[1])), self.turn)

    def port(self, port: Port) -> tuple[Cell, int]:
        a, b, way, _, _ = port
        return self.cell((a, b)), int(60 * way + self.turn) % 360


def _block(part: Part, view: _View) -> tuple[str, int]:
    """Its line, and its best total."""
    cells = list(map(view.cell, part.cells))
    ports = [(cells.index(cell), degrees) for cell, degrees in map(view.port, part.ports)]
    prices = [int(price) for _, _, _, price, _ in part.ports]
    priced = [[*port, price] for port, price in zip(ports, prices, strict=True)]
    line = f'  {{role = "{part.role}", cells = {list(map(list, cells))}, ports = {priced}}},'
    return line, max(block_of(cells, ports).worths(prices).values())


def _tile(kind: str, parts: Sequence[Part], frame: Frame, view: _View) -> Iterator[str]:
    marks = {view.cell(cell): _MARKS[part.role] for part in parts for cell in part.cells}
    yield f"[tiles.{kind}]  # {len(marks)} labels"
    for name, port in frame.ports.items():
        if any(port in part.ports for part in parts):
            marks[neighbour(*view.port(port))] = name[0].upper()
    lines, bests = zip(*(_block(part, view) for part in parts), strict=True)
    yield f"best = {sum(bests)}"
    yield from ("sketch = '''", *sketch(marks), "'''")
    yield from ("blocks = [", *lines, "]")


def toml_text(frame: Frame, tiles: dict[str, list[Part]]) -> str:
    view = _View(frame)
    column_step, row_step = (list(turned(period, view.turn)) for period in frame.periods)
    lines = [_HEADER, f"column_step = {column_step}", f"row_step = {row_step}", "", "[ports]"]
    for name in PORT_NAMES:
        cell, degrees = view.port(frame.ports[name])
        lines.append(f"{name} = {[*cell, degrees]}")
    for kind, parts in tiles.items():
        lines += ["", *_tile(kind, parts, frame, view)]
    return "\n".join(lines) + "\n"
