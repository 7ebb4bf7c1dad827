"""The tiles as data. `tiles.toml` is their one source, for this program and for the proof in Coq.

Cells, directions, sides and prices are those of `search.lattice`. The side r means true. A stored instance has a copy
of the tiles that it was built from, in the same form.
"""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from itertools import accumulate
from typing import Any, NamedTuple

from maxtotal.reduction.search.lattice import OFFSETS, Cell, neighbour

TILES = "tiles"
"""The name of the style."""

_ALL_PORTS = ("left", "right", "top", "bottom")

PORTS_OF: dict[str, tuple[str, ...]] = {
    "cross": _ALL_PORTS,  # the variable is not in the clause
    "plain": _ALL_PORTS,  # it is, as it stands
    "negated": _ALL_PORTS,
    "both": _ALL_PORTS,  # it is there with both signs
    "top": ("bottom",),  # the ends of a column
    "bottom": ("top",),
    "start": ("right",),  # a row starts at false
    "end": ("left",),  # and has to end at true
}
"""The kinds of tile, and the ports that each has."""

KINDS = tuple(PORTS_OF)

MAX_BLOCK_CELLS = 16
"""A block's table is worked out in plain Python, which takes milliseconds up to this size."""

MAX_BLOCK_PORTS = 4
"""The checker of certificates allows no more."""

_MAX_NUMBER = 10**6
"""Of a coordinate or a total in a stored tile, so that no sum over a map leaves 64 bits."""


class BlockPort(NamedTuple):
    """A link that leaves a block from its cell with this index. The block gains the ``price`` at the side r."""

    cell: int
    direction: int
    price: int


class TileBlock(NamedTuple):
    role: str
    cells: tuple[Cell, ...]
    ports: tuple[BlockPort, ...]

    def at_origin(self) -> TileBlock:
        """Moved so that its first cell is (0, 0)."""
        first_a, first_b = self.cells[0]
        return self._replace(cells=tuple((a - first_a, b - first_b) for a, b in self.cells))


class End(NamedTuple):
    """A port of one of a tile's blocks, by their indices."""

    block: int
    port: int


@dataclass(frozen=True, eq=False)
class Tile:
    """``best`` is its share of k, in steps. Each port of a block is one of the tile's own, which ``outer`` has by name,
    or else is joined to a later block's, as a pair in ``inner``."""

    kind: str
    best: int
    blocks: tuple[TileBlock, ...]
    outer: dict[str, End]
    inner: tuple[tuple[End, End], ...]

    @cached_property
    def cells(self) -> list[Cell]:
        return [cell for block in self.blocks for cell in block.cells]

    @cached_property
    def _first_labels(self) -> list[int]:
        return [0, *accumulate(len(block.cells) for block in self.blocks)]

    def port(self, end: End) -> BlockPort:
        return self.blocks[end.block].ports[end.port]

    def label(self, end: End) -> int:
        """The index of a port's cell among the tile's."""
        return self._first_labels[end.block] + self.port(end).cell


@dataclass(frozen=True, eq=False)
class TileSet:
    """The tile in column i and row j is moved by i·``column_step`` + j·``row_step``."""

    column_step: Cell
    row_step: Cell
    tiles: tuple[Tile, ...]
    """In the order of `KINDS`."""

    stored: dict[str, Any]
    """What it was read from."""

    def __getitem__(self, kind: str) -> Tile:
        return self.tiles[KINDS.index(kind)]

    def blocks_by_role(self) -> dict[str, list[TileBlock]]:
        """Blocks that differ only in their place are listed once."""
        found: dict[str, list[TileBlock]] = {}
        for block in dict.fromkeys(block.at_origin() for tile in self.tiles for block in tile.blocks):
            found.setdefault(block.role, []).append(block)
        return found


def _integers(values: Any, count: int) -> tuple[int, ...]:
    if len(values) != count or not all(type(value) is int and abs(value) <= _MAX_NUMBER for value in values):
        raise ValueError(f"a tile has {str(values)[:40]} in place of {count} small integers")
    return tuple(values)


def _cell(stored: Any) -> Cell:
    a, b = _integers(stored, 2)
    return a, b


def _block(stored: dict[str, Any]) -> TileBlock:
    cells = tuple(map(_cell, stored["cells"]))
    ports = tuple(BlockPort(*_integers(port, 3)) for port in stored["ports"])
    if not 0 < len(cells) <= MAX_BLOCK_CELLS or len(ports) > MAX_BLOCK_PORTS:
        raise ValueError(f"a block must have 1 to {MAX_BLOCK_CELLS} cells, and at most {MAX_BLOCK_PORTS} ports")
    if not all(port.cell in range(len(cells)) and port.direction in OFFSETS for port in ports):
        raise ValueError("a port must have one of its block's cells, and a multiple of 60 degrees")
    return TileBlock(str(stored["role"]), cells, ports)


def _tile(kind: str, stored: dict[str, Any], places: dict[str, Any]) -> Tile:
    """Finds where each port of each block leads. ``places`` has the cell and direction of the tile's own ports."""
    blocks = tuple(map(_block, stored["blocks"]))
    unjoined = {
        (block.cells[port.cell], port.direction): End(block_number, port_number)
        for block_number, block in enumerate(blocks)
        for port_number, port in enumerate(block.ports)
    }
    if len(unjoined) < sum(len(block.ports) for block in blocks):
        raise ValueError(f"the tile {kind} has a port twice")

    def take(cell: Cell, direction: int) -> End:
        if (cell, direction) not in unjoined:
            raise ValueError(f"the tile {kind} lacks a port from the cell {cell} at {direction} degrees")
        return unjoined.pop((cell, direction))

    outer = {}
    for name in PORTS_OF[kind]:
        a, b, direction = _integers(places[name], 3)
        outer[name] = take((a, b), direction)
    inner = []
    while unjoined:
        cell, direction = next(iter(unjoined))
        inner.append((take(cell, direction), take(neighbour(cell, direction), (direction + 180) % 360)))
    (best,) = _integers([stored["best"]], 1)
    return Tile(kind, best, blocks, outer, tuple(inner))


def read_tile_set(stored: dict[str, Any]) -> TileSet:
    """Raises `ValueError`, `KeyError` or `TypeError` if the data has another form. The lemmas check what it means."""
    tiles = tuple(_tile(kind, stored["tiles"][kind], stored["ports"]) for kind in KINDS)
    return TileSet(_cell(stored["column_step"]), _cell(stored["row_step"]), tiles, stored)


@cache
def standard() -> TileSet:
    """The tiles of this release."""
    text = (files(__package__) / "tiles.toml").read_text("utf-8")
    return read_tile_set(tomllib.loads(text))
