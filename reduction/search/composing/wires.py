"""The pieces of which wires are made, and the least length of a wire between two ports when nothing is in its way.

A *piece* is a block of two ports that has one best state for each side: it passes a value on. Straights and bends are
pieces of one label. They bend only at a price of ±60°, and every label swaps l and r, so they cannot join all pairs of
ports. Larger pieces change the price or the parity.

The lengths are found once, by Dijkstra's algorithm with a bucket for each length (Dial's). They ignore that a wire may
touch itself, so each is a lower bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxtotal.reduction.search.blocks import Flags, all_blocks
from maxtotal.reduction.search.goal import Priced, images
from maxtotal.reduction.search.lattice import OFFSETS, PRICES, Cell, neighbour, turned
from maxtotal.reduction.search.tables import Integers
from maxtotal.solver.support.compiled import compiled

_PIECE_SIZES = range(1, 6)
"""Five labels make an inverter, and change any price to any other in a few pieces."""

_TABULATED = 24
"""Lengths are tabulated up to so many labels. Wires between neighbouring blocks are shorter."""

# An array of ends has these columns. A way is a direction ÷ 60°.
_A, _B, WAY, PRICE = range(4)
CELL = slice(_A, _B + 1)

# A table of steps has those of a piece's far end, and these.
_NEGATES, _SIZE = 4, 5

_WAYS = len(OFFSETS)
_LOWEST_PRICE = min(PRICES)
_OFFSETS = np.array(list(OFFSETS.values()))
_TURNING = np.array([[turned(axis, direction) for axis in ((1, 0), (0, 1))] for direction in OFFSETS])
"""For each way, the images of the two axes."""


class End(NamedTuple):
    """A port of a block that has its place: its own cell, the direction outwards, and its price in steps."""

    cell: Cell
    direction: int
    price: int

    @property
    def mate(self) -> End:
        """The port that would be joined to this one."""
        return End(neighbour(self.cell, self.direction), (self.direction + 180) % 360, -self.price)

    @property
    def row(self) -> tuple[int, int, int, int]:
        return *self.cell, self.direction // 60, self.price


def end_of(placed: Priced, port: int) -> End:
    cell, direction = placed.block.ports[port]
    return End(placed.block.cells[cell], direction, placed.prices[port])


def attached(priced: Priced, end: End) -> Priced:
    """The block, turned and moved so that its first port is where the mate of this end is."""
    mate = end.mate
    block = priced.block.turned(mate.direction - priced.block.ports[0][1])
    a, b = block.cells[block.ports[0][0]]
    return Priced(block.moved((mate.cell[0] - a, mate.cell[1] - b)), priced.prices)


def turned_by(cells: Integers, ways: Integers | int) -> Integers:
    """``cells[..., :]`` is (a, b). Each is turned about the origin by its way, which may be negative."""
    axes = _TURNING[ways]
    return cells[..., _A, None] * axes[..., _A, :] + cells[..., _B, None] * axes[..., _B, :]


def carried(ends: Integers, origins: Integers) -> Integers:
    """Where the ends are once the origin, and its way 0, are carried to the cell and the way of another end."""
    cells = origins[..., CELL] + turned_by(ends[:, CELL], origins[..., WAY])
    return np.column_stack([cells, (ends[:, WAY] + origins[..., WAY]) % _WAYS, ends[:, PRICE]])


@dataclass(frozen=True, eq=False)
class Pieces:
    """Those that fit on one end at the origin, in their places. Each has a row in ``steps``."""

    placed: list[Priced]
    steps: Integers

    @property
    def ends(self) -> Integers:
        return self.steps[:, :_NEGATES]

    @property
    def negates(self) -> Flags:
        return self.steps[:, _NEGATES].astype(bool)

    @property
    def sizes(self) -> Integers:
        return self.steps[:, _SIZE]


def _pieces_of_size(size: int) -> Iterator[Priced]:
    for block in all_blocks(size, 2, wire_length=1):
        for image in images(block, 2):
            ll, lr, rl, rr = image.totals
            for first in PRICES:
                for second, good in ((ll - rr - first, ("ll", "rr")), (rl + first - lr, ("lr", "rl"))):
                    if second in PRICES and image.good((first, second)) == good:
                        yield Priced(image, (first, second))


def _step(placed: Priced) -> tuple[int, ...]:
    negates = "lr" in placed.block.good(placed.prices)
    return *end_of(placed, 1).row, negates, len(placed)


def _fitting(pieces: list[Priced], direction: int, price: int) -> Pieces:
    placed = [attached(piece, End((0, 0), direction, price)) for piece in pieces if piece.prices[0] == -price]
    return Pieces(placed, np.array([_step(piece) for piece in placed], np.int64))


@compiled
def _spread(lengths: NDArray[np.int8], steps: Integers, firsts: Integers, most: int) -> None:
    """Shorten ``lengths[a, b, way, price, negated]``, where a, b and the price are counted from their least.

    The steps from an end of way w and price p are the rows from ``firsts[w, p]`` to ``firsts[w, p + 1]``.
    """
    for length in range(most):
        for a, b, way, price, negated in np.ndindex(lengths.shape):
            if lengths[a, b, way, price, negated] != length:
                continue
            for row in range(firsts[way, price], firsts[way, price + 1]):
                longer = length + steps[row, _SIZE]
                if longer <= most:
                    place = (
                        a + steps[row, _A],
                        b + steps[row, _B],
                        steps[row, WAY],
                        steps[row, PRICE] - _LOWEST_PRICE,
                        negated ^ steps[row, _NEGATES],
                    )
                    if longer < lengths[place]:
                        lengths[place] = longer


def _lengths(pieces: list[Priced], most: int) -> NDArray[np.int8]:
    """By the price of an end at the origin with way 0, and then as in `_spread`. Longer wires count as ``most`` + 1."""
    steps = [_fitting(pieces, direction, price).steps for direction in OFFSETS for price in PRICES]
    bounds = np.cumsum([0, *map(len, steps)])
    firsts = bounds[len(PRICES) * np.arange(_WAYS)[:, None] + np.arange(len(PRICES) + 1)]
    side = 2 * most + 1
    lengths = np.full((len(PRICES), side, side, _WAYS, len(PRICES), 2), most + 1, np.int8)
    for price, from_price in enumerate(lengths):
        from_price[most, most, 0, price, 0] = 0
        _spread(from_price, np.concatenate(steps), firsts, most)
    return lengths


@cache
def _useful_pieces() -> list[Priced]:
    """The pieces that are shorter than any wire of smaller pieces between the same ends. One shape serves for each."""
    useful: dict[tuple[int, ...], Priced] = {}
    for size in _PIECE_SIZES:
        known = _lengths(list(useful.values()), size) if useful else None
        for piece in _pieces_of_size(size):
            price = -piece.prices[0]
            a, b, way, far_price, negates, _ = step = _step(attached(piece, End((0, 0), 0, price)))
            place = price - _LOWEST_PRICE, size + a, size + b, way, far_price - _LOWEST_PRICE, int(negates)
            if known is None or known[place] > size:
                useful.setdefault((price, *step), piece)
    return list(useful.values())


@cache
def pieces_for(direction: int, price: int) -> Pieces:
    return _fitting(_useful_pieces(), direction, price)


@cache
def _table() -> NDArray[np.int8]:
    return _lengths(_useful_pieces(), _TABULATED)


def least_lengths(one: End, others: Integers, negated: Flags) -> Integers:
    """No wire from one end to each of the others has fewer labels. ``negated`` wires give their ends opposite sides."""
    way = one.direction // 60
    last_cells = others[..., CELL] + _OFFSETS[others[..., WAY]]
    a, b = np.moveaxis(turned_by(last_cells - one.cell, -way), -1, 0)
    distances = (np.abs(a) + np.abs(b) + np.abs(a + b)) // 2
    tabulated = _table()[
        one.price - _LOWEST_PRICE,
        np.clip(a, -_TABULATED, _TABULATED) + _TABULATED,
        np.clip(b, -_TABULATED, _TABULATED) + _TABULATED,
        (others[..., WAY] + _WAYS // 2 - way) % _WAYS,
        -others[..., PRICE] - _LOWEST_PRICE,
        negated.astype(np.int64),
    ]
    return np.maximum(tabulated, distances)


@cache
def _near_the_origin(price: int, most: int) -> tuple[Integers, Flags, Integers]:
    lengths = _table()[price - _LOWEST_PRICE]
    places = np.nonzero(lengths <= most)
    a, b, way, last_price, negated = places
    cells = np.column_stack([a, b]) - _TABULATED + _OFFSETS[way]
    mates = np.column_stack([cells, (way + _WAYS // 2) % _WAYS, -(last_price + _LOWEST_PRICE)])
    return mates, negated.astype(bool), lengths[places].astype(np.int64)


def near_ends(one: End, most: int) -> tuple[Integers, Flags, Integers]:
    """The ends that a wire of at most so many labels can join to this one, whether it is negated, and its length."""
    ends, negated, lengths = _near_the_origin(one.price, most)
    return carried(ends, np.array(one.row)), negated, lengths
