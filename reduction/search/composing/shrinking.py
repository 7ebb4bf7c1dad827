"""Making a gadget smaller by replacing one part at a time: peephole optimisation, as a random walk.

A *window* is a connected part of the gadget that hangs on the rest by a few links. It is cut out, and a block from the
`stock` is put in whose ports meet those links. The block need not have the window's table. It is enough that the whole
keeps its best states, which one table of the rest decides for all blocks at once. A port of the gadget that was in the
window may move. Most replacements keep the size, and only lead to places from which a later one can save a cell.

Invariant: the gadget has its first best states at its first prices, and straight wires can leave it in their first
order. Each replacement is accepted only after a fresh table of all the cells has confirmed that.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from maxtotal.reduction.search.blocks import Flags, cyclic_order, wires_are_free
from maxtotal.reduction.search.composing.stock import MAX_PORTS, MAX_SIZE, Stock, stock
from maxtotal.reduction.search.goal import Priced
from maxtotal.reduction.search.lattice import OFFSETS, TOUCHING, Block, Cell, neighbour, reward, states
from maxtotal.reduction.search.tables import Integers, block_of

_LARGEST_WINDOW = 2 * MAX_SIZE
"""Larger ones were hardly ever replaced."""

_GROWING = 0.05
"""The share of steps that may add a cell, which leads out of places where nothing else fits."""

_MOST_ROWS = 50_000
"""Of the blocks that meet a window's links, so many are drawn. A window on one link is met by all."""

_TRIES = 4
"""Blocks that are confirmed in one step, at most. They fail if a wire from a moved port is not free."""

_WireEnd = tuple[Cell, int]
"""A cell, and the direction in which a link leaves it."""


@dataclass(frozen=True)
class _Window:
    """``cuts`` are the links from its cells to the rest, and ``ports`` the numbers of the gadget's ports on them."""

    cells: frozenset[Cell]
    cuts: tuple[_WireEnd, ...]
    ports: tuple[int, ...]


def _windows(block: Block, random: Random) -> Iterator[_Window]:
    """Those on the way, as a part grows at random from one cell."""
    rest = set(block.cells)
    cell = random.choice(block.cells)
    inside: set[Cell] = set()
    cuts: list[_WireEnd] = []
    while len(inside) < _LARGEST_WINDOW:
        inside.add(cell)
        rest.remove(cell)
        cuts += [(cell, direction) for direction in OFFSETS]
        cuts = [cut for cut in cuts if neighbour(*cut) in rest]
        if not cuts:
            return
        ports = tuple(port for port, (index, _) in enumerate(block.ports) if block.cells[index] in inside)
        outside = {neighbour(*cut) for cut in cuts}
        if len(cuts) + len(ports) <= MAX_PORTS and len(outside) == len(cuts):
            yield _Window(frozenset(inside), tuple(cuts), ports)
        cell = neighbour(*random.choice(cuts))


def _posed(block: Block, window: _Window) -> tuple[Block, _Window]:
    """Both, moved and turned so that the window's first cut leaves the origin in direction 0."""
    (a, b), direction = window.cuts[0]
    posed = block.moved((-a, -b)).turned(-direction)
    image = dict(zip(block.cells, posed.cells, strict=True))
    cuts = tuple((image[cell], (way - direction) % 360) for cell, way in window.cuts)
    return posed, _Window(frozenset(image[cell] for cell in window.cells), cuts, window.ports)


def _have_room(blocks: Stock, rows: Integers, rest: list[Cell], window: _Window) -> Flags:
    """Whether a block touches the rest only at the cuts."""
    reach = MAX_SIZE + 1
    blocked = np.zeros((2 * reach + 1, 2 * reach + 1), bool)
    near = (np.array(rest)[:, None] + TOUCHING).reshape(-1, 2)
    a, b = near[np.abs(near).max(axis=1) <= reach].T
    blocked[a, b] = True  # negative coordinates count from the far end
    for cell, _ in window.cuts:
        blocked[cell] = False
    cells = blocks.cells[rows]
    return ~np.any(blocked[cells[..., 0], cells[..., 1]], axis=1)


def _keep_best_states(gadget: Priced, window: _Window, rest: list[Cell], tables: Integers) -> Flags:
    """Whether a block with each of these tables, for the cuts and then the window's ports, may take its place."""
    block = gadget.block
    others = [port for port in range(len(block.ports)) if port not in window.ports]
    ends = [(neighbour(*cut), cut[1] + 180) for cut in window.cuts]
    ends += [(block.cells[block.ports[port][0]], block.ports[port][1]) for port in others]
    around = block_of(rest, [(rest.index(cell), direction) for cell, direction in ends])
    cut_states = 2 ** len(window.cuts)
    inner = tables.reshape(len(tables), cut_states, -1, 1)
    outer = np.reshape(around.totals, (cut_states, 1, -1))
    totals = (inner + outer).max(axis=1).reshape(len(tables), -1)

    order = [*window.ports, *others]
    prices = [gadget.prices[port] for port in order]
    good = block.renumbered(order).good(prices)
    worths = totals + [reward(state, prices) for state in states(len(order))]
    is_best = worths == worths.max(axis=1, keepdims=True)
    return np.all(is_best == [state in good for state in states(len(order))], axis=1)


def _with_block(gadget: Priced, window: _Window, rest: list[Cell], blocks: Stock, row: int) -> Priced | None:
    """The gadget with this block in the window, if the invariant holds for it."""
    block = gadget.block
    cells = rest + [(a, b) for a, b in blocks.cells[row, : blocks.sizes[row]].tolist()]
    ends = [(block.cells[index], direction) for index, direction in block.ports]
    for port, (a, b, way) in zip(window.ports, blocks.ports[row, len(window.cuts) :].tolist(), strict=True):
        ends[port] = (a, b), 60 * way
    ports = [(cells.index(cell), direction) for cell, direction in ends]
    if cyclic_order(cells, ports) != cyclic_order(block.cells, block.ports) or not wires_are_free(cells, ports):
        return None
    changed = block_of(cells, ports)
    return Priced(changed, gadget.prices) if changed.good(gadget.prices) == block.good(gadget.prices) else None


def _step(gadget: Priced, random: Random) -> Priced:
    """Replace one window by one of the smallest other blocks that fit, if there is any."""
    windows = list(_windows(gadget.block, random))
    if not windows:
        return gadget
    block, window = _posed(gadget.block, random.choice(windows))
    gadget = Priced(block, gadget.prices)
    rest = [cell for cell in block.cells if cell not in window.cells]
    blocks = stock(len(window.cuts) + len(window.ports))
    rows = blocks.with_ports([(*cell, direction // 60) for cell, direction in window.cuts])
    stride = len(rows) // _MOST_ROWS + 1
    rows = rows[random.randrange(stride) :: stride]
    size = len(window.cells)
    rows = rows[blocks.sizes[rows] == size + 1] if random.random() < _GROWING else rows[blocks.sizes[rows] <= size]
    if len(rows):
        rows = rows[_have_room(blocks, rows, rest, window)]
    if not len(rows):
        return gadget
    tables, table_of = np.unique(blocks.table_of[rows], return_inverse=True)
    rows = rows[_keep_best_states(gadget, window, rest, blocks.tables[tables].astype(np.int64))[table_of]]
    drawn = sorted(rows.tolist(), key=lambda row: (blocks.sizes[row], random.random()))
    replaced = (_with_block(gadget, window, rest, blocks, row) for row in drawn[:_TRIES])
    return next(filter(None, replaced), gadget)


def walk(gadget: Priced, seed: int) -> Iterator[Priced]:
    """The gadget after each step, without end. It may be moved and turned, and its ports may be elsewhere."""
    random = Random(seed)
    while True:
        gadget = _step(gadget, random)
        yield gadget
        gadget = _step(gadget.mirrored(), random).mirrored()  # since the stock has no mirror images
        yield gadget
