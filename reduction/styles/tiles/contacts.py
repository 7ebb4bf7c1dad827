"""That tiles touch at their ports alone, in every formula, and that the prices there cancel.

Only near tiles can touch, and a grid of a few rows and columns already has every way in which two can be near.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from maxtotal.reduction.search.lattice import OFFSETS, Cell, links, neighbour
from maxtotal.reduction.styles.tiles.tile_set import Tile, TileSet

_CROSSING_KINDS = ("cross", "plain", "negated", "both")

_ACROSS = {(1, 0): ("right", "left"), (0, 1): ("bottom", "top")}
"""The two ports that join a tile to the one so many columns and rows on."""

_Link = tuple[Cell, Cell]


def _reach(tile_set: TileSet) -> int:
    """Tiles that are more than so many columns or rows apart do not touch."""
    (column_a, column_b), (row_a, row_b) = tile_set.column_step, tile_set.row_step
    area = column_a * row_b - column_b * row_a
    cells = {cell for tile in tile_set.tiles for cell in tile.cells}
    around = {neighbour(cell, direction) for cell in cells for direction in OFFSETS}
    reach = 0
    for along_a, along_b in ((row_b, -row_a), (-column_b, column_a)):  # Cramer's rule, for the column and the row
        coordinates = [a * along_a + b * along_b for a, b in cells | around]
        reach = max(reach, int(abs(Fraction(max(coordinates) - min(coordinates), area))))
    return reach


def _kinds_at(column: int, row: int, columns: int, rows: int) -> tuple[str, ...]:
    side = {0: ("start",), columns + 1: ("end",)}.get(column)
    rim = {0: ("top",), rows + 1: ("bottom",)}.get(row)
    if side and rim:
        return ()
    return side or rim or _CROSSING_KINDS


def _neighbourhoods(reach: int) -> set[tuple[str, str, int, int]]:
    """Two kinds of tile, and by how many columns and rows the second can follow the first."""
    found: set[tuple[str, str, int, int]] = set()
    for columns, rows in product(range(reach + 2), repeat=2):
        places = list(product(range(rows + 2), range(columns + 2)))
        for (row, column), (later_row, later_column) in product(places, repeat=2):
            apart = later_column - column, later_row - row
            if (row, column) < (later_row, later_column) and max(map(abs, apart)) <= reach:
                kinds = _kinds_at(column, row, columns, rows), _kinds_at(later_column, later_row, columns, rows)
                found.update((one, other, *apart) for one, other in product(*kinds))
    return found


def _faults_inside(tile: Tile) -> Iterator[str]:
    block_of = [number for number, block in enumerate(tile.blocks) for _ in block.cells]
    between_blocks = {frozenset(pair) for pair in links(tile.cells) if block_of[pair[0]] != block_of[pair[1]]}
    if len(set(tile.cells)) < len(tile.cells):
        yield f"{tile.kind} has a cell twice"
    if between_blocks != {frozenset((tile.label(end), tile.label(other))) for end, other in tile.inner}:
        yield f"the blocks of {tile.kind} touch where they have no ports"
    if any(tile.port(end).price + tile.port(other).price for end, other in tile.inner):
        yield f"the prices inside {tile.kind} do not cancel"


def _faults_between(tile_set: TileSet, one: Tile, other: Tile, columns: int, rows: int) -> Iterator[str]:
    shift_a, shift_b = (columns * c + rows * r for c, r in zip(tile_set.column_step, tile_set.row_step, strict=True))
    moved = [(a + shift_a, b + shift_b) for a, b in other.cells]
    taken = set(moved)
    near = ((cell, (cell[0] + a, cell[1] + b)) for cell in one.cells for a, b in ((0, 0), *OFFSETS.values()))
    touching = {pair for pair in near if pair[1] in taken}
    meant: set[_Link] = set()
    leaving, entering = _ACROSS.get((columns, rows), ("", ""))
    if leaving in one.outer and entering in other.outer:
        end, other_end = one.outer[leaving], other.outer[entering]
        cell = one.cells[one.label(end)]
        meant.add((cell, moved[other.label(other_end)]))
        port, other_port = one.port(end), other.port(other_end)
        faces = meant == {(cell, neighbour(cell, port.direction))} and abs(port.direction - other_port.direction) == 180
        if not faces or port.price + other_port.price:
            yield f"the port {leaving} of {one.kind} does not fit the port {entering} of {other.kind}"
    if touching != meant:
        yield f"{one.kind} and {other.kind} touch elsewhere than at a port"


def faults(tile_set: TileSet) -> Iterator[str]:
    """Each way in which the tiles fail to fit, in words."""
    for tile in tile_set.tiles:
        yield from _faults_inside(tile)
    for one, other, columns, rows in sorted(_neighbourhoods(_reach(tile_set))):
        yield from _faults_between(tile_set, tile_set[one], tile_set[other], columns, rows)
