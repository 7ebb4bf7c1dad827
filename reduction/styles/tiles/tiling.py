"""A formula as a grid of tiles: a column for each variable, a row for each clause, and a rim round them.

All of this is in integers, and is the function `reduce` of the proof in Coq. Tiles come row by row, and the labels
in the order of their tiles.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.formulas.formula import Clause, Formula
from maxtotal.reduction.search.lattice import links
from maxtotal.reduction.styles.tiles.tile_set import KINDS, End, Tile, TileSet, standard
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import expand, key, starts

_CORNER = len(KINDS)
"""In place of a kind, where there is no tile."""

_NO_END = End(-1, -1)


class Joints(NamedTuple):
    """The links between blocks, in the order of their labels.

    A joint belongs to the tile at the ``place`` of its ``first`` label, where it is the port ``port`` of the block
    ``block``. ``direction`` and ``price`` are that port's.
    """

    first: Ints
    second: Ints
    place: Ints
    block: Ints
    port: Ints
    direction: Ints
    price: Ints


def occurrences(clause: Clause) -> dict[int, str]:
    """The kind of tile for each of a clause's variables, in their order.

    >>> occurrences((3, -1, -3, -1))
    {1: 'negated', 3: 'both'}
    """
    literals = set(clause)
    found = {}
    for variable in sorted(set(map(abs, literals))):
        if variable in literals and -variable in literals:
            found[variable] = "both"
        else:
            found[variable] = "plain" if variable in literals else "negated"
    return found


@dataclass(frozen=True, eq=False)
class Tiling:
    """The *place* of the tile in row j and column i is j·`width` + i. Rows and columns count from the rim, so that
    variable v has column v, and the first clause row 1."""

    tile_set: TileSet
    formula: Formula

    @property
    def width(self) -> int:
        return self.formula.variables + 2

    @property
    def height(self) -> int:
        return len(self.formula.clauses) + 2

    @cached_property
    def counts(self) -> Counter[str]:
        """How many tiles there are of each kind. This needs no memory for the grid, however large that is."""
        columns = self.formula.variables
        rows = len(self.formula.clauses)
        counts = Counter(kind for clause in self.formula.clauses for kind in occurrences(clause).values())
        counts["cross"] = columns * rows - counts.total()
        counts.update(top=columns, bottom=columns, start=rows, end=rows)
        return counts

    @property
    def size(self) -> int:
        """The number of labels."""
        return sum(count * len(self.tile_set[kind].cells) for kind, count in self.counts.items())

    @property
    def steps(self) -> int:
        """k, the sum of the tiles' best totals."""
        return sum(count * self.tile_set[kind].best for kind, count in self.counts.items())

    @cached_property
    def _kinds(self) -> Ints:
        """For each place, an index into `KINDS`."""
        grid = np.full((self.height, self.width), _CORNER)
        grid[1:-1, 1:-1] = KINDS.index("cross")
        grid[0, 1:-1] = KINDS.index("top")
        grid[-1, 1:-1] = KINDS.index("bottom")
        grid[1:-1, 0] = KINDS.index("start")
        grid[1:-1, -1] = KINDS.index("end")
        for row, clause in enumerate(self.formula.clauses, 1):
            for variable, kind in occurrences(clause).items():
                grid[row, variable] = KINDS.index(kind)
        return grid.ravel()

    def tiles(self) -> Iterator[tuple[int, Tile]]:
        """Each place that has a tile, with that tile."""
        for place, kind in enumerate(self._kinds.tolist()):
            if kind != _CORNER:
                yield place, self.tile_set.tiles[kind]

    def _by_kind(self) -> Iterator[tuple[Tile, Ints]]:
        """Each kind of tile, with all its places."""
        for kind, tile in enumerate(self.tile_set.tiles):
            yield tile, np.flatnonzero(self._kinds == kind)

    def _at_places(self, of_kinds: Iterable[int]) -> Ints:
        """A number for each kind, as one for each place. Corners get 0."""
        return np.array([*of_kinds, 0], np.int64)[self._kinds]

    def copies(self, counts: list[int]) -> tuple[Ints, Ints]:
        """Each kind of tile has so many things, such as cells or blocks, and the map has a copy of them at each of the
        kind's places. Returns each copy's place, and the index of its original among the things of all kinds."""
        first = self._at_places(starts(np.array(counts))[:-1])
        return expand(first, first + self._at_places(counts))

    @cached_property
    def _first_labels(self) -> Ints:
        return starts(self._at_places(len(tile.cells) for tile in self.tile_set.tiles))

    @cached_property
    def first_blocks(self) -> Ints:
        """Where the blocks of each place begin, and where those of the last one end."""
        return starts(self._at_places(len(tile.blocks) for tile in self.tile_set.tiles))

    @cached_property
    def cells(self) -> Ints:
        """A row (a, b) for each label."""
        tiles = self.tile_set.tiles
        place, index = self.copies([len(tile.cells) for tile in tiles])
        row, column = np.divmod(np.arange(len(self._kinds)), self.width)
        shifts = np.outer(column, self.tile_set.column_step) + np.outer(row, self.tile_set.row_step)
        return np.concatenate([tile.cells for tile in tiles])[index] + shifts[place]

    def _port_labels(self, name: str) -> Ints:
        """For each place, the label at the tile's port of this name. It means nothing where there is no such port."""
        within = (tile.label(tile.outer[name]) if name in tile.outer else 0 for tile in self.tile_set.tiles)
        return self._first_labels[:-1] + self._at_places(within)

    def _joints_of(self, tile: Tile, places: Ints) -> Iterator[tuple[End, Ints]]:
        """The ends at which a tile's joints begin, and their second label at each of the places."""
        for end, other in tile.inner:
            yield end, self._first_labels[places] + tile.label(other)
        if "right" in tile.outer:
            yield tile.outer["right"], self._port_labels("left")[places + 1]
        if "bottom" in tile.outer:
            yield tile.outer["bottom"], self._port_labels("top")[places + self.width]

    @cached_property
    def joints(self) -> Joints:
        batches = []
        for tile, places in self._by_kind():
            for end, second in self._joints_of(tile, places):
                first = self._first_labels[places] + tile.label(end)
                port = tile.port(end)
                batches.append(np.broadcast_arrays(first, second, places, *end, port.direction, port.price))
        table = np.concatenate(batches, axis=1)
        return Joints(*table[:, np.argsort(key(table[0], table[1]))])

    def joints_at(self, name: str) -> dict[int, int]:
        """For each place whose tile has the port "right" or "bottom", the index of the joint there."""
        joints = self.joints
        ends = [tile.outer.get(name, _NO_END) for tile in self.tile_set.tiles]
        at_block = joints.block == self._at_places(end.block for end in ends)[joints.place]
        at_port = joints.port == self._at_places(end.port for end in ends)[joints.place]
        found = np.flatnonzero(at_block & at_port)
        return dict(zip(joints.place[found].tolist(), found.tolist(), strict=True))

    def links(self) -> Ints:
        """All pairs of labels that are meant to touch: those inside a tile, and those at the ports."""
        pairs = []
        for tile, places in self._by_kind():
            first = self._first_labels[places]
            inside = np.array(links(tile.cells), np.int64).reshape(-1, 2)
            pairs.append((first[:, None, None] + inside).reshape(-1, 2))
            for end, second in self._joints_of(tile, places):
                if end in tile.outer.values():
                    pairs.append(np.column_stack([first + tile.label(end), second]))
        return np.concatenate(pairs)


def tiling(formula: Formula) -> Tiling:
    """The formula's map, in the tiles of this release."""
    return Tiling(standard(), formula)
