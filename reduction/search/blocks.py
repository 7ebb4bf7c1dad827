"""All blocks of a given size and number of ports.

A block's cells are connected. From all its ports at once, straight wires can leave without touching another of its
cells or each other. The wires therefore have an order round the block, and the ports are numbered counterclockwise.

Then no state is missing from a table. A port's cell has no neighbour at 60° to the wire, which would touch it, so it
has one at 120° or more. That neighbour's hard conflict lies between the two soft conflicts of the port, and the cell
gains nothing if the wire gives up both. A lone cell with one port is the only exception, and is left out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from maxtotal.reduction.search.lattice import OFFSETS, TOUCHING, Block, Cell, LatticePort, neighbour, turned
from maxtotal.reduction.search.shapes import MAX_CELLS, connected_sets, share_count
from maxtotal.reduction.search.tables import Integers, many_tables

Flags = NDArray[np.bool_]

_OFFSETS = np.array(list(OFFSETS.values()))
_LEFTWARDS = np.array([[turned(axis, -direction)[1] for axis in ((1, 0), (0, 1))] for direction in OFFSETS])
"""For each direction, what a step in a and a step in b add to a cell's distance to the left."""

# The offset (a, b) between two cells of a set has the index _CENTRE + a·_ROW + b in the tables of `_contacts`.
_ROW = 2 * MAX_CELLS + 1
_CENTRE = _ROW * _ROW // 2


def _length_that_decides(size: int) -> int:
    """If straight wires from cells at most ``size`` apart ever touch, they do so within this length."""
    return 2 * size + 2


def _marked(offsets: Integers) -> Flags:
    offsets = offsets.reshape(-1, 2)
    near = offsets[np.abs(offsets).max(axis=1) <= MAX_CELLS]
    marks = np.zeros(_ROW * _ROW, bool)
    marks[_CENTRE + near @ (_ROW, 1)] = True
    return marks


@cache
def _contacts(length: int) -> tuple[Flags, Flags]:
    """Whether a wire touches a cell, by its way and the offset; and a second wire, by both ways and the offset."""
    wires = _OFFSETS[:, None] * np.arange(1, length + 1)[:, None]
    touched = wires[:, :, None] + TOUCHING
    cells = np.array([_marked(offsets) for offsets in touched])
    cells[:, _CENTRE] = False  # the wire's own cell
    others = np.array([[_marked(offsets[:, :, None] - wire) for wire in wires] for offsets in touched])
    return cells, others


def _exits(sets: Integers, touches_cell: Flags) -> tuple[Integers, Integers, Flags]:
    """For each set, the cells and ways by which a wire can leave, counterclockwise. The flags are off for padding."""
    size = sets.shape[1]
    places = sets @ (_ROW, 1)
    ways_blocked = np.packbits(touches_cell, axis=0, bitorder="little")[0]
    blocked = np.bitwise_or.reduce(ways_blocked[_CENTRE + places[:, None, :] - places[:, :, None]], axis=2)
    ways = np.arange(len(OFFSETS))
    free = ((blocked[:, :, None] >> ways) & 1) == 0
    # Far away, wires are in the order of their directions, and parallel ones from right to left.
    rank = ways * _ROW + sets @ _LEFTWARDS.T
    free = free.reshape(len(sets), size * len(ways))
    rank = np.where(free, rank.reshape(free.shape), len(ways) * _ROW)
    order = np.argsort(rank, axis=1, kind="stable")[:, : free.sum(axis=1).max(initial=0)]
    cell, way = np.divmod(order, len(ways))
    return cell, way, np.take_along_axis(free, order, axis=1)


def _port_choices(sets: Integers, port_count: int, length: int) -> tuple[Integers, Integers]:
    """All choices of exits whose wires keep apart, as the ``set_of`` and ``ports`` of `many_tables`."""
    touches_cell, touches_wire = _contacts(length)
    cell, way, allowed = _exits(sets, touches_cell)
    places = np.take_along_axis(sets @ (_ROW, 1), cell, axis=1)
    offsets = _CENTRE + places[:, None, :] - places[:, :, None]
    may_follow = np.triu(~touches_wire[way[:, :, None], way[:, None, :], offsets], 1)
    set_of = np.arange(len(sets))
    chosen = np.empty((len(sets), 0), np.int64)
    for _ in range(port_count):
        choice, following = np.nonzero(allowed)
        set_of = set_of[choice]
        chosen = np.column_stack([chosen[choice], following])
        allowed = allowed[choice] & may_follow[set_of, following]
    return set_of, np.stack([cell, way], axis=-1)[set_of[:, None], chosen]


@dataclass(frozen=True, eq=False)
class Batch:
    """The blocks of one share, as the columns that `many_tables` takes and returns."""

    sets: Integers
    set_of: Integers
    ports: Integers
    totals: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.set_of)

    def block(self, row: int) -> Block:
        cells = tuple((a, b) for a, b in self.sets[self.set_of[row]].tolist())
        ports = tuple((cell, 60 * way) for cell, way in self.ports[row].tolist())
        return Block(cells, ports, tuple(self.totals[row].tolist()))


def _choices(size: int, port_count: int, share: int, wire_length: int | None) -> tuple[Integers, Integers, Integers]:
    sets = connected_sets(size, share)
    if size == port_count == 1:
        sets = sets[:0]
    return sets, *_port_choices(sets, port_count, wire_length or _length_that_decides(MAX_CELLS))


def batch(size: int, port_count: int, share: int, wire_length: int | None = None) -> Batch:
    """One share of `all_blocks`."""
    sets, set_of, ports = _choices(size, port_count, share, wire_length)
    return Batch(sets, set_of, ports, many_tables(sets, set_of, ports))


def batches(size: int, port_count: int, share: int, rows: int) -> Iterator[Batch]:
    """The same share, in parts of so many ``rows``. A part's tables are not computed until it is asked for."""
    sets, set_of, ports = _choices(size, port_count, share, None)
    for first in range(0, len(set_of), rows):
        part = slice(first, first + rows)
        yield Batch(sets, set_of[part], ports[part], many_tables(sets, set_of[part], ports[part]))


def all_blocks(size: int, port_count: int, wire_length: int | None = None) -> Iterator[Block]:
    """Each block at least once, up to moving, turning, mirroring and the choice of its first port.

    With a ``wire_length``, only so many labels of each wire must be free, and the ports may be out of order.

    >>> [block.table for block in all_blocks(1, 3)][0]["llr"]
    4
    """
    for share in range(share_count(size)):
        blocks = batch(size, port_count, share, wire_length)
        yield from map(blocks.block, range(len(blocks)))


def wires_are_free(cells: Sequence[Cell], ports: Sequence[LatticePort], wire_length: int | None = None) -> bool:
    """Whether straight wires can leave from all ports at once. This is for any cells, however many."""
    span = max(int(np.ptp(column)) for column in (*np.transpose(cells), np.sum(cells, axis=1)))
    distances = range(1, (wire_length or _length_that_decides(span)) + 1)
    wires = [{neighbour(cells[cell], direction, distance) for distance in distances} for cell, direction in ports]
    touched = [wire | {neighbour(cell, direction) for cell in wire for direction in OFFSETS} for wire in wires]
    if any(near.intersection(cells) != {cells[cell]} for near, (cell, _) in zip(touched, ports, strict=True)):
        return False
    return all(touched[one].isdisjoint(wires[other]) for one, other in combinations(range(len(ports)), 2))


def cyclic_order(cells: Sequence[Cell], ports: Sequence[LatticePort]) -> list[int]:
    """The ports as their wires follow each other far away, counterclockwise from the first port."""
    ranks = [(direction, turned(cells[cell], -direction)[1]) for cell, direction in ports]
    order = sorted(range(len(ports)), key=ranks.__getitem__)
    first = order.index(0)
    return order[first:] + order[:first]
