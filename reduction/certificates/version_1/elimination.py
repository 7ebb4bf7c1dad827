"""Max-plus elimination on a sparse map: merge neighbouring tables, thousands at a time, each distinct merge once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.reduction.certificates.version_1.loss_tables import Port, Shelf, label_table, link_values, merge
from maxtotal.solver.discretisation.conflict_graph import Problem, total
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import Spans, classify, key, offsets, renumber, slices
from maxtotal.solver.support.deadline import Deadline

MAX_PORTS = 4
"""Links that one table may have."""

MAX_ATOMS = 8
"""Atoms that one link may have."""

MAX_TABLE = 1 << 13
"""Entries of one label's table. Beyond these three limits an ILP is the faster engine."""

MAX_WORK = 1 << 20
"""Additions that one merge may cost."""


def too_wide(problem: Problem, atoms: Spans) -> Bools:
    """The labels whose own table would be too large."""
    count = np.bincount(atoms.owner, minlength=len(problem.pairs))
    bits = np.where(count > MAX_ATOMS, np.inf, np.log2(link_values(count)))
    return np.bincount(problem.pairs.ravel(), bits.repeat(2), problem.size) > np.log2(MAX_TABLE)


class _Round(NamedTuple):
    """What is needed to undo one round: for each merge, where its choices are, the links left, the links removed."""

    choices: Ints
    first: Ints
    kept: Ints
    removed: Ints


def _packed(links: Ints, keep: Bools) -> Ints:
    """The kept entries of each row moved to the front, and -1 behind them."""
    rows, columns = np.nonzero(keep)
    result = np.full((len(links), MAX_PORTS), -1, np.int32)
    result[rows, np.cumsum(keep, axis=1, dtype=np.int8)[rows, columns] - 1] = links[rows, columns]
    return result


class Network:
    """Nodes with tables, joined by links. At first each label is a node; a merged node keeps its first number.

    The best total is at most ``bound`` minus the least sum of losses over all values of the links.
    Link -1 pads the rows of ``ports``. It has a single value.
    """

    def __init__(self, problem: Problem, atoms: Spans) -> None:
        links = len(problem.pairs)
        self.atoms = np.bincount(atoms.owner, minlength=links)
        self.values = np.append(link_values(self.atoms), 1)
        self.ends = np.vstack([problem.pairs, [[-1, -1]]]).astype(np.int32)
        self.links: Ints = np.arange(links, dtype=np.int32)
        self.shelf = Shelf()
        self._rounds: list[_Round] = []
        self._merges: dict[int, tuple[int, int, Ints]] = {}
        self._random = np.random.default_rng(0)

        # Ports are ordered by the kind of their link, so that the order of the labels does not multiply the tables.
        link_kind = classify(atoms.owner, key(atoms.begin, atoms.end), links)
        node, end_kind = problem.pairs.ravel(), np.column_stack([2 * link_kind, 2 * link_kind + 1]).ravel()
        order = np.argsort(key(node, end_kind), kind="stable")
        node, first_port = node[order], offsets(node, problem.size)
        self.arity = np.diff(first_port).astype(np.int8)
        self.ports = np.full((problem.size, MAX_PORTS), -1, np.int32)
        self.ports[node, np.arange(len(node)) - first_port[node]] = order // 2
        free_kind = classify(problem.free.owner, key(problem.free.begin, problem.free.end), problem.size)
        kind, examples = renumber(key(free_kind, classify(node, end_kind[order], problem.size)))

        first_free, first_atom = offsets(problem.free.owner, problem.size), offsets(atoms.owner, links)

        def ticks(spans: Spans, first: Ints, owner: int) -> Ints:
            rows = slice(first[owner], first[owner + 1])
            return problem.angles[np.column_stack([spans.begin[rows], spans.end[rows]])]

        best, numbers, shares = [], [], []
        solved: dict[tuple[int, ...], Ints] = {}
        for label in examples.tolist():
            mine = self.ports[label, : self.arity[label]].tolist()
            if (shape := (free_kind[label], *link_kind[mine])) not in solved:
                around = [ticks(atoms, first_atom, link) for link in mine]
                solved[shape] = label_table(ticks(problem.free, first_free, label), around)
            ports = tuple(self.port(link, label) for link in mine)
            ranges = np.flip(solved[shape], tuple(axis for axis, port in enumerate(ports) if port.second))
            number, least = self.shelf.add(ports, -ranges[..., 1])
            shares.append(-least)
            numbers.append(number)
            best.append(ranges.reshape(-1, 2))
        self.table = np.array(numbers, np.int64)[kind]
        self.share = np.array(shares, np.int64)[kind]
        self._label_ranges = np.concatenate([np.empty((0, 2), np.int64), *best])
        self._label_first = np.cumsum([0, *map(len, best)])[kind]
        self._label_ports = self.ports.copy()

    def port(self, link: int, node: int) -> Port:
        return Port(int(self.atoms[link]), bool(self.ends[link, 1] == node))

    @property
    def bound(self) -> int:
        """The sum of each label's ``share``: its longest range, less what the merges into its node must lose."""
        return total(self.share)

    @property
    def nodes(self) -> Ints:
        """The nodes that still have links."""
        return np.flatnonzero(self.arity)

    def contract(self, deadline: Deadline, inside: Bools | None = None) -> None:
        """Merge while tables stay small, over all links or those marked ``inside``.

        Paths go first, since their links are the ones with many values. A triangle of nodes with three links each
        has to pass through a node with four on its way to one with three, so those merges come last.
        """
        self._exhaust(2, deadline, inside)
        self._exhaust(3, deadline, inside)
        while not deadline.passed and self._round(self._among(inside), MAX_PORTS) is not None:
            self._exhaust(3, deadline, inside)

    def _among(self, inside: Bools | None) -> Ints:
        self.links = self.links[self.ends[self.links, 0] >= 0]
        return self.links if inside is None else self.links[inside[self.links]]

    def _exhaust(self, width: int, deadline: Deadline, inside: Bools | None) -> None:
        links: Ints | None = self._among(inside)
        while links is not None and not deadline.passed:
            links = self._round(links, width)
        self._among(None)

    def _neighbours(self, nodes: Ints) -> Ints:
        """The node behind each port; negative for padding."""
        ports = self.ports[nodes]
        return self.ends[ports, 0] + self.ends[ports, 1] - nodes[:, None]

    def _fits(self, links: Ints, width: int, entries: Ints) -> Bools:
        """Whether merging along each link keeps within the width, and costs little enough."""
        a, b = self.ends[links].T
        around = self._neighbours(a)
        shared = around == b[:, None]
        left = self.arity[a] + self.arity[b] - 2 * shared.sum(axis=1, dtype=np.int8)
        if width == MAX_PORTS:
            triangle = ((around[:, :, None] == self._neighbours(b)[:, None, :]) & (around[:, :, None] >= 0)).any((1, 2))
            fits = triangle & (left <= MAX_PORTS) & (self.arity[a] < MAX_PORTS) & (self.arity[b] < MAX_PORTS)
        else:
            fits = (left <= width) | ((width == 3) & (left <= np.maximum(self.arity[a], self.arity[b])))
        fits &= entries[self.table[a]] * entries[self.table[b]] <= MAX_WORK * self.values[links]
        return fits

    def _round(self, links: Ints, width: int) -> Ints | None:
        """Merge along a random matching of the links that allow it. Returns the links left, or None if none did.

        Links with more atoms go first, so that the kernel keeps those with the fewest values.
        """
        entries = np.array([table.loss.size for table in self.shelf.tables], np.int64)
        fits = np.concatenate([self._fits(links[some], width, entries) for some in slices(len(links))])
        fitting = links[fits]
        a, b = self.ends[fitting].T
        if not len(a):
            return None
        rank = (self._random.permutation(len(a)) - len(a) * self.atoms[fitting]).astype(np.int32)
        lowest = np.empty(len(self.arity), np.int32)
        lowest[a] = lowest[b] = len(a)
        np.minimum.at(lowest, a, rank)
        np.minimum.at(lowest, b, rank)
        chosen = (lowest[a] == rank) & (lowest[b] == rank)
        self._merge(a[chosen], b[chosen])
        return links[self.ends[links, 0] >= 0]

    def _merge(self, a: Ints, b: Ints) -> None:
        ours, theirs = self.ports[a], self.ports[b]
        match = np.full(ours.shape, -1, np.int8)
        stays = theirs >= 0
        for port in range(MAX_PORTS):
            same = (ours == theirs[:, port, None]) & (ours >= 0)
            match[same] = port
            stays[:, port] &= ~same.any(axis=1)
        pattern = (match + 1) @ (MAX_PORTS + 1) ** np.arange(MAX_PORTS)
        signature = (self.table[a] << 26 | self.table[b]) << 10 | pattern
        kind, examples = renumber(signature)
        results = []
        for row, name in zip(examples.tolist(), signature[examples].tolist(), strict=True):
            if name not in self._merges:
                tables = self.shelf.tables
                ports, loss, choice = merge(tables[self.table[a[row]]], tables[self.table[b[row]]], match[row].tolist())
                self._merges[name] = (*self.shelf.add(ports, loss), choice)
            results.append(self._merges[name])
        numbers, losses, choices = zip(*results, strict=True)
        self.share[a] -= np.array(losses)[kind]

        kept = _packed(np.hstack([ours, theirs]), np.hstack([(ours >= 0) & (match < 0), stays]))
        removed = _packed(ours, match >= 0)
        self._rounds.append(_Round(np.concatenate(choices), np.cumsum([0, *map(len, choices)])[kind], kept, removed))
        rows, columns = np.nonzero(stays)
        moved = theirs[rows, columns]
        self.ends[moved, (self.ends[moved, 1] == b[rows]).astype(np.int8)] = a[rows]
        self.ends[removed[removed >= 0]] = -1
        self.table[a], self.ports[a] = np.array(numbers)[kind], kept
        self.arity[a], self.arity[b] = (kept >= 0).sum(axis=1), 0

    def entry(self, ports: Ints, value: Ints) -> Ints:
        """For each row of ports, the flat index of the links' values in a table."""
        index = np.zeros(len(ports), np.int64)
        for links in ports.T:
            index = index * self.values[links] + value[links]
        return index

    def ranges(self, value: Ints) -> Ints:
        """The best labeling, given a value for each link that is left. ``value`` has a 0 at the end, for padding."""
        value = value.copy()
        for choices, first, kept, removed in reversed(self._rounds):
            choice = choices[first + self.entry(kept, value)]
            for links in removed.T[::-1]:
                choice, value[links] = np.divmod(choice, self.values[links])
        return self._label_ranges[self._label_first + self.entry(self._label_ports, value)]
