"""The small blocks that can stand for one node of a net, at any prices, and with l and r swapped at any ports."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from maxtotal.reduction.search.blocks import Flags, batch
from maxtotal.reduction.search.composing.nets import NODE_SIZES, kinds_of
from maxtotal.reduction.search.composing.wires import End, attached, end_of
from maxtotal.reduction.search.goal import Priced, images
from maxtotal.reduction.search.lattice import PRICES
from maxtotal.reduction.search.tables import Integers

_BLOCKS_OF_A_KIND = 60
"""The smallest so many are kept. The time for placing a node grows in proportion."""

_BEFORE_THE_ORIGIN = End((1, 0), 180, 0)


@dataclass(frozen=True, eq=False)
class Variants:
    """A row for each, posed so that its first port leaves the origin in direction 0.

    ``cells`` are padded by repeating one. ``ends[row, port]`` is as in `wires`. ``swaps[row, port]`` says that the
    block's sides are the opposite of the node's there.
    """

    blocks: Sequence[Priced]
    sizes: Integers
    cells: Integers
    ends: Integers
    swaps: Flags


def _relation(priced: Priced) -> Flags:
    worths = np.array(list(priced.block.worths(priced.prices).values()))
    return (worths == worths.max()).reshape((2,) * len(priced.prices))


@cache
def _by_kind(port_count: int) -> dict[int, list[Priced]]:
    price_choices = list(product(PRICES, repeat=port_count))
    rewards = np.array(price_choices) @ np.array(list(product((0, 1), repeat=port_count))).T
    kept: dict[int, list[Priced]] = {}
    for size in NODE_SIZES:
        blocks = batch(size, port_count, share=0)
        tables, table_of = np.unique(blocks.totals, axis=0, return_inverse=True)
        worths = tables[:, None] + rewards
        kinds = kinds_of(worths == worths.max(axis=2, keepdims=True), port_count)
        kinds = kinds.reshape(len(tables), len(rewards))[table_of]
        for kind in np.unique(kinds).tolist():
            known = kept.setdefault(kind, [])
            room = _BLOCKS_OF_A_KIND - len(known)
            if room:
                choices = np.argwhere(kinds == kind)
                stride = math.ceil(len(choices) / room)
                known += [Priced(blocks.block(row), price_choices[prices]) for row, prices in choices[::stride]]
    return kept


def _matches(relation: Flags) -> Iterator[tuple[Priced, tuple[bool, ...]]]:
    swaps_for: dict[bytes, list[tuple[bool, ...]]] = {}
    for swaps in product((False, True), repeat=relation.ndim):
        swapped = np.flip(relation, tuple(np.flatnonzero(swaps).tolist()))
        swaps_for.setdefault(swapped.tobytes(), []).append(swaps)
    (kind,) = kinds_of(relation, relation.ndim).tolist()
    for block in _by_kind(relation.ndim)[kind]:
        for image in images(block, relation.ndim):
            for swaps in swaps_for.get(_relation(image).tobytes(), []):
                yield attached(image, _BEFORE_THE_ORIGIN), swaps


def variants_of(relation: Flags, last_prices: Sequence[int] | None = None) -> Variants:
    """With ``last_prices``, the last port is one of the whole gadget: it has one of these, and is not swapped."""
    matches = list(_matches(relation))
    if last_prices is not None:
        matches = [(block, swaps) for block, swaps in matches if block.prices[-1] in last_prices and not swaps[-1]]
    blocks = [block for block, _ in matches]
    sizes = np.array(list(map(len, blocks)))
    cells = np.array([np.resize(block.block.cells, (sizes.max(), 2)) for block in blocks])
    ends = np.array([[end_of(block, port).row for port in range(relation.ndim)] for block in blocks])
    return Variants(blocks, sizes, cells, ends, np.array([swaps for _, swaps in matches]))
