"""Find each block's best total by merging the tables of its labels: variable elimination in the max-plus algebra.

A *node* is a group of labels, and has a table of losses. To merge two neighbours is to take, for each value of their
other links, the best value of the links between them. Thousands of merges are made at a time, each distinct one once.

The invariant: no labeling is above `Network.bound` less the least sum of losses over all values of the links.

A stored proof refers to the nodes that are left. So the order of the merges is part of format version 1, down to the
seed of its random choices.
"""

from __future__ import annotations

import numpy as np

from maxtotal.reduction.certificates.version_1.loss_tables import Port, Shelf, label_table, link_values, merge
from maxtotal.solver.discretisation.conflict_graph import Problem, total
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import Spans, classify, key, offsets, renumber, slices

MAX_PORTS = 4
MAX_ATOMS = 8
MAX_TABLE = 1 << 13
"""The links of one node, the atoms of one link, and the entries of one label's table. All gadgets are within these."""

MAX_WORK = 1 << 20
"""Additions that one merge may cost."""

_NONE = -1
"""In place of a link, a port or a node. As an index it picks a last row, which is there for that."""

_TABLE_BITS = 26
_MATCH_BITS = 10
"""A merge is named by one integer: its two tables, and one of the 5⁴ ways in which their ports can match."""


def too_wide(problem: Problem, atoms: Spans) -> Bools:
    """The labels whose own table would be too large."""
    count = np.bincount(atoms.owner, minlength=len(problem.pairs))
    bits = np.where(count > MAX_ATOMS, np.inf, np.log2(link_values(count)))
    return np.bincount(problem.pairs.ravel(), bits.repeat(2), problem.size) > np.log2(MAX_TABLE)


def _packed(links: Ints, keep: Bools) -> Ints:
    """The kept entries of each row moved to the front, and `_NONE` behind them."""
    rows, columns = np.nonzero(keep)
    places = np.cumsum(keep, axis=1, dtype=np.int8)[rows, columns] - 1
    result = np.full((len(links), MAX_PORTS), _NONE, np.int32)
    result[rows, places] = links[rows, columns]
    return result


class _InTicks:
    """For each owner of some spans, its rows of ``begin, end``."""

    def __init__(self, spans: Spans, owners: int, angles: Ints) -> None:
        self._spans = spans
        self._first = offsets(spans.owner, owners)
        self._angles = angles

    def __getitem__(self, owner: int) -> Ints:
        rows = slice(self._first[owner], self._first[owner + 1])
        return self._angles[np.column_stack([self._spans.begin[rows], self._spans.end[rows]])]


class Network:
    """Nodes with tables, joined by links. At first each label is a node; a merged node keeps its first number.

    A link has so many ``atoms`` and ``values``, and two ``ends``. A node has its links as ``ports``, ``arity`` many.
    Its ``table`` is on the ``shelf``, and its ``share`` is the total from which that table's losses count.
    """

    def __init__(self, problem: Problem, atoms: Spans) -> None:
        links = len(problem.pairs)
        self.links: Ints = np.arange(links, dtype=np.int32)
        self.atoms = np.bincount(atoms.owner, minlength=links)
        self.values = np.append(link_values(self.atoms), 1)
        self.ends = np.vstack([problem.pairs, [[_NONE, _NONE]]]).astype(np.int32)
        self.shelf = Shelf()
        self._merges: dict[int, tuple[int, int]] = {}
        self._random = np.random.default_rng(0)

        # Ports are ordered by the kind of their link, so that the order of the labels does not multiply the tables.
        link_kind = classify(atoms.owner, key(atoms.begin, atoms.end), links)
        end_kind = np.column_stack([2 * link_kind, 2 * link_kind + 1]).ravel()
        order = np.argsort(key(problem.pairs.ravel(), end_kind), kind="stable")
        node = problem.pairs.ravel()[order]
        first_port = offsets(node, problem.size)
        self.arity = np.diff(first_port).astype(np.int8)
        self.ports = np.full((problem.size, MAX_PORTS), _NONE, np.int32)
        self.ports[node, np.arange(len(node)) - first_port[node]] = order // 2

        free_kind = classify(problem.free.owner, key(problem.free.begin, problem.free.end), problem.size)
        kind, examples = renumber(key(free_kind, classify(node, end_kind[order], problem.size)))
        free = _InTicks(problem.free, problem.size, problem.angles)
        conflicts = _InTicks(atoms, links, problem.angles)
        shelved = [self._shelve(label, free, conflicts) for label in examples.tolist()]
        tables, least_losses = np.array(shelved, np.int64).reshape(-1, 2).T
        self.table = tables[kind]
        self.share = -least_losses[kind]

    def _shelve(self, label: int, free: _InTicks, conflicts: _InTicks) -> tuple[int, int]:
        """One label's table, as `Shelf.add` gives it. Its loss is the negated length of its range."""
        links = self.ports[label, : self.arity[label]].tolist()
        ports = tuple(Port(int(self.atoms[link]), bool(self.ends[link, 1] == label)) for link in links)
        as_first_end = label_table(free[label], [conflicts[link] for link in links])
        lengths = np.flip(as_first_end, tuple(axis for axis, port in enumerate(ports) if port.second))
        return self.shelf.add(ports, -np.asarray(lengths))

    @property
    def bound(self) -> int:
        """The sum of each label's ``share``: its longest range, less what the merges into its node must lose."""
        return total(self.share)

    @property
    def nodes(self) -> Ints:
        """The nodes that still have links."""
        return np.flatnonzero(self.arity)

    def contract(self, inside: Bools) -> None:
        """Merge over the links that are marked ``inside``, while tables stay small.

        Paths go first, since their links are the ones with many values. A triangle of nodes with three links each
        has to pass through a node with four on its way to one with three, so those merges come last.
        """
        self._exhaust(2, inside)
        self._exhaust(3, inside)
        while self._round(self.links[inside[self.links]], MAX_PORTS):
            self._exhaust(3, inside)

    def _exhaust(self, width: int, inside: Bools) -> None:
        while self._round(self.links[inside[self.links]], width):
            pass

    def _neighbours(self, nodes: Ints) -> Ints:
        """The node behind each port; negative for padding."""
        ports = self.ports[nodes]
        return self.ends[ports, 0] + self.ends[ports, 1] - nodes[:, None]

    def _in_triangle(self, a: Ints, b: Ints) -> Bools:
        ours = self._neighbours(a)[:, :, None]
        theirs = self._neighbours(b)[:, None, :]
        return ((ours == theirs) & (ours >= 0)).any((1, 2))

    def _fits(self, links: Ints, width: int, entries: Ints) -> Bools:
        """Whether merging along each link leaves no more links than the width allows, and costs little enough."""
        a, b = self.ends[links].T
        between = (self._neighbours(a) == b[:, None]).sum(axis=1, dtype=np.int8)
        left = self.arity[a] + self.arity[b] - 2 * between
        wider = np.maximum(self.arity[a], self.arity[b])
        is_narrow = left <= width
        if width == 3:
            is_narrow |= left <= wider
        elif width == MAX_PORTS:
            is_narrow &= self._in_triangle(a, b) & (wider < MAX_PORTS)
        is_cheap = entries[self.table[a]] * entries[self.table[b]] <= MAX_WORK * self.values[links]
        return is_narrow & is_cheap

    def _round(self, links: Ints, width: int) -> bool:
        """Merge along a random matching of the links that allow it. Returns whether any did.

        A link is chosen if it has the lowest rank at both its ends. Links with more atoms rank lower, so that those
        with the fewest values are left.
        """
        entries = np.array([table.loss.size for table in self.shelf.tables], np.int64)
        fitting = links[np.concatenate([self._fits(links[some], width, entries) for some in slices(len(links))])]
        count = len(fitting)
        if not count:
            return False
        a, b = self.ends[fitting].T
        rank = (self._random.permutation(count) - count * self.atoms[fitting]).astype(np.int32)
        lowest = np.full(len(self.arity), count, np.int32)
        np.minimum.at(lowest, a, rank)
        np.minimum.at(lowest, b, rank)
        chosen = (lowest[a] == rank) & (lowest[b] == rank)
        self._merge(a[chosen], b[chosen])
        return True

    def _merged_tables(self, a: Ints, b: Ints, match: Ints) -> Ints:
        """For each pair of nodes, a row with its merged table and the least loss, as `Shelf.add` gives them."""
        pattern = (match + 1) @ ((MAX_PORTS + 1) ** np.arange(MAX_PORTS))
        names = (((self.table[a] << _TABLE_BITS) | self.table[b]) << _MATCH_BITS) | pattern
        kind, examples = renumber(names)
        tables = self.shelf.tables
        results = []
        for row, name in zip(examples.tolist(), names[examples].tolist(), strict=True):
            if name not in self._merges:
                ports, loss = merge(tables[self.table[a[row]]], tables[self.table[b[row]]], match[row].tolist())
                self._merges[name] = self.shelf.add(ports, loss)
            results.append(self._merges[name])
        return np.array(results, np.int64)[kind]

    def _merge(self, a: Ints, b: Ints) -> None:
        """Merge each node of ``b`` into its partner in ``a``."""
        ours = self.ports[a]
        theirs = self.ports[b]
        match = np.full(ours.shape, _NONE, np.int8)  # for each of our ports, theirs with the same link
        theirs_stays = theirs != _NONE
        for port in range(MAX_PORTS):
            same = (ours == theirs[:, port, None]) & (ours != _NONE)
            match[same] = port
            theirs_stays[:, port] &= ~same.any(axis=1)
        ours_stays = (ours != _NONE) & (match == _NONE)

        tables, least_losses = self._merged_tables(a, b, match).T
        self.table[a] = tables
        self.share[a] -= least_losses
        self.ports[a] = _packed(np.hstack([ours, theirs]), np.hstack([ours_stays, theirs_stays]))
        self.arity[a] = (self.ports[a] != _NONE).sum(axis=1)
        self.arity[b] = 0

        rows, columns = np.nonzero(theirs_stays)
        moved = theirs[rows, columns]
        which_end = (self.ends[moved, 1] == b[rows]).astype(np.int8)
        self.ends[moved, which_end] = a[rows]
        self.ends[ours[match != _NONE]] = _NONE
        self.links = self.links[self.ends[self.links, 0] != _NONE]
