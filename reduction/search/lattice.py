"""Labels on the triangular lattice, where every total is a whole number of steps of 30°.

Cell (a, b) is the anchor a + b/2, b·√3/2, in pitches. Only neighbours meet. A neighbour in direction θ is a hard
conflict when the diagonal points to θ, and a soft one at θ ± 90°. A range is open, so it is worth one step for each
multiple of 30° inside it, and one more.

Directions are degrees. Totals and prices are steps. A *port* is where a wire leaves. Its side is ``l`` if the wire's
first label takes the soft conflict at θ + 90°, and ``r`` if it takes that at θ − 90°. A price is gained at ``r``.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

Cell = tuple[int, int]
LatticePort = tuple[int, int]
"""A cell's index, and the direction in which the wire leaves it."""

STEP = 30
"""Degrees."""

STEPS_IN_A_TURN = 360 // STEP

OFFSETS: dict[int, Cell] = {0: (1, 0), 60: (0, 1), 120: (-1, 1), 180: (-1, 0), 240: (0, -1), 300: (1, -1)}
"""The way to the neighbour in each direction."""

TOUCHING = ((0, 0), *OFFSETS.values())
"""The ways to the cells that a cell is, or touches."""

PRICES = (-2, -1, 0, 1, 2)
"""Breaking a wire loses three steps less the size of its price. At these prices that is still a loss."""

_SWAP_SIDES = str.maketrans("lr", "rl")


def neighbour(cell: Cell, direction: int, distance: int = 1) -> Cell:
    along_a, along_b = OFFSETS[direction % 360]
    return cell[0] + distance * along_a, cell[1] + distance * along_b


def anchor(cell: Cell) -> complex:
    """In pitches."""
    a, b = cell
    return complex(a + b / 2, b * math.sqrt(3) / 2)


def turned(cell: Cell, degrees: int) -> Cell:
    """Counterclockwise about the origin, by a multiple of 60°.

    >>> turned((1, 0), 120)
    (-1, 1)
    """
    a, b = cell
    return neighbour(neighbour((0, 0), degrees, a), degrees + 60, b)


def mirrored(cell: Cell) -> Cell:
    """In the horizontal axis."""
    a, b = cell
    return a + b, -b


def links(cells: Sequence[Cell]) -> list[tuple[int, int]]:
    """Each pair of neighbours once, by their indices."""
    index = {cell: number for number, cell in enumerate(cells)}
    ahead = ((number, neighbour(cell, direction)) for number, cell in enumerate(cells) for direction in (0, 60, 120))
    return [(number, index[other]) for number, other in ahead if other in index]


def longest_range(barriers: Iterable[int]) -> int:
    """The steps of the longest range that has none of these angles inside it.

    >>> longest_range([0, 180, 90]), longest_range([0])
    (6, 12)
    """
    angles = sorted({angle % 360 for angle in barriers}) or [0]
    ends = [*angles[1:], angles[0] + 360]
    return max(end - start for start, end in zip(angles, ends, strict=True)) // STEP


@cache
def states(port_count: int) -> tuple[str, ...]:
    """The states of so many ports, in the order of every table: ll, lr, rl, rr."""
    return tuple("".join(sides) for sides in product("lr", repeat=port_count))


def reward(state: str, prices: Sequence[int]) -> int:
    return sum(price for side, price in zip(state, prices, strict=True) if side == "r")


@dataclass(frozen=True)
class Block:
    """Cells, their ports, and their best total for each of the `states`, without prices."""

    cells: tuple[Cell, ...]
    ports: tuple[LatticePort, ...]
    totals: tuple[int, ...]

    @property
    def table(self) -> dict[str, int]:
        return dict(zip(states(len(self.ports)), self.totals, strict=True))

    def worths(self, prices: Sequence[int]) -> dict[str, int]:
        """The totals with the prices."""
        return {state: total + reward(state, prices) for state, total in self.table.items()}

    def good(self, prices: Sequence[int]) -> tuple[str, ...]:
        """The states that are best at these prices."""
        worths = self.worths(prices)
        best = max(worths.values())
        return tuple(state for state, worth in worths.items() if worth == best)

    def moved(self, by: Cell) -> Block:
        return Block(tuple((a + by[0], b + by[1]) for a, b in self.cells), self.ports, self.totals)

    def turned(self, degrees: int) -> Block:
        cells = tuple(turned(cell, degrees) for cell in self.cells)
        ports = tuple((cell, (direction + degrees) % 360) for cell, direction in self.ports)
        return Block(cells, ports, self.totals)

    def mirrored(self) -> Block:
        """The ports keep their numbers, so their order round the block is reversed. The sides l and r change places."""
        ports = tuple((cell, -direction % 360) for cell, direction in self.ports)
        table = self.table
        totals = tuple(table[state.translate(_SWAP_SIDES)] for state in table)
        return Block(tuple(map(mirrored, self.cells)), ports, totals)

    def renumbered(self, order: Sequence[int]) -> Block:
        """The same block, whose port k is this one's port ``order[k]``."""
        table = {"".join(state[port] for port in order): total for state, total in self.table.items()}
        totals = tuple(table[state] for state in states(len(order)))
        return Block(self.cells, tuple(self.ports[port] for port in order), totals)
