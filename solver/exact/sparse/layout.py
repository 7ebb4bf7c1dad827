"""Before two tables are joined, each link's atoms move to the same position in both.

The links that stay come first, as the merged node will have them. The shared links begin at the next word.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import WORD, bit_of, first_bits, sum_over, word_of
from maxtotal.solver.exact.sparse.joining import KEY, LOSS, SCORE
from maxtotal.solver.exact.sparse.network import link_of, opposite
from maxtotal.solver.exact.sparse.tables import (
    ATOMS,
    END,
    FIRST_ATOM,
    PAIRED,
    PORT_COLUMNS,
    POSITION,
    STATE_LOSS,
    Table,
    aligned,
    atoms_at,
)
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import inner, leaf, wide


class Layout(NamedTuple):
    ports: Ints
    """Those of the merged node."""
    words: int
    """How many the links that stay take up."""
    paired: Ints
    """The paired atoms in each word of the shared links."""
    target: Ints
    """The position of each link of the two nodes."""


@leaf
def _place_staying(
    owner: Ints, ports: Ints, partner: int, merged: Ints, count: int, position: int, target: Ints
) -> tuple[int, int]:
    """Append the ports that do not lead to the partner to the ``merged`` ones. Returns the next count and position."""
    for slot in range(len(ports)):
        end = ports[slot, END]
        if owner[opposite(end)] != partner:
            position = aligned(position, ports[slot, ATOMS])
            target[link_of(end)] = position
            for column in range(PORT_COLUMNS):
                merged[count, column] = ports[slot, column]
            merged[count, POSITION] = position
            count += 1
            position += ports[slot, ATOMS]
    return count, position


@inner
def layout_of(owner: Ints, node: int, ours: Ints, partner: int, theirs: Ints, target: Ints) -> Layout:
    """For two nodes, each with its ports. ``target`` is room to write in."""
    ports = np.empty((len(ours) + len(theirs), PORT_COLUMNS), np.int64)
    count, position = _place_staying(owner, ours, partner, ports, wide(0), wide(0), target)
    count, position = _place_staying(owner, theirs, node, ports, count, position, target)
    words = word_of(position) + 1

    paired = np.zeros(len(ours) + 1, np.int64)
    position = wide(0)
    for slot in range(len(ours)):
        end = ours[slot, END]
        if owner[opposite(end)] == partner:
            position = aligned(position, ours[slot, ATOMS])
            target[link_of(end)] = words * WORD + position
            paired[word_of(position)] |= ours[slot, PAIRED] << bit_of(position)
            position += ours[slot, ATOMS]
    return Layout(ports[:count], words, paired[: word_of(position) + 1], target)


@leaf
def price_of_shared(layout: Layout, ports: Ints, prices: Ints) -> int:
    """The prices of all atoms on the shared links, given the ports of either node."""
    total = 0
    for slot in range(len(ports) if len(prices) else 0):
        is_shared = word_of(wide(layout.target[link_of(ports[slot, END])])) >= layout.words
        if is_shared:
            total += sum_over(first_bits(ports[slot, ATOMS]), prices, ports[slot, FIRST_ATOM])
    return total


@leaf
def is_all_paired(ports: Ints) -> bool:
    """Whether all atoms at the ports are paired. Then no state holds less than another, so none is dominated."""
    unpaired = 0
    for slot in range(len(ports)):
        unpaired |= first_bits(ports[slot, ATOMS]) & ~ports[slot, PAIRED]
    return unpaired == 0


@leaf
def _move_atoms(ports: Ints, states: Ints, layout: Layout, prices: Ints, rows: Ints, stop: Ints) -> None:
    for row in range(len(rows)):
        if stop[0]:
            break
        score = states[row, STATE_LOSS]
        for slot in range(len(ports)):
            held = atoms_at(states, row, ports, slot)
            target = wide(layout.target[link_of(ports[slot, END])])
            rows[row, KEY + word_of(target)] |= held << bit_of(target)
            if len(prices) and word_of(target) < layout.words:
                score += sum_over(held, prices, ports[slot, FIRST_ATOM])
        rows[row, LOSS] = states[row, STATE_LOSS]
        rows[row, SCORE] = score


@inner
def laid_out(table: Table, layout: Layout, prices: Ints, stop: Ints) -> Ints:
    """A table as the rows of a join. No ``prices`` mean that all are 0."""
    rows = np.zeros((len(table.rows), KEY + layout.words + len(layout.paired)), np.int64)
    _move_atoms(table.ports, table.rows, layout, prices, rows, stop)
    return rows
