"""A first drawing of a graph of blocks, with room to spare: a disc for each block, and a line of corners for each wire.

It comes from a visibility representation. Each block is a horizontal bar, and each wire a vertical leg.
"""

from __future__ import annotations

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.layout.difference_constraints import shortest
from maxtotal.reduction.layout.facing import facing
from maxtotal.reduction.layout.sweep import Sweeper
from maxtotal.reduction.styles.bent.block_graph import BlockGraph
from maxtotal.reduction.styles.bent.blocks import BentBlock
from maxtotal.solver.model import Floats, Ints

_RIM = 3.0
"""Pitches around a block in which its wires turn from their ports to where they are going."""

_LANE = 2
"""Pitches between two wires."""


class Sketch(NamedTuple):
    """Each node's centre, and each wire's corners, from the disc of its first node to that of its second."""

    centres: list[complex]
    paths: list[list[complex]]

    @property
    def length(self) -> float:
        return sum(abs(b - a) for path in self.paths for a, b in pairwise(path))


def radius(block: BentBlock) -> float:
    """Of a block's disc, around the mean of its anchors."""
    centre = sum(block.anchors) / len(block.anchors)
    return math.ceil(max(abs(anchor - centre) for anchor in block.anchors) + _RIM)


def wire_ends(graph: BlockGraph) -> Ints:
    """For each wire and end, its node and its place among that node's legs. The first end is at the earlier node."""
    found: list[list[tuple[int, int]]] = [[] for _ in range(graph.wires)]
    for number, node in enumerate(graph.nodes):
        for place, leg in enumerate(node.legs):
            found[leg.wire].append((number, place))
    return np.array(found, np.int64).reshape(-1, 2, 2)


class _Bars:
    """``ends`` are the nodes of each leg. A node reaches ``reach`` beyond its height and beyond its outer legs."""

    def __init__(self, ends: Ints, reach: Floats, x: Ints, y: Ints) -> None:
        self._lower, self._upper = np.where((y[ends[:, :1]] < y[ends[:, 1:]]), ends, ends[:, ::-1]).T
        self._ends, self._reach, self.x, self.y = ends, reach + _LANE / 4, x, y
        self._vertically(0.25)
        for _ in range(2):
            self._horizontally()
            self._vertically(self._reach)

    def _extent(self) -> Ints:
        left, right = np.full(len(self.y), self.x.max()), np.full(len(self.y), self.x.min())
        np.minimum.at(left, self._ends, self.x[:, None])
        np.maximum.at(right, self._ends, self.x[:, None])
        return np.array([left, right])

    def _vertically(self, beyond: Floats | float) -> None:
        (left, right), reach = self._extent(), self._reach.tolist()
        stacked = facing(np.argsort(self.y, kind="stable"), left - beyond, right + beyond)
        cost = np.bincount(self._upper, minlength=len(reach)) - np.bincount(self._lower, minlength=len(reach))
        pairs = [*stacked, *zip(self._lower.tolist(), self._upper.tolist(), strict=True)]
        self.y = shortest(cost, [(a, b, math.ceil(reach[a] + reach[b])) for a, b in pairs], left)

    def _horizontally(self) -> None:
        """The unknowns are the legs, then each bar's left end, then its right end."""
        legs, nodes, reach = len(self.x), len(self.y), self._reach
        constraints = []
        for leg, pair in enumerate(self._ends.tolist()):
            constraints += [row for node in pair for row in ((legs + node, leg, 0), (leg, legs + nodes + node, 0))]
        # A leg reaches just into its two bars, so that legs on one side of a bar keep their order however short.
        low = np.append((self.y + reach)[self._lower] - 0.1, self.y - reach)
        high = np.append((self.y - reach)[self._upper] + 0.1, self.y + reach)
        order = np.argsort(np.append(self.x, self._extent()[0]), kind="stable")
        constraints += ((a, b, _LANE) for a, b in facing(order[order < legs], low[:legs], high[:legs]))
        low[:legs], high[:legs] = low[:legs] + 0.1, high[:legs] - 0.1
        beyond = [_LANE / 2] * legs + reach.tolist()
        for a, b in facing(order, low, high):
            constraints.append((a + nodes * (a >= legs), b, math.ceil(beyond[a] + beyond[b])))
        across = np.concatenate([self.y[self._lower], self.y, self.y])
        self.x = shortest(np.repeat([0, -1, 1], [legs, nodes, nodes]), constraints, across)[:legs]


def _approach(centre: complex, disc: float, x: float, side: int, outermost: bool) -> list[complex]:
    """From the disc to the leg at ``x``, which leaves upward (1) or downward (-1)."""
    away = x - centre.real
    if abs(away) < 0.7 * disc or (outermost and abs(away) < 0.97 * disc):
        return [complex(x, centre.imag + side * math.sqrt(disc**2 - away**2))]
    lane = side * disc * (0.25 if outermost else 0.72)
    return [centre + complex(math.copysign(math.sqrt(disc**2 - lane**2), away), lane), complex(x, centre.imag + lane)]


class Sketcher:
    """A sweep needs a graph with no two edges alike, so a wire that doubles another gets a joint in its middle."""

    def __init__(self, graph: BlockGraph) -> None:
        self._discs = [radius(node.block) for node in graph.nodes]
        rotation = {number: [0] * len(node.legs) for number, node in enumerate(graph.nodes)}
        self._nodes, self._stops = len(graph.nodes), []
        seen: Counter[tuple[int, int]] = Counter()
        for (a, at_a), (b, at_b) in wire_ends(graph).tolist():
            joints = list(range(len(rotation), len(rotation) + (2 if a == b else min(1, seen[a, b]))))
            stops = [a, *joints, b]
            rotation.update((joint, [stops[k], stops[k + 2]]) for k, joint in enumerate(joints))
            rotation[a][at_a], rotation[b][at_b] = stops[1], stops[-2]
            seen[a, b] += 1
            self._stops.append(stops)
        self._discs += [1.0] * (len(rotation) - self._nodes)
        self._ends = np.array([pair for stops in self._stops for pair in pairwise(stops)], np.int64)
        self._sweeper = Sweeper(self._ends, len(rotation), rotation)

    def sketch(self, seed: int) -> Sketch:
        """The seed picks the outer face and the direction of the sweep."""
        bars = _Bars(self._ends, np.array(self._discs), *self._sweeper.orders(seed))
        x, y = (-bars.x).tolist(), bars.y.tolist()  # mirrored, since the sweep reads a rotation clockwise
        xs: list[list[int]] = [[] for _ in y]
        for leg, pair in enumerate(self._ends.tolist()):
            for node in pair:
                xs[node].append(x[leg])
        centres = [complex(np.median(some), height) for some, height in zip(xs, y, strict=True)]
        paths: list[list[complex]] = []
        legs = iter(x)
        for stops in self._stops:
            paths.append(path := [])
            for (a, b), leg in zip(pairwise(stops), legs, strict=False):
                for node, other, way in ((a, b, 1), (b, a, -1)):
                    outermost = leg in (min(xs[node]), max(xs[node]))
                    path += _approach(
                        centres[node], self._discs[node], leg, 1 if y[other] > y[node] else -1, outermost
                    )[::way]
        return Sketch(centres[: self._nodes], paths)
