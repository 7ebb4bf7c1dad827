"""The drawings of the families that lie on a lattice, and so need no search for a layout.

A honeycomb's drawing is exact by its symmetry. A circuit's is a sketch, which still has to shrink and settle.
"""

from __future__ import annotations

import cmath
import math

import numpy as np

from maxtotal.reduction.formulas.circuits import Circuit
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.lattices import CLAUSES_PER_NODE, Lattice, is_black
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.blocks import step
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.assembly import Assembly, Frame
from maxtotal.reduction.styles.bent.block_graph import BlockGraph, Leg
from maxtotal.reduction.styles.bent.sketch import Sketch, radius, wire_ends

_CELL = 10.5
"""Pitches between a circuit's grid points: room for two discs."""

_BLOCKS = {"xor": (blocks.XOR, blocks.XOR), "one": (blocks.ONE, blocks.ONE_LEFT)}
"""For black nodes and for white ones. Across a wire of one label, the two ends see opposite sides."""

_TO_PLUG = 1.5
"""Pitches from a bead to the centre of the unit clause after it: a link, and half of the block."""


def _plug_block(block: blocks.BentBlock, port: int, is_true: bool) -> blocks.BentBlock:
    """The unit clause that makes the literal at the block's port true, or false. It sees the opposite side."""
    side_is_right = (block.true[port] == "r") == is_true
    return blocks.UNIT_LEFT if side_is_right else blocks.UNIT


def lattice_assembly(lattice: Lattice) -> Assembly:
    """A block at each node, a wire of one bead on each edge, and a unit clause for each plug."""
    black, white = _BLOCKS[lattice.relation]
    formula = Formula(lattice.clauses)
    graph = BlockGraph(PlanarFormula(formula), wires=formula.variables)
    # A bead bends by the mean of its links' prices. Seen from the other end, a price changes its sign.
    bend = math.radians(black.price - white.price) / 2
    to_bead = black.anchors[0] + 1
    to_neighbour = to_bead + to_bead * cmath.rect(1, bend)
    first_plug = CLAUSES_PER_NODE * len(lattice.literals)
    plugs = {abs(literal): (origin, literal) for origin, literal in enumerate(lattice.plugs, first_plug)}

    centres = []
    angles = []
    beads = np.zeros(graph.wires, complex)
    for number, (node, literals) in enumerate(lattice.literals.items()):
        block = black if is_black(node) else white
        angle = 0.0 if is_black(node) else math.pi + bend
        centre = sum(coordinate * to_neighbour * step(120 * axis) for axis, coordinate in enumerate(node))
        legs = [Leg(abs(literal) - 1, literal) for literal in literals]
        graph.add(block, *legs, origin=CLAUSES_PER_NODE * number)
        centres.append(centre)
        angles.append(angle)
        for port, (wire, literal) in enumerate(legs):
            beads[wire] = centre + to_bead * step(120 * port) * cmath.rect(1, angle)
            if abs(literal) in plugs:
                origin, fixed = plugs[abs(literal)]
                plug = _plug_block(block, port, fixed == literal)
                heading = angle + math.radians(120 * port + (block.price - plug.price) / 2)
                graph.add(plug, Leg(wire, fixed), origin=origin)
                centres.append(beads[wire] + cmath.rect(_TO_PLUG, heading))
                angles.append(heading)
    frame = Frame.of(graph)
    count = np.ones(graph.wires, np.int64)
    return Assembly(frame, np.array(centres), np.array(angles), count, beads, frame.true_sides())


def _circuit_graph(circuit: Circuit, centres: list[complex]) -> BlockGraph:
    """Each node of the circuit is one block, with its legs in the order of the directions in which they leave."""
    graph = BlockGraph(PlanarFormula(Formula(circuit.clauses)), wires=circuit.pieces)
    ends: list[list[int]] = [[] for _ in range(circuit.pieces)]
    for number, node in enumerate(circuit.nodes):
        for signal in node.signals:
            ends[signal.piece].append(number)
    for number, node in enumerate(circuit.nodes):
        far_ends = (sum(ends[signal.piece]) - number for signal in node.signals)
        bearings = [cmath.phase(centres[other] - centres[number]) for other in far_ends]
        legs = [Leg(*signal) for _, signal in sorted(zip(bearings, node.signals, strict=True))]
        if node.relation == "copy":
            graph.add_variable(legs)
        else:
            graph.add_constraint(node.relation, legs, node.origin)
    return graph


def circuit_sketch(circuit: Circuit) -> tuple[BlockGraph, Sketch]:
    """The circuit's own grid, with straight wires."""
    centres = [_CELL * node.at for node in circuit.nodes]
    graph = _circuit_graph(circuit, centres)
    radii = [radius(node.block) for node in graph.nodes]
    paths = []
    for (first, _), (second, _) in wire_ends(graph).tolist():
        ahead = (centres[second] - centres[first]) / abs(centres[second] - centres[first])
        paths.append([centres[first] + radii[first] * ahead, centres[second] - radii[second] * ahead])
    return graph, Sketch(centres, paths)
