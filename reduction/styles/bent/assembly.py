"""Blocks in their places and wires between them: the state that shrinking, settling and tightening work on.

Points are complex numbers in pitches, and angles are radians. A wire's labels are its *beads*. The labels of all blocks
come first, then the beads, wire by wire. A wire of n beads has n + 1 links, which lead from a label of its first block
to one of its second. Its two *ends* have the numbers 2 · wire and 2 · wire + 1.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from maxtotal.reduction.gadgets.blocks import Points, step
from maxtotal.reduction.styles.bent.block_graph import BlockGraph, Node
from maxtotal.reduction.styles.bent.sketch import Sketch, radius, wire_ends
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import starts

_SPIRAL = np.linspace(0, 1, 7)[:-1]
"""The corners of a spiral from a port to the rim of its block's disc, as shares of the way."""

_SPIRAL_WIDTH = 2
"""Pitches. Spirals keep to the outer part of the disc, clear of the block."""


@dataclass(frozen=True, eq=False)
class Frame:
    """What stays the same while things move. A node's leg k is at its block's port k.

    For each label of a block, ``body`` is its node, and ``offset`` its place from that node's centre.
    The others have a row for each wire and a column for each end: the ``node`` and the ``port`` that it is at, the
    ``label`` there, and the port's ``direction`` and ``price``, looking out.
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
        blocks = [node.block for node in graph.nodes]
        sizes = np.array([len(block.anchors) for block in blocks], np.int64)
        centred = {block: np.array(block.anchors) - np.mean(block.anchors) for block in set(blocks)}
        body = np.arange(len(blocks)).repeat(sizes)
        offset = np.concatenate([np.empty(0, complex), *(centred[block] for block in blocks)])

        ends = wire_ends(graph)
        node, port = ends.transpose(2, 0, 1)
        pins = [blocks[number].ports[place] for number, place in ends.reshape(-1, 2).tolist()]
        label = starts(sizes)[node] + np.array([pin.label for pin in pins], np.int64).reshape(-1, 2)
        direction = np.radians([pin.direction for pin in pins]).reshape(-1, 2)
        price = np.radians([block.price for block in blocks])[node]
        return cls(graph, body, offset, node, port, label, direction, price)

    def end_at(self) -> dict[tuple[int, int], int]:
        """For each node and port, the number of the end there."""
        places = zip(self.node.ravel().tolist(), self.port.ravel().tolist(), strict=True)
        return {place: end for end, place in enumerate(places)}

    def true_sides(self) -> Bools:
        """For each end of each wire, whether the side there is ``r`` when the wire's variable is true."""
        sides = []
        for number, port in self.end_at():
            node = self.graph.nodes[number]
            is_positive = node.legs[port].literal > 0
            sides.append((node.block.true[port] == "r") == is_positive)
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
        """The anchor of every label."""
        body = self.frame.body
        in_blocks = self.centre[body] + self.frame.offset * np.exp(1j * self.angle)[body]
        return np.append(in_blocks, self.beads)

    @cached_property
    def mover(self) -> Ints:
        """For each label, what it moves with: its block or, numbered after the blocks, itself if it is a bead."""
        return np.append(self.frame.body, len(self.centre) + np.arange(len(self.beads)))

    @property
    def wire_of_bead(self) -> Ints:
        return np.arange(len(self.count)).repeat(self.count)

    @cached_property
    def first_link(self) -> Ints:
        """Where each wire's links begin, and where the last one's end."""
        return starts(self.count + 1)

    @cached_property
    def end_links(self) -> Ints:
        """Each wire's first link and its last."""
        return np.column_stack([self.first_link[:-1], self.first_link[1:] - 1])

    @cached_property
    def links(self) -> Ints:
        """The wires' links in order, as pairs of labels."""
        beads = len(self.frame.body) + np.arange(len(self.beads))
        first_bead = starts(self.count)
        tails = np.insert(beads, first_bead[:-1], self.frame.label[:, 0])
        heads = np.insert(beads, first_bead[1:], self.frame.label[:, 1])
        return np.column_stack([tails, heads])

    @cached_property
    def arriving(self) -> Ints:
        """For each bead, the link that leads to it. The next link leaves it."""
        return np.flatnonzero(self.links[:, 1] >= len(self.frame.body))

    @cached_property
    def steps(self) -> Points:
        """Each link as a vector."""
        return self.points[self.links[:, 1]] - self.points[self.links[:, 0]]

    @property
    def lengths(self) -> Floats:
        """Of each wire."""
        return np.add.reduceat(np.abs(self.steps), self.first_link[:-1])

    @property
    def bends(self) -> Floats:
        """The angle by which the wire turns left at each bead."""
        return np.angle(self.steps[self.arriving + 1] / self.steps[self.arriving])

    @property
    def port_kinks(self) -> Floats:
        """For each end of each wire, the angle from its port's direction to its link's."""
        outwards = self.steps[self.end_links] * [1, -1]
        return np.angle(outwards * np.exp(-1j * (self.angle[self.frame.node] + self.frame.direction)))

    def strangers(self, within: float) -> Ints:
        """The pairs of labels within that distance which are neither linked nor of one block."""
        tree = cKDTree(self.points.view(float).reshape(-1, 2), balanced_tree=False, compact_nodes=False)
        pairs = tree.query_pairs(within, output_type="ndarray")
        earlier, later = pairs.T
        belong_together = (self.mover[earlier] == self.mover[later]) | self._are_linked(earlier, later)
        return pairs[~belong_together]

    def _are_linked(self, earlier: Ints, later: Ints) -> Bools:
        """Whether a wire links the two labels. If one of them is a bead, the later is."""
        first_bead = len(self.frame.body)
        before = np.append(np.full(first_bead, -1), self.links[self.arriving, 0])
        after = np.append(np.full(first_bead, -1), self.links[self.arriving + 1, 1])
        linked = (before[later] == earlier) | (after[later] == earlier)
        beadless = np.sort(self.frame.label[self.count == 0], axis=1)
        if len(beadless):
            linked |= np.isin(earlier * len(self) + later, beadless[:, 0] * len(self) + beadless[:, 1])
        return linked

    def respaced(self, count: Ints) -> Assembly:
        """The same curves with ``count`` beads on each, at equal distances."""
        along = np.append(0, np.cumsum(np.abs(self.steps)))  # how far each link's tail is, along all wires in a row
        wire = np.arange(len(count)).repeat(count)
        begin = along[self.first_link[wire]]
        end = along[self.first_link[wire + 1]]
        rank = np.arange(1, len(wire) + 1) - starts(count)[wire]
        wanted = begin + (end - begin) * rank / (count[wire] + 1)
        link = np.searchsorted(along, wanted) - 1
        share = (wanted - along[link]) / (along[link + 1] - along[link])
        return replace(self, count=count, beads=self.points[self.links[link, 0]] + share * self.steps[link])


class _Pose(NamedTuple):
    """A node with its legs at the ports that suit them best, its angle, and by how much each wire has to turn."""

    node: Node
    angle: float
    turns: list[float]


def _pose(node: Node, bearings: list[float]) -> _Pose:
    """``bearings`` are the directions in which the legs leave the disc. Any leg may take port 0, if all keep their
    order. The best choice is the one in which the ports miss their bearings by the most equal angles."""
    ports = np.radians([port.direction for port in node.block.ports])
    choices = np.array([bearings[shift:] + bearings[:shift] for shift in range(len(ports))])
    ascending = choices[:, :1] + (choices - choices[:, :1]) % math.tau
    misfits = ascending - ports[0] - (ports - ports[0]) % math.tau
    shift = int(misfits.var(axis=1).round(9).argmin())  # rounded, so that every machine breaks ties alike
    angle = misfits[shift].mean()
    legs = node.legs[shift:] + node.legs[:shift]
    return _Pose(node._replace(legs=legs), angle, (misfits[shift] - angle).tolist())


def _spiral(pose: _Pose, port: int, port_offset: complex, disc: float) -> Points:
    """From a port to the rim of the disc, as seen from the block's centre."""
    outwards = step(pose.node.block.ports[port].direction)
    first = port_offset + outwards
    skew = cmath.phase(first / outwards)
    bearing = cmath.phase(first) + (pose.turns[port] - skew) * _SPIRAL
    distance = max(disc - _SPIRAL_WIDTH, abs(first)) * (1 - _SPIRAL) + disc * _SPIRAL
    return np.append(first, distance * np.exp(1j * bearing)) * cmath.rect(1, pose.angle)


def assemble(graph: BlockGraph, sketch: Sketch) -> Assembly:
    """Turn each block to face its wires, lead each wire from its ports to its path, and put a bead on every pitch."""
    bearings = [[0.0] * len(node.legs) for node in graph.nodes]
    for path, ends in zip(sketch.paths, wire_ends(graph).tolist(), strict=True):
        for point, (node, place) in zip((path[0], path[-1]), ends, strict=True):
            bearings[node][place] = cmath.phase(point - sketch.centres[node])
    poses = list(map(_pose, graph.nodes, bearings))
    frame = Frame.of(replace(graph, nodes=[pose.node for pose in poses]))

    spirals = []
    for (node, port), label in zip(frame.end_at(), frame.label.ravel().tolist(), strict=True):
        disc = radius(graph.nodes[node].block)
        spirals.append(sketch.centres[node] + _spiral(poses[node], port, frame.offset[label], disc))
    curves = [
        np.concatenate([first, path, last[::-1]])
        for first, path, last in zip(spirals[::2], sketch.paths, spirals[1::2], strict=True)
    ]

    angles = np.array([pose.angle for pose in poses])
    corners = np.array([len(curve) for curve in curves])
    rough = Assembly(frame, np.array(sketch.centres), angles, corners, np.concatenate(curves), frame.true_sides())
    return rough.respaced(np.ceil(rough.lengths).astype(np.int64))
