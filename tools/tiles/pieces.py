"""All small blocks that have a relation, in each way in which they can have it.

A *piece* is a block with a price and a polarity for each port. At the polarity 0 the side r means true, and at 1 it
means false. Two ports can be joined if their prices cancel and their polarities are the same.

A piece is a row of numbers: its size, its ports, and its cells, padded with zeros. Its first port leaves the origin
in direction 0. Directions are *ways* here, which count 60° each.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.search.blocks import Flags, batch
from maxtotal.reduction.search.lattice import OFFSETS, PRICES, mirrored, turned
from maxtotal.reduction.search.shapes import share_count
from maxtotal.reduction.search.tables import Integers, block_of
from tools.tiles.nets import Relation

WAYS = len(OFFSETS)
TURNS = np.array([[turned(axis, direction) for axis in ((1, 0), (0, 1))] for direction in OFFSETS])
"""For each way, the images of the two axes."""

MAX_CELLS = 10
MAX_PORTS = 4

# The numbers of a port.
A, B, WAY, PRICE, POLARITY = range(5)
PORT_LENGTH = 5

# The columns of a piece.
SIZE = 0
FIRST_PORT = 1
FIRST_CELL = FIRST_PORT + MAX_PORTS * PORT_LENGTH
PIECE_LENGTH = FIRST_CELL + 2 * MAX_CELLS

_MIRROR = np.array([mirrored((1, 0)), mirrored((0, 1))])


def as_rows(cells: Integers, ports: Integers) -> Integers:
    """From ``cells[piece, cell]`` and ``ports[piece, port]``."""
    count, size, _ = cells.shape
    port_numbers = ports.shape[1] * PORT_LENGTH
    rows = np.zeros((count, PIECE_LENGTH), np.int8)
    rows[:, SIZE] = size
    rows[:, FIRST_PORT : FIRST_PORT + port_numbers] = ports.reshape(count, port_numbers)
    rows[:, FIRST_CELL : FIRST_CELL + 2 * size] = cells.reshape(count, 2 * size)
    return rows


def ports_of(rows: Integers) -> Integers:
    return rows[..., FIRST_PORT:FIRST_CELL].reshape(*rows.shape[:-1], MAX_PORTS, PORT_LENGTH)


class _Blocks(NamedTuple):
    """``ports[block, port]`` is (cell, way). ``best[k, table_of[block]]`` has the best states at ``prices[k]``."""

    cells: Integers
    ports: Integers
    table_of: Integers
    prices: Integers
    best: Integers


def _best_states(totals: Integers, prices: Integers) -> Integers:
    """For each column of ``totals[state, table]``, a bit for each state that is best at these prices."""
    rewards = _bit_rows(len(prices)) @ prices
    worths = totals + rewards[:, None].astype(np.int8)
    best = worths.max(axis=0)
    return sum((worth == best) * np.uint16(1 << state) for state, worth in enumerate(worths))


@cache
def _blocks(size: int, port_count: int) -> _Blocks:
    wire_length = None if port_count == MAX_PORTS else 1  # with short wires, `batch` may list the ports out of order
    cells, ports, totals = [], [], []
    for share in range(share_count(size)):
        blocks = batch(size, port_count, share, wire_length)
        cells.append(blocks.sets.astype(np.int8)[blocks.set_of])
        ports.append(blocks.ports.astype(np.int8))
        totals.append((blocks.totals - blocks.totals[:, :1]).astype(np.int8))
    all_totals = np.concatenate(totals)
    _, firsts, table_of = np.unique(_as_bytes(all_totals), return_index=True, return_inverse=True)
    tables = np.ascontiguousarray(all_totals[firsts].T)
    prices = np.array(list(product(PRICES, repeat=port_count)))
    best = np.array([_best_states(tables, row) for row in prices])
    return _Blocks(np.concatenate(cells), np.concatenate(ports), table_of, prices, best)


def _as_bytes(rows: Integers) -> np.ndarray:
    """Each row as one value, which sorts much faster."""
    return np.ascontiguousarray(rows).view(f"V{rows.shape[1]}")[:, 0]


def _state_set(states: Integers, order: Integers, polarities: Integers) -> int:
    """A bit for each of a relation's states, in the table of a block whose port ``order[k]`` plays its port k."""
    weights = 1 << (len(order) - 1 - order)
    return int((1 << ((states ^ polarities) @ weights)).sum())


class _Reading(NamedTuple):
    """A way to read a block as a relation. ``fits`` tells for each set of best states whether it is then right."""

    order: Integers
    in_mirror: bool
    polarities: Integers
    fits: Flags


def _bit_rows(count: int) -> Integers:
    return np.array(list(product((0, 1), repeat=count)))


def _readings(relation: Relation) -> Iterator[_Reading]:
    """The ports must be counterclockwise, so they are read backwards in the mirror."""
    needed_states = np.array([list(map(int, state)) for state in relation.needed.split()])
    port_count = needed_states.shape[1]
    allowed_states = np.array([state for state in _bit_rows(port_count) if relation.allows(*state)])
    state_sets = np.arange(2 ** (2**port_count))
    for first, in_mirror, polarities in product(range(port_count), (False, True), _bit_rows(port_count)):
        order = np.roll(np.arange(port_count), -first)[:: -1 if in_mirror else 1]
        needed = _state_set(needed_states, order, polarities)
        allowed = _state_set(allowed_states, order, polarities)
        fits = ((state_sets & needed) == needed) & ((state_sets & ~allowed) == 0)
        yield _Reading(order, in_mirror, polarities, fits)


def _posed(cells: Integers, ports: Integers, prices: Integers, reading: _Reading) -> Integers:
    """The rows of these blocks. A mirror swaps l and r, so it negates the prices and changes the polarities."""
    cells = cells.astype(np.int64)
    ports = ports[:, reading.order]
    prices = prices[:, reading.order]
    polarities = reading.polarities
    ways = ports[..., 1]
    if reading.in_mirror:
        cells = cells @ _MIRROR
        ways = -ways
        prices = -prices
        polarities = 1 - polarities
    pieces = np.arange(len(cells))[:, None]
    cells = (cells - cells[pieces, ports[:, :1, 0]]) @ TURNS[-ways[:, 0] % WAYS]
    places = cells[pieces, ports[..., 0]]
    ports = np.dstack([places, (ways - ways[:, :1]) % WAYS, prices, np.broadcast_to(polarities, prices.shape)])
    return as_rows(cells[pieces, np.lexsort((cells[..., B], cells[..., A]))], ports)


def _of_size(readings: Sequence[_Reading], size: int) -> Iterator[Integers]:
    blocks = _blocks(size, len(readings[0].order))

    # Few tables have the relation in any reading, so the others are dropped first.
    fits_any = np.any([reading.fits for reading in readings], axis=0)
    is_useful = reduce(np.logical_or, map(fits_any.take, blocks.best))
    useful = np.flatnonzero(is_useful[blocks.table_of])
    best = blocks.best[:, blocks.table_of[useful]]
    priced, which = np.nonzero(fits_any[best])

    for reading in readings:
        fits = reading.fits[best[priced, which]]
        chosen = useful[which[fits]]
        yield _posed(blocks.cells[chosen], blocks.ports[chosen], blocks.prices[priced[fits]], reading)


def _is_gentle(row: Integers, port_count: int) -> bool:
    cells = [(a, b) for a, b in row[FIRST_CELL:].reshape(-1, 2)[: row[SIZE]].tolist()]
    ports = ports_of(row)[:port_count].tolist()
    block = block_of(cells, [(cells.index((port[A], port[B])), 60 * port[WAY]) for port in ports])
    worths = block.worths([port[PRICE] for port in ports]).values()
    return max(worths) - min(worths) <= 1


@cache
def pieces(relation: Relation) -> Integers:
    """Each once, and the smallest first. Their order does not depend on that in which `search` lists blocks."""
    readings = list(_readings(relation))
    rows = np.concatenate([rows for size in range(1, relation.largest + 1) for rows in _of_size(readings, size)])
    rows = rows[np.unique(_as_bytes(rows), return_index=True)[1]]
    if relation.is_gentle:
        return rows[[_is_gentle(row, len(readings[0].order)) for row in rows]]
    return rows


def empty_wires() -> Integers:
    """What stands between two ports that are joined directly. Each of its ports is on the cell beyond the other."""
    ports = [[(0, 0, 0, price, polarity), (1, 0, 3, -price, polarity)] for price, polarity in product(PRICES, (0, 1))]
    return as_rows(np.empty((len(ports), 0, 2), np.int64), np.array(ports))
