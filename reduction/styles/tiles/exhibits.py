"""The tiles and the blocks that have a figure."""

from __future__ import annotations

from maxtotal.reduction.gadgets.designs import Design
from maxtotal.reduction.gadgets.exhibits import Exhibit, of_design
from maxtotal.reduction.gadgets.port_tables import Port
from maxtotal.reduction.search.lattice import STEP, anchor
from maxtotal.reduction.styles.tiles.tile_set import Tile, TileBlock, TileSet

_TILE_TITLES = {"cross": "Tile without a literal", "plain": "Tile with a literal"}
"""The other tiles differ from these in a few blocks, or are single blocks."""


def _of_block(block: TileBlock) -> Design:
    ports = [Port(port.cell, port.direction) for port in block.ports]
    return Design([anchor(cell) for cell in block.cells], ports, [port.price * STEP for port in block.ports])


def _of_tile(tile: Tile) -> Design:
    ends = tile.outer.values()
    ports = [Port(tile.label(end), tile.port(end).direction) for end in ends]
    return Design([anchor(cell) for cell in tile.cells], ports, [tile.port(end).price * STEP for end in ends])


def exhibits(tile_set: TileSet) -> dict[str, Exhibit]:
    """The first form of each kind of block, and the two tiles that most of a map is made of."""
    shown = {}
    for role, (block, *_) in tile_set.blocks_by_role().items():
        shown[role.replace(" ", "-")] = of_design(role.capitalize(), _of_block(block))
    for kind, title in _TILE_TITLES.items():
        shown[f"tile-{kind}"] = of_design(title, _of_tile(tile_set[kind]))
    return shown
