"""A part of a net on the lattice, and how a node is added to it.

Invariant: a layout is itself a gadget. Straight wires, its *rays*, can leave from all its open ends, in the net's
order. Its blocks and pieces touch only at ports whose prices cancel, so the whole is at its best just if each of them
is. At most two rays have one direction, so that every ray has room on one side if it is followed far enough.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.search.blocks import cyclic_order, wires_are_free
from maxtotal.reduction.search.composing.routing import contacts, route
from maxtotal.reduction.search.composing.stages import Stage
from maxtotal.reduction.search.composing.wires import End, end_of, least_lengths
from maxtotal.reduction.search.goal import Priced
from maxtotal.reduction.search.lattice import Cell, LatticePort, neighbour

RAY = 30
"""So many cells of a ray are kept free while a node is placed. The whole ray is tested afterwards."""

_MOST_PARALLEL = 2

_STEPS_FOR_A_LABEL = 20
"""The router may try so many pieces for each label that a wire may have. That bounds what a dead end costs."""


class Loose(NamedTuple):
    """An open end. It is ``swapped`` if its side is the opposite of that of its edge in the net."""

    end: End
    swapped: bool


def _rays(ends: Iterable[Loose]) -> list[Cell]:
    return [neighbour(end.cell, end.direction, distance) for end, _ in ends for distance in range(1, RAY + 1)]


def _wire(one: Loose, other: Loose, taken: Iterable[Cell], detour: int) -> list[Cell] | None:
    negated = one.swapped != other.swapped
    most = int(least_lengths(one.end, np.array(other.end.row), np.array(negated))) + detour
    pieces = route(one.end, other.end, negated, taken, max_labels=most, max_steps=most * _STEPS_FOR_A_LABEL)
    return None if pieces is None else [cell for piece in pieces for cell in piece.block.cells]


@dataclass(frozen=True, eq=False)
class Layout:
    """``loose`` has the open ends, by their edges."""

    cells: Sequence[Cell]
    loose: Mapping[int, Loose]

    def ports(self, edges: Iterable[int]) -> list[LatticePort]:
        ends = (self.loose[edge].end for edge in edges)
        return [(self.cells.index(end.cell), end.direction) for end in ends]

    def _staying(self, stage: Stage) -> dict[int, Loose]:
        return {edge: loose for edge, loose in self.loose.items() if edge not in stage.joined}

    def obstacles(self, stage: Stage) -> list[Cell]:
        """What the next node must keep clear of."""
        return [*self.cells, *_rays(self._staying(stage).values())]

    def led_out(self, edges: Iterable[int], length: int) -> Layout:
        """With so many straight labels on each of these edges. Each keeps the price's size, and swaps l and r."""
        cells = list(self.cells)
        loose = dict(self.loose)
        for edge in edges:
            for _ in range(length):
                end, swapped = loose[edge]
                cells.append(end.mate.cell)
                loose[edge] = Loose(End(end.mate.cell, end.direction, -end.price), not swapped)
        return Layout(cells, loose)

    def _has_free_rays(self, boundary: Sequence[int]) -> bool:
        ports = self.ports(boundary)
        most_parallel = max(Counter(direction for _, direction in ports).values())
        in_order = cyclic_order(self.cells, ports) == list(range(len(ports)))
        return most_parallel <= _MOST_PARALLEL and in_order and wires_are_free(self.cells, ports)

    def with_node(self, stage: Stage, node: Priced, swaps: Sequence[bool], detour: int) -> Layout | None:
        """With a node in its place and wires to it, each at most a ``detour`` longer than it would be alone.

        None if there are no such wires, or the invariant would not hold.
        """
        ends = [Loose(end_of(node, port), swapped) for port, swapped in enumerate(swaps)]
        joins = [(self.loose[edge], ends[port]) for port, edge in enumerate(stage.joined)]
        direct_links = sum(one.end.mate == other.end for one, other in joins)
        if contacts(node.block.cells, set(self.cells)) != direct_links:
            return None
        loose = self._staying(stage) | dict(zip(stage.fresh, ends[len(joins) :], strict=True))
        rays = _rays(loose.values())
        cells = [*self.cells, *node.block.cells]
        for one, other in joins:
            wire = _wire(one, other, cells + rays, detour)
            if wire is None:
                return None
            cells += wire
        grown = Layout(cells, loose)
        return grown if grown._has_free_rays(stage.boundary) else None
