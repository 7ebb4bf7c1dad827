"""Before two tables are joined, each link's atoms move to the same position in both.

The links that stay come first, as the merged node will have them. The shared links begin at the next word.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import WORD, bit_of, first_bits, sum_over, word_of
from maxtotal.solver.exact.sparse.joining import KEY, LOSS, SCORE
from maxtotal.solver.exact.sparse.network import Network, atom_count, link_of, opposite
from maxtotal.solver.exact.sparse.tables import END, POSITION, STATE_LOSS, Table, aligned, atoms_at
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
    net: Network, owner: Ints, ports: Ints, partner: int, merged: Ints, count: int, position: int, target: Ints
) -> tuple[int, int]:
    """Append the ports that do not lead to the partner to the ``merged`` ones. Returns the next count and position."""
    for slot in range(len(ports)):
        end = ports[slot, END]
        if owner[opposite(end)] != partner:
            atoms = atom_count(net, link_of(end))
            position = aligned(position, atoms)
            target[link_of(end)] = position
            merged[count, END] = end
            merged[count, POSITION] = position
            count += 1
            position += atoms
    return count, position


@inner
def layout_of(net: Network, owner: Ints, node: int, ours: Ints, partner: int, theirs: Ints, target: Ints) -> Layout:
    """For two nodes, each with its ports. ``target`` is room to write in."""
    ports = np.empty((len(ours) + len(theirs), 2), np.int64)
    count, position = _place_staying(net, owner, ours, partner, ports, wide(0), wide(0), target)
    count, position = _place_staying(net, owner, theirs, node, ports, count, position, target)
    words = word_of(position) + 1

    paired = np.zeros(len(ours) + 1, np.int64)
    position = wide(0)
    for slot in range(len(ours)):
        link = link_of(ours[slot, END])
        if owner[opposite(ours[slot, END])] == partner:
            position = aligned(position, atom_count(net, link))
            target[link] = words * WORD + position
            paired[word_of(position)] |= net.paired[link] << bit_of(position)
            position += atom_count(net, link)
    return Layout(ports[:count], words, paired[: word_of(position) + 1], target)


@leaf
def is_shared(layout: Layout, link: int) -> bool:
    return word_of(wide(layout.target[link])) >= layout.words


@leaf
def price_of_shared(net: Network, layout: Layout, ports: Ints, prices: Ints) -> int:
    """The prices of all atoms on the shared links, given the ports of either node."""
    total = 0
    for slot in range(len(ports)):
        link = link_of(ports[slot, END])
        if len(prices) and is_shared(layout, link):
            total += sum_over(first_bits(atom_count(net, link)), prices, net.first_atom[link])
    return total


@leaf
def is_all_paired(net: Network, layout: Layout) -> bool:
    """Whether all atoms that stay are paired. Then no state holds less than another, so none is dominated."""
    for slot in range(len(layout.ports)):
        link = link_of(layout.ports[slot, END])
        if net.paired[link] != first_bits(atom_count(net, link)):
            return False
    return True


@inner
def laid_out(net: Network, table: Table, layout: Layout, prices: Ints, stop: Ints) -> Ints:
    """A table as the rows of a join. No ``prices`` mean that all are 0."""
    ports, states = table
    rows = np.zeros((len(states), KEY + layout.words + len(layout.paired)), np.int64)
    for row in range(len(rows)):
        if stop[0]:
            break
        score = states[row, STATE_LOSS]
        for slot in range(len(ports)):
            link = link_of(ports[slot, END])
            held = atoms_at(states, row, ports[slot, POSITION], atom_count(net, link))
            target = wide(layout.target[link])
            rows[row, KEY + word_of(target)] |= held << bit_of(target)
            if len(prices) and not is_shared(layout, link):
                score += sum_over(held, prices, net.first_atom[link])
        rows[row, LOSS] = states[row, STATE_LOSS]
        rows[row, SCORE] = score
    return rows
