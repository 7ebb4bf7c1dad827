"""Blocks in their places and wires between them: the state that shrinking, settling and tightening work on.

Points are complex numbers in pitches, and angles are radians. The labels of all blocks come first, then those of the
wires. A wire of n labels has n + 1 links, each with a price for its direction of travel.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from maxtotal.reduction.gadgets.blocks import Points, step
from maxtotal.reduction.styles.bent.block_graph import BlockGraph, Node
from maxtotal.reduction.styles.bent.sketch import Sketch, radius, wire_ends
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import starts

_SPIRAL = np.linspace(0, 1, 7)


@dataclass(frozen=True, eq=False)
class Frame:
    """What stays the same while things move. A node's leg k is at its block's port k.

    Each label of a block has its ``body`` and its ``offset`` from that body's centre. Each end of a wire has the
    ``node`` that it is at, that block's ``label``, the port's ``direction`` and its ``price``, looking out.
    """

    graph: BlockGraph
    body: Ints
    offset: Points
    node: Ints
    port: Ints
    label: Ints
    direction: Floats
    price: Floats

    @classmethod
    def of(cls, graph: BlockGraph) -> Frame:
        kinds = [node.block for node in graph.nodes]
        shapes = {block: np.array(block.anchors) - np.mean(block.anchors) for block in set(kinds)}
        sizes, (node, port) = (
            np.array([len(block.anchors) for block in kinds], np.int64),
            wire_ends(graph).transpose(2, 0, 1),
        )
        pins = [
            (*kinds[n].ports[p][:2], kinds[n].price)
            for n, p in zip(node.ravel().tolist(), port.ravel().tolist(), strict=True)
        ]
        label, direction, price = np.array(pins).reshape(-1, 2, 3).transpose(2, 0, 1)
        offset = np.concatenate([np.empty(0, complex), *map(shapes.__getitem__, kinds)])
        body, label = np.arange(len(kinds)).repeat(sizes), starts(sizes)[node] + label.astype(np.int64)
        return cls(graph, body, offset, node, port, label, np.radians(direction), np.radians(price))

    def end_at(self) -> dict[tuple[int, int], int]:
        """For each node and port, the end there: twice the wire, plus 1 for its second end."""
        places = zip(self.node.ravel().tolist(), self.port.ravel().tolist(), strict=True)
        return {place: end for end, place in enumerate(places)}

    def true_sides(self) -> Bools:
        """For each end of each wire, whether the side there is ``r`` when the wire's variable is true."""
        ends = ((self.graph.nodes[node], port) for node, port in self.end_at())
        sides = [(node.block.true[port] == "r") == (node.legs[port].literal > 0) for node, port in ends]
        return np.array(sides, bool).reshape(-1, 2)


@dataclass(frozen=True, eq=False)
class Assembly:
    """Each block's ``centre`` and ``angle``; each wire's ``count`` of ``beads``, and its `Frame.true_sides`.

    A fan, a terminal or a crossover may as well read the negated literal, so their ``sides`` can change.
    """

    frame: Frame
    centre: Points
    angle: Floats
    count: Ints
    beads: Points
    sides: Bools

    def __len__(self) -> int:
        return len(self.frame.body) + len(self.beads)

    @property
    def odd(self) -> Bools:
        """Whether each wire needs an odd number of labels. With an even number, both its blocks see the same side."""
        return self.sides[:, 0] != self.sides[:, 1]

    @cached_property
    def points(self) -> Points:
        body = self.frame.body
        return np.append(self.centre[body] + self.frame.offset * np.exp(1j * self.angle)[body], self.beads)

    @cached_property
    def first_link(self) -> Ints:
        return starts(self.count + 1)

    @cached_property
    def links(self) -> Ints:
        """The wires' links in order, as pairs of labels."""
        beads, first = len(self.frame.body) + np.arange(len(self.beads)), starts(self.count)
        tails, heads = (
            np.insert(beads, first[:-1], self.frame.label[:, 0]),
            np.insert(beads, first[1:], self.frame.label[:, 1]),
        )
        return np.column_stack([tails, heads])

    @cached_property
    def steps(self) -> Points:
        return self.points[self.links[:, 1]] - self.points[self.links[:, 0]]

    @property
    def lengths(self) -> Floats:
        return np.add.reduceat(np.abs(self.steps), self.first_link[:-1])

    @cached_property
    def arriving(self) -> Ints:
        """For each bead, the link that leads to it. The next link leaves it."""
        return np.flatnonzero(self.links[:, 1] >= len(self.frame.body))

    def strangers(self, within: float) -> Ints:
        """The pairs of labels within that distance which are neither linked nor of one block."""
        tree = cKDTree(self.points.view(float).reshape(-1, 2), balanced_tree=False, compact_nodes=False)
        i, j = tree.query_pairs(within, output_type="ndarray").T
        blocks = len(self.frame.body)
        group = np.append(self.frame.body, blocks + np.arange(len(self.beads)))
        # A bead knows the labels before and after it. A link between two blocks is looked up.
        beside = np.vstack(
            [
                np.full((blocks, 2), -1),
                np.column_stack([self.links[self.arriving, 0], self.links[self.arriving + 1, 1]]),
            ]
        )
        known = (group[i] == group[j]) | (beside[j, 0] == i) | (beside[j, 1] == i)
        if len(direct := np.sort(self.frame.label[self.count == 0], axis=1)):
            known |= np.isin(i * blocks + j, direct[:, 0] * blocks + direct[:, 1]) & (j < blocks)
        return np.column_stack([i, j])[~known]

    def respaced(self, count: Ints) -> Assembly:
        """The same curves with ``count`` beads on each, at equal distances."""
        along = np.append(0, np.cumsum(np.abs(self.steps)))
        wire = np.arange(len(count)).repeat(count)
        begin, end = along[self.first_link[wire]], along[self.first_link[wire + 1]]
        wanted = begin + (end - begin) * (np.arange(1, len(wire) + 1) - starts(count)[wire]) / (count[wire] + 1)
        link = np.searchsorted(along, wanted) - 1
        share = (wanted - along[link]) / (along[link + 1] - along[link])
        return replace(self, count=count, beads=self.points[self.links[link, 0]] + share * self.steps[link])


def _facing_its_legs(node: Node, bearings: list[float]) -> tuple[Node, float, list[float]]:
    """The node with its legs at the ports that suit them best, its angle, and by how much each wire has to turn."""
    ports = np.radians([port.direction for port in node.block.ports])
    shifted = np.array([bearings[shift:] + bearings[:shift] for shift in range(len(ports))])
    misfits = shifted[:, :1] + (shifted - shifted[:, :1]) % math.tau - ports[0] - (ports - ports[0]) % math.tau
    misfit = misfits[shift := int(misfits.var(axis=1).round(9).argmin())]
    return node._replace(legs=node.legs[shift:] + node.legs[:shift]), misfit.mean(), (misfit - misfit.mean()).tolist()


def assemble(graph: BlockGraph, sketch: Sketch) -> Assembly:
    """Turn each block to face its wires, and lead each wire from its port to the disc in a spiral."""
    bearings = [[0.0] * len(node.legs) for node in graph.nodes]
    for path, ends in zip(sketch.paths, wire_ends(graph).tolist(), strict=True):
        for point, (node, place) in zip((path[0], path[-1]), ends, strict=True):
            bearings[node][place] = cmath.phase(point - sketch.centres[node])
    nodes, angles, turns = zip(*map(_facing_its_legs, graph.nodes, bearings), strict=True)
    frame = Frame.of(replace(graph, nodes=list(nodes)))
    discs, curves = {block: radius(block) for block in {node.block for node in nodes}}, []
    for path, *ends in zip(sketch.paths, frame.node.tolist(), frame.port.tolist(), frame.label.tolist(), strict=True):
        spirals = []
        for node, port, label in zip(*ends, strict=True):
            block, inner = nodes[node].block, discs[nodes[node].block] - 2
            first = frame.offset[label] + step(block.ports[port].direction)
            skew = cmath.phase(first / step(block.ports[port].direction))
            turn = cmath.phase(first) + (turns[node][port] - skew) * _SPIRAL[:-1]
            spiral = np.append(
                first, (max(inner, abs(first)) * (1 - _SPIRAL[:-1]) + (inner + 2) * _SPIRAL[:-1]) * np.exp(1j * turn)
            )
            spirals.append(sketch.centres[node] + spiral * cmath.rect(1, angles[node]))
        curves.append(np.concatenate([spirals[0], path, spirals[1][::-1]]))
    count = np.array(list(map(len, curves)))
    rough = Assembly(
        frame, np.array(sketch.centres), np.array(angles), count, np.concatenate(curves), frame.true_sides()
    )
    return rough.respaced(np.ceil(rough.lengths).astype(np.int64))
