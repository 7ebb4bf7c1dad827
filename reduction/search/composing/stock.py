"""All small blocks, indexed by where their ports are, for `shrinking` to choose from.

Each block is listed with its ports in every order, and *posed*: its first port leaves the origin in direction 0. The
rows are sorted by the places of the other ports, so the blocks that agree on their first few ports stand together.
Mirror images are not listed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from maxtotal.reduction.search.blocks import Batch, batch
from maxtotal.reduction.search.composing.wires import turned_by
from maxtotal.reduction.search.lattice import OFFSETS, Block
from maxtotal.reduction.search.tables import Integers

MAX_SIZE = 8
"""With three ports, the stock has 867,558 rows. A cell more would make six times as many."""

MAX_PORTS = 3

Small = NDArray[np.int8]

_WAYS = len(OFFSETS)
_ROW = 2 * MAX_SIZE + 1
_PLACES = _ROW * _ROW * _WAYS
"""That a port can have in a posed block."""


def _keys(ports: Small | Integers, port_count: int) -> Integers:
    """``ports[..., port]`` is (a, b, way). Ports that are left out at the end count as the least."""
    a, b, way = np.moveaxis(ports.astype(np.int64), -1, 0)
    places = ((a + MAX_SIZE) * _ROW + (b + MAX_SIZE)) * _WAYS + way
    weights = _PLACES ** np.arange(port_count)[::-1]
    keys: Integers = places @ weights[: places.shape[-1]]
    return keys


@dataclass(frozen=True, eq=False)
class Stock:
    """A row for each block. ``cells`` are padded by repeating one, and ``ports[row, port]`` is (a, b, way).

    A block's totals, less the first, are ``tables[table_of[row]]``.
    """

    keys: Integers
    sizes: Small
    cells: Small
    ports: Small
    table_of: Integers
    tables: Small

    def with_ports(self, first_ports: Sequence[tuple[int, int, int]]) -> Integers:
        """The rows whose first ports are just there."""
        given = np.array(first_ports)
        if np.abs(given[:, :2]).max() > MAX_SIZE:
            return np.empty(0, np.int64)
        port_count = self.ports.shape[1]
        least = _keys(given, port_count)
        begin, end = np.searchsorted(self.keys, [least, least + _PLACES ** (port_count - len(given))])
        return np.arange(begin, end)


def _posed(blocks: Batch, order: Sequence[int]) -> tuple[Small, Small, Small, Small]:
    """The sizes, cells, ports and tables of a batch, with the ports in this order."""
    rows = np.arange(len(blocks))[:, None]
    port_cells, ways = np.moveaxis(blocks.ports[:, order], -1, 0)
    cells = blocks.sets[blocks.set_of]
    cells = turned_by(cells - cells[rows, port_cells[:, :1]], -ways[:, :1])
    ports = np.dstack([cells[rows, port_cells], (ways - ways[:, :1]) % _WAYS]).astype(np.int8)
    size = cells.shape[1]
    padded = cells[:, np.minimum(np.arange(MAX_SIZE), size - 1)].astype(np.int8)
    numbered_states = Block((), ((0, 0),) * len(order), tuple(range(2 ** len(order))))
    totals = blocks.totals[:, numbered_states.renumbered(order).totals]
    return np.full(len(blocks), size, np.int8), padded, ports, (totals - totals[:, :1]).astype(np.int8)


@cache
def stock(port_count: int) -> Stock:
    """A wire need not go on straight from these blocks: only its first label must be free."""
    batches = [batch(size, port_count, share=0, wire_length=1) for size in range(1, MAX_SIZE + 1)]
    parts = [_posed(blocks, order) for blocks in batches for order in permutations(range(port_count))]
    sizes, cells, ports, totals = (np.concatenate(column) for column in zip(*parts, strict=True))
    as_numbers = np.ascontiguousarray(totals).view(f"i{totals.shape[1]}")[:, 0]  # a table's bytes, which sort faster
    _, first_rows, table_of = np.unique(as_numbers, return_index=True, return_inverse=True)
    keys = _keys(ports, port_count)
    order = np.argsort(keys, kind="stable")
    return Stock(keys[order], sizes[order], cells[order], ports[order], table_of[order], totals[first_rows])
