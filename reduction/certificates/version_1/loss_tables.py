"""Tables of loss: what a group of labels gives up, for each way of sharing its conflicts with its neighbours.

A *link* joins two labels in soft conflict. Its conflicts are cut into atoms, and its *value* says which atoms the
first label holds; the second holds the rest. A range is an arc, so only runs of consecutive atoms are needed.
"""

from __future__ import annotations

import math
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
    masks = np.array(sorted({(run | run >> port.atoms) & everything for run in runs}))
    return masks ^ everything if port.second else masks


def link_values(atoms: Ints) -> Ints:
    """How many values a link with so many atoms has."""
    return atoms * (atoms - 1) + 2


@cache
def _fewer(port: Port) -> Bools:
    """``[u, v]`` is true if value v holds a proper subset of what u does."""
    held = holdings(port)
    return (held & ~held[:, None] == 0) & (held != held[:, None])


@cache
def _held(port: Port, axis: int, value: int) -> tuple[tuple[int, int, int], ...]:
    mask = int(holdings(port)[value])
    return tuple((axis, atom, -1 if port.second else 1) for atom in range(port.atoms) if mask >> atom & 1)


class State(NamedTuple):
    """A table entry in which no atom can be given up without losing more."""

    loss: int
    values: tuple[int, ...]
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
        return sorted(
            State(loss, tuple(values), sum(map(_held, self.ports, range(len(values)), values), ()))
            for loss, values in found
        )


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


def label_table(free: Ints, links: list[Ints]) -> Ints:
    """One label's longest range, ``start, length``, for each combination of its links' values.

    ``free`` and each link's atoms are rows of ``begin, end`` in ticks. The label is each link's first end. As a second
    end it would hold the complements, which are the same `holdings` in reverse order.
    """
    cuts = np.unique(np.concatenate([[0, TURN], free.ravel(), *(atoms.ravel() for atoms in links)]))
    begin, end = (column.ravel() for column in np.meshgrid(cuts[:-1], cuts[1:], indexing="ij"))
    start, length = np.append(begin, 0), np.append((end - begin - 1) % TURN + 1, 0)
    hard = np.concatenate([[0], free.ravel(), [TURN]]).reshape(-1, 2)

    def covered(spans: Ints) -> Ints:
        return (spans[:, 0] - start[:, None]) % TURN < length[:, None]

    order = np.flatnonzero(~covered(hard[hard[:, 0] < hard[:, 1]]).any(axis=1))
    order = order[np.argsort(-length[order], kind="stable")]
    start, length = start[order], length[order]
    possible = np.ones(len(order), bool)
    for atoms in links:
        needs = covered(atoms) @ (1 << np.arange(len(atoms)))
        possible = possible[..., None, :] & (needs & ~holdings(Port(len(atoms), False))[:, None] == 0)
    return np.column_stack([start, length])[possible.argmax(axis=-1)]


def merge(first: Table, second: Table, match: list[int]) -> tuple[tuple[Port, ...], Ints, Ints]:
    """Eliminate the links between two tables. Port ``p`` of the first is port ``match[p]`` of the second, or -1.

    Returns the ports that are left, the least loss for each of their values, and the shared values that reach it.
    """
    shared = [p for p in range(len(first.ports)) if match[p] >= 0]
    kept = [p for p in range(len(first.ports)) if match[p] < 0]
    others = [p for p in range(len(second.ports)) if p not in match]
    inner = math.prod(first.loss.shape[p] for p in shared)
    left = first.loss.transpose(kept + shared).reshape(-1, 1, inner)
    right = second.loss.transpose(others + [match[p] for p in shared]).reshape(1, -1, inner)
    both = left + right
    shape = [first.loss.shape[p] for p in kept] + [second.loss.shape[p] for p in others]
    ports = (*(first.ports[p] for p in kept), *(second.ports[p] for p in others))
    return ports, both.min(axis=2).reshape(shape), both.argmin(axis=2).ravel().astype(np.int32)
