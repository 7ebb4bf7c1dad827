"""The drawings of the families that lie on a honeycomb. They are exact by its symmetry, and need no search."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict

import numpy as np

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.lattices import CLAUSES_PER_NODE, Lattice, Node, is_black, neighbour
from maxtotal.reduction.formulas.packed import Gate, PackedCircuit
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.blocks import step
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.assembly import Assembly, Frame
from maxtotal.reduction.styles.bent.block_graph import BlockGraph, Leg
from maxtotal.reduction.styles.bent.blocks import BentBlock

_BLOCKS = {"xor": (blocks.XOR, blocks.XOR), "one": (blocks.ONE, blocks.ONE_LEFT)}
"""For black nodes and for white ones. Across a wire of one label, the two ends see opposite sides."""

_TO_PLUG = 1.5
"""Pitches from a bead to the centre of the unit clause after it: a link, and half of the block."""


class _Drawing:
    """Blocks in their places, and each wire's beads from its first block to its second."""

    def __init__(self, formula: Formula, plugs: list[int], wires: int = 0) -> None:
        """The ``plugs`` are the formula's last clauses."""
        self.graph = BlockGraph(PlanarFormula(formula), wires=wires)
        self.beads: dict[int, list[complex]] = {}
        self._centres: list[complex] = []
        self._angles: list[float] = []
        first_plug = len(formula.clauses) - len(plugs)
        self.plugs = {abs(literal): (origin, literal) for origin, literal in enumerate(plugs, first_plug)}

    def add(self, block: BentBlock, legs: list[Leg], centre: complex, angle: float, origin: int = -1) -> None:
        self.graph.add(block, *legs, origin=origin)
        self._centres.append(centre)
        self._angles.append(angle)

    def add_plug(self, leg: Leg, block: BentBlock, port: int, angle: float) -> None:
        """The unit clause that fixes a literal of a block with this angle, beyond the wire's one bead."""
        origin, fixed = self.plugs[abs(leg.literal)]
        side_is_right = (block.true[port] == "r") == (fixed == leg.literal)
        plug = blocks.UNIT_LEFT if side_is_right else blocks.UNIT  # it sees the opposite side
        heading = angle + math.radians(120 * port + (block.price - plug.price) / 2)
        (bead,) = self.beads[leg.wire]
        self.add(plug, [Leg(leg.wire, fixed)], bead + cmath.rect(_TO_PLUG, heading), heading, origin)

    def assembly(self) -> Assembly:
        frame = Frame.of(self.graph)
        wires = [self.beads.get(wire, []) for wire in range(self.graph.wires)]
        count = np.array([len(beads) for beads in wires], np.int64)
        beads = np.array([bead for beads in wires for bead in beads], complex)
        return Assembly(frame, np.array(self._centres), np.array(self._angles), count, beads, frame.true_sides())


def _place(node: Node, to_neighbour: complex) -> complex:
    """``to_neighbour`` leads from a black node along its edge 0."""
    return sum(coordinate * to_neighbour * step(120 * axis) for axis, coordinate in enumerate(node))


def lattice_assembly(lattice: Lattice) -> Assembly:
    """A block at each node, a wire of one bead on each edge, and a unit clause for each plug."""
    black, white = _BLOCKS[lattice.relation]
    formula = Formula(lattice.clauses)
    drawing = _Drawing(formula, lattice.plugs, wires=formula.variables)
    # A bead bends by the mean of its links' prices. Seen from the other end, a price changes its sign.
    bend = math.radians(black.price - white.price) / 2
    to_bead = black.anchors[0] + 1
    to_neighbour = to_bead + to_bead * cmath.rect(1, bend)

    for number, (node, literals) in enumerate(lattice.literals.items()):
        block = black if is_black(node) else white
        angle = 0.0 if is_black(node) else math.pi + bend
        centre = _place(node, to_neighbour)
        legs = [Leg(abs(literal) - 1, literal) for literal in literals]
        drawing.add(block, legs, centre, angle, origin=CLAUSES_PER_NODE * number)
        for port, leg in enumerate(legs):
            drawing.beads[leg.wire] = [centre + to_bead * step(120 * port) * cmath.rect(1, angle)]
            if abs(leg.literal) in drawing.plugs:
                drawing.add_plug(leg, block, port, angle)
    return drawing.assembly()


# In a packed circuit, the gates and the fans are linked directly. These lead from a gate's centre along its edge 0.
_FAN_ANGLE = math.radians(180 - blocks.PINWHEEL.ports[0].direction)
_TO_FAN_LABEL = blocks.XOR.anchors[0] + 1
_TO_FAN = _TO_FAN_LABEL - blocks.PINWHEEL.anchors[0] * cmath.rect(1, _FAN_ANGLE)


def _add_gate(drawing: _Drawing, gate: Gate, wires: list[int], centre: complex, origin: int) -> None:
    """A strict gate is turned so that the state which its block forbids is the right one."""
    if gate.never_alone is None:
        block, literals, first_edge = blocks.XOR, gate.literals, 0
    else:
        block, literals, first_edge = blocks.RING_ONE, gate.exactly_one, gate.never_alone
    edges = [(first_edge + port) % 3 for port in range(3)]
    legs = [Leg(wires[edge], literals[edge]) for edge in edges]
    angle = math.radians(120 * first_edge)
    to_mean = sum(block.anchors) / len(block.anchors) * cmath.rect(1, angle)  # the leaf pulls it off the ring's centre
    drawing.add(block, legs, centre + to_mean, angle, origin)
    for port, leg in enumerate(legs):
        if abs(leg.literal) in drawing.plugs:
            drawing.add_plug(leg, block, port, angle)


def packed_assembly(circuit: PackedCircuit) -> Assembly:
    """A cell of three gates is a fan. Without one of its labels, the fan is a wire of two beads, for a cell of two.
    A cell of one gate is a plug."""
    drawing = _Drawing(Formula(circuit.clauses), circuit.plugs)
    readers: dict[Node, list[tuple[Node, int]]] = defaultdict(list)
    for node in circuit.gates:
        for edge in range(3):
            readers[neighbour(node, edge)].append((node, edge))

    wire_at: dict[tuple[Node, int], int] = {}
    for cell, ends in readers.items():
        node, edge = ends[0]
        literal = circuit.gates[node].literals[edge]
        if len(ends) == 3:
            legs = [drawing.graph.wire(literal) for _ in ends]
            drawing.add(blocks.PINWHEEL, legs, _place(cell, _TO_FAN), _FAN_ANGLE)
            wire_at.update(((node, edge), legs[edge].wire) for node, edge in ends)
        else:
            wire = drawing.graph.wire(literal).wire
            drawing.beads[wire] = [_place(node, _TO_FAN) + _TO_FAN_LABEL * step(120 * edge) for node, edge in ends]
            wire_at.update(dict.fromkeys(ends, wire))

    for number, (node, gate) in enumerate(circuit.gates.items()):
        wires = [wire_at[node, edge] for edge in range(3)]
        _add_gate(drawing, gate, wires, _place(node, _TO_FAN), origin=CLAUSES_PER_NODE * number)
    return drawing.assembly()
