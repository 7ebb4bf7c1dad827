"""Tables of loss: what a group of labels gives up, for each way of sharing its conflicts with its neighbours.

A *link* joins two labels in soft conflict. Its conflicts are cut into atoms, and its *value* says which atoms the
first label holds; the second holds the rest. A range is an arc, so only runs of consecutive atoms are needed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN
from maxtotal.solver.model import Bools, Ints

TIE = 1 << 10
"""Ticks (1.5e-9 radians) within which two losses are taken to differ by rounding. Bounds allow for it."""


class Port(NamedTuple):
    """One end of a link with so many atoms."""

    atoms: int
    second: bool


@cache
def holdings(port: Port) -> Ints:
    """For each value of the link, a bit for each atom that this end holds."""
    everything = (1 << port.atoms) - 1
    runs = {((1 << length) - 1) << first for first in range(port.atoms) for length in range(port.atoms + 1)}
    wrapped = {(run | (run >> port.atoms)) & everything for run in runs}  # the atoms lie on a circle
    masks = np.array(sorted(wrapped))
    return masks ^ everything if port.second else masks


def link_values(atoms: Ints) -> Ints:
    """How many values a link with so many atoms has."""
    return atoms * (atoms - 1) + 2


def _is_subset(part: Ints, whole: Ints) -> Bools:
    return (part & ~whole) == 0


@cache
def _fewer(port: Port) -> Bools:
    """``[u, v]`` is true if value v holds a proper subset of what u does."""
    held = holdings(port)
    return _is_subset(held, held[:, None]) & (held != held[:, None])


def _held(ports: tuple[Port, ...], values: list[int]) -> Iterator[tuple[int, int, int]]:
    for axis, (port, value) in enumerate(zip(ports, values, strict=True)):
        mask = int(holdings(port)[value])
        sign = -1 if port.second else 1
        yield from ((axis, atom, sign) for atom in range(port.atoms) if mask & (1 << atom))


class State(NamedTuple):
    """A table entry in which no atom can be given up without losing more."""

    loss: int
    holds: tuple[tuple[int, int, int], ...]
    """For each atom that is held: its port, its number, and 1 at a link's first end or -1 at its second."""


@dataclass(frozen=True, eq=False)
class Table:
    """``loss`` has an axis for each port, and its least entry is 0. Holding more never loses more."""

    ports: tuple[Port, ...]
    loss: Ints

    @cached_property
    def states(self) -> list[State]:
        """The states, cheapest first."""
        needed = np.ones(self.loss.shape, bool)
        for axis, port in enumerate(self.ports):
            loss = self.loss.swapaxes(axis, -1)
            with_fewer = np.where(_fewer(port), loss[..., None, :], np.iinfo(np.int64).max).min(axis=-1)
            needed &= (with_fewer > loss).swapaxes(axis, -1)
        found = zip(self.loss[needed].tolist(), np.argwhere(needed).tolist(), strict=True)
        return sorted(State(loss, tuple(_held(self.ports, values))) for loss, values in found)


class Shelf:
    """Keeps each distinct table once, so that equal neighbourhoods are solved once."""

    def __init__(self) -> None:
        self.tables: list[Table] = []
        self._numbers: dict[tuple[tuple[Port, ...], bytes], int] = {}

    def add(self, ports: tuple[Port, ...], loss: Ints) -> tuple[int, int]:
        """The number of a table and a constant, whose sum is nowhere above ``loss`` and equal up to rounding."""
        least = int(loss.min())
        loss = np.where(loss - least < TIE, 0, loss - least)
        number = self._numbers.setdefault((ports, (loss // TIE).tobytes()), len(self.tables))
        if number == len(self.tables):
            self.tables.append(Table(ports, loss))
            return number, least
        return number, least - int((self.tables[number].loss - loss).max())


def _candidates(free: Ints, links: list[Ints]) -> tuple[Ints, Ints]:
    """The start and the length of each range between two ends of conflicts, and of the empty one."""
    cuts = np.unique(np.concatenate([[0, TURN], free.ravel(), *(atoms.ravel() for atoms in links)]))
    begin, end = (column.ravel() for column in np.meshgrid(cuts[:-1], cuts[1:], indexing="ij"))
    length = (end - begin - 1) % TURN + 1  # from 1 to a whole turn
    return np.append(begin, 0), np.append(length, 0)


def _covered(spans: Ints, start: Ints, length: Ints) -> Bools:
    """For each range, the spans that begin in it."""
    return (spans[:, 0] - start[:, None]) % TURN < length[:, None]


def label_table(free: Ints, links: list[Ints]) -> Ints:
    """The length of one label's longest range, for each combination of its links' values.

    ``free`` and each link's atoms are rows of ``begin, end`` in ticks. The label is each link's first end. As a second
    end it would hold the complements, which are the same `holdings` in reverse order.
    """
    start, length = _candidates(free, links)
    between = np.concatenate([[0], free.ravel(), [TURN]]).reshape(-1, 2)
    hard = between[between[:, 0] < between[:, 1]]
    allowed = ~_covered(hard, start, length).any(axis=1)
    start = start[allowed]
    length = length[allowed]
    possible = np.ones(len(start), bool)  # gets an axis for each link, before the one for the ranges
    for atoms in links:
        needs = _covered(atoms, start, length) @ (1 << np.arange(len(atoms)))
        held = holdings(Port(len(atoms), second=False))
        possible = possible[..., None, :] & _is_subset(needs, held[:, None])
    return np.broadcast_to(length, possible.shape).max(axis=-1, where=possible, initial=0)


def merge(first: Table, second: Table, match: list[int]) -> tuple[tuple[Port, ...], Ints]:
    """Eliminate the links between two tables. Port ``p`` of the first is port ``match[p]`` of the second, or -1.

    Returns the ports that are left, and the least loss for each of their values.
    """
    shared = [p for p in range(len(first.ports)) if match[p] >= 0]
    kept = [p for p in range(len(first.ports)) if match[p] < 0]
    others = [p for p in range(len(second.ports)) if p not in match]
    shared_values = math.prod(first.loss.shape[p] for p in shared)
    left = first.loss.transpose(kept + shared).reshape(-1, 1, shared_values)
    right = second.loss.transpose(others + [match[p] for p in shared]).reshape(1, -1, shared_values)
    shape = [first.loss.shape[p] for p in kept] + [second.loss.shape[p] for p in others]
    ports = (*(first.ports[p] for p in kept), *(second.ports[p] for p in others))
    return ports, (left + right).min(axis=2).reshape(shape)
