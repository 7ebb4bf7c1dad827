"""Merge nodes by dynamic programming, along given links. The literature calls this bucket, or variable, elimination.

A merged node has a state for each useful pair of states of its two parts (see `joining`). What all its states lose is
taken out of it, as the merge's *shift*. So after exact merges, the least loss is the sum of the shifts plus the least
loss of the network that is left.

A *beam* also drops states that might be useful, and keeps this invariant: every choice either has one that is as good
among the states that are left, or loses at least ``dropped``. It knows that from the bound of `prices`, applied to the
network as it stands: a choice with a certain state at the merged node loses at least that state's score, plus

    the shifts so far + the floors of all other nodes - the prices of the links that are still open.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import unpacked
from maxtotal.solver.exact.sparse.joining import KEY, LOSS, PAIR, SCORE, Effort, joined, undominated
from maxtotal.solver.exact.sparse.layout import Layout, is_all_paired, laid_out, layout_of, price_of_shared
from maxtotal.solver.exact.sparse.lookup import in_order
from maxtotal.solver.exact.sparse.network import CLOSED, MAX_ATOMS, NEVER, Network, opposite
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.tables import (
    END,
    STATE_ATOMS,
    STATE_LOSS,
    Remains,
    Table,
    empty_shelf,
    remains,
    shelve,
    table_of,
)
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import compiled, inner, leaf, wide
from maxtotal.solver.support.deadline import Deadline

_NODE, _ABSORBED, _FIRST_PAIR, _SHIFT = range(4)
"""The columns of the log, which has a row for each merge."""

_USUAL_STATES = 32
"""Pairs for which an exact merge has room at first, on average. That saves a reduction from ever copying them."""

_BRIEF_STEPS = 1 << 26
"""Operations on words that end within a fraction of a second, so that no thread need watch the deadline."""


class History(NamedTuple):
    """How to undo the merges. ``pairs`` has the two earlier states behind each state of each merge."""

    log: Ints
    pairs: Ints

    @property
    def shifts(self) -> tuple[Ints, Ints]:
        """Each merge's node, and the loss that it took out."""
        return self.log[:, _NODE], self.log[:, _SHIFT]


class Merged(NamedTuple):
    """The ``network`` that exact merges have left. ``roots`` are the old numbers of its nodes."""

    network: Network
    roots: Ints
    history: History

    def lift(self, choice: Ints) -> Ints:
        """Each old node's state, given one for each node that is left."""
        lifted = np.zeros(len(self.roots) + len(self.history.log), np.int64)
        lifted[self.roots] = choice
        _undo(self.history, lifted)
        return lifted


class BeamResult(NamedTuple):
    """The best ``choice`` that the beam kept, if any. Every better one loses at least ``dropped``."""

    choice: Ints | None
    dropped: int


class _Pruning(NamedTuple):
    """The parts of a `Priced`, and the ``limit`` on the loss of a choice that is looked for."""

    prices: Ints
    floor: Ints
    bound: int
    limit: int


@compiled
def _undo(history: History, choice: Ints) -> None:
    log = history.log
    for merge in range(len(log) - 1, -1, -1):
        node, absorbed = log[merge, _NODE], log[merge, _ABSORBED]
        choice[node], choice[absorbed] = unpacked(history.pairs[log[merge, _FIRST_PAIR] + choice[node]])


@leaf
def _least(rows: Ints, kept: Ints, column: int) -> int:
    least = NEVER
    for place in range(len(kept)):
        least = min(least, rows[kept[place], column])
    return least


@inner
def _merged_table(rows: Ints, kept: Ints, layout: Layout, shift: int) -> Table:
    states = np.empty((len(kept), STATE_ATOMS + layout.words), np.int64)
    for state in range(len(kept)):
        states[state, STATE_LOSS] = rows[kept[state], LOSS] - shift
        for word in range(layout.words):
            states[state, STATE_ATOMS + word] = rows[kept[state], KEY + word]
    return Table(layout.ports, states)


@inner
def _with_pairs(pairs: Ints, used: int, rows: Ints, kept: Ints) -> Ints:
    """Append the kept rows' pairs to the used ones, in a larger array if need be."""
    if used + len(kept) > len(pairs):
        larger = np.empty(used + used // 2 + len(kept), np.int64)
        for place in range(used):
            larger[place] = pairs[place]
        pairs = larger
    for state in range(len(kept)):
        pairs[used + state] = rows[kept[state], PAIR]
    return pairs


@leaf
def _hand_over(owner: Ints, ports: Ints, node: int) -> None:
    """Give a node the ports of one that it has absorbed, and close the links between the two."""
    for slot in range(len(ports)):
        end = ports[slot, END]
        if owner[opposite(end)] == node:
            owner[end] = owner[opposite(end)] = CLOSED
        else:
            owner[end] = node


@leaf
def _record(log: Ints, merge: int, node: int, absorbed: int, first_pair: int, shift: int) -> None:
    log[merge, _NODE] = node
    log[merge, _ABSORBED] = absorbed
    log[merge, _FIRST_PAIR] = first_pair
    log[merge, _SHIFT] = shift


@compiled
def _merge_along(
    net: Network, links: Ints, effort: Effort, pruning: _Pruning, pairs: Ints, stop: Ints
) -> tuple[History, Remains, int]:
    """A beam has only the room of ``pairs``, ends at the first merge that fails, and lists no remains."""
    prices, floor, bound, limit = pruning
    shelf = empty_shelf(len(floor))
    owner = net.owner.copy()
    target = np.empty(len(net.paired), np.int32)
    log = np.empty((len(links), 4), np.int64)
    merges = used = wide(0)
    dropped = NEVER
    for link in links:
        node, partner = wide(owner[2 * link]), wide(owner[2 * link + 1])
        if node == CLOSED:
            continue
        ours, theirs = table_of(shelf, net, node), table_of(shelf, net, partner)
        if len(ours.rows) < len(theirs.rows):  # the join indexes the smaller table
            node, partner, ours, theirs = partner, node, theirs, ours
        layout = layout_of(owner, node, ours.ports, partner, theirs.ports, target)

        # A choice loses at least the score of its state at the merged node, plus this rest.
        rest = bound - floor[node] - floor[partner] + price_of_shared(layout, ours.ports, prices)
        our_rows = laid_out(ours, layout, prices, stop)
        their_rows = laid_out(theirs, layout, prices, stop)
        rows, least_dropped = joined(our_rows, their_rows, layout.paired, limit - rest, effort, stop)
        kept = in_order(len(rows)) if is_all_paired(layout.ports) else undominated(rows, stop)
        if least_dropped < NEVER:
            dropped = min(dropped, max(bound, rest + least_dropped))
        if stop[0] or (effort.beam and used + len(kept) > len(pairs)):
            dropped = min(dropped, bound)
            break
        if len(kept) == 0:
            if effort.beam:
                break
            continue

        shift = _least(rows, kept, wide(LOSS))
        _record(log, merges, node, partner, used, shift)
        pairs = _with_pairs(pairs, used, rows, kept)
        merges += 1
        used += len(kept)
        _hand_over(owner, theirs.ports, node)
        shelve(shelf, node, partner, _merged_table(rows, kept, layout, shift))
        if effort.beam:
            least_score = _least(rows, kept, wide(SCORE))
            floor[node] = least_score - shift
            bound = rest + least_score
    return History(log[:merges], pairs[:used]), remains(shelf, net, 0 if effort.beam else len(floor)), dropped


def is_brief(net: Network, links: Ints, effort: Effort) -> bool:
    """Whether the merges end soon even at worst: with all their pairs tried, and every atom in each row."""
    widest_row = KEY + 2 + int(net.first_atom[-1]) // (MAX_ATOMS // 2)  # each word but the last is half full
    return (len(links) * effort.pairs + len(net.held)) * widest_row < _BRIEF_STEPS


def merge_exactly(net: Network, links: Ints, effort: Effort, deadline: Deadline) -> Merged:
    """Merge the two ends of each link in turn, where the effort and the time suffice."""
    no_pruning = _Pruning(np.empty(0, np.int64), np.zeros(net.nodes, np.int64), 0, NEVER)
    pairs = np.empty(_USUAL_STATES * len(links), np.int64)
    brief = is_brief(net, links, effort)
    history, left, _ = deadline.run(_merge_along, net, links, effort, no_pruning, pairs, brief=brief)
    ports, atoms = net.relinked(left.ends)
    return Merged(Network.of(left.arity, ports, left.states, left.loss, left.held, atoms), left.nodes, history)


def merge_in_beam(
    net: Network, links: Ints, effort: Effort, priced: Priced, limit: int, room: int, deadline: Deadline
) -> BeamResult:
    """Merge a connected network into one node, in search of a choice that loses at most ``limit``.

    All merges together have ``room`` for so many states. What is never written to of that takes no memory.
    """
    assert len(links) == net.nodes - 1, "the links must join all nodes"
    prices = priced.prices if priced.prices.any() else priced.prices[:0]
    pruning = _Pruning(prices, priced.floor.copy(), priced.bound, limit)
    pairs = np.empty(room, np.int64)
    brief = is_brief(net, links, effort)
    history, _, dropped = deadline.run(_merge_along, net, links, effort, pruning, pairs, brief=brief)
    if len(history.log) < net.nodes - 1:
        return BeamResult(None, int(dropped))
    # The last node has no links, and so just one state.
    choice = np.zeros(net.nodes, np.int64)
    _undo(history, choice)
    return BeamResult(choice, int(dropped))
