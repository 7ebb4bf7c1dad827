"""The drawings of the families that lie on a lattice."""

from __future__ import annotations

import cmath
import math
from typing import cast

import numpy as np

from maxtotal.reduction.formulas.circuits import Circuit
from maxtotal.reduction.formulas.constraints import Relation
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.lattices import Lattice, is_black
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.blocks import step
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.assembly import Assembly, Frame
from maxtotal.reduction.styles.bent.block_graph import BlockGraph, Leg
from maxtotal.reduction.styles.bent.sketch import Sketch, radius

_CELL = 10.5
"""Pitches between a circuit's grid points: room for two discs."""

_BLOCKS = {"xor": (blocks.XOR, blocks.XOR), "one": (blocks.ONE, blocks.ONE_LEFT)}
"""For black nodes and for white ones. Across a wire of one label, the two ends see opposite sides."""


def lattice_assembly(lattice: Lattice) -> Assembly:
    """A block at each node, and a wire of one label on each edge. That is exact as it is."""
    black, white = _BLOCKS[lattice.relation]
    graph = BlockGraph(PlanarFormula(formula := Formula(lattice.clauses)), wires=formula.variables)
    # A wire's label bends by the mean of its links' prices. Seen from the other end, a price changes its sign.
    bend = math.radians(black.price - white.price) / 2
    half = black.anchors[0] + 1
    edge = half + half * cmath.rect(1, bend)
    centres, angles, beads = [], [], np.zeros(graph.wires, complex)
    plugs = {abs(literal): (index, literal) for index, literal in enumerate(lattice.plugs, 4 * len(lattice.literals))}
    for number, (node, literals) in enumerate(lattice.literals.items()):
        block, angle = (black, 0.0) if is_black(node) else (white, math.pi + bend)
        centre = sum(value * edge * step(120 * k) for k, value in enumerate(node))
        graph.add(block, *(Leg(abs(literal) - 1, literal) for literal in literals), origin=4 * number)
        centres.append(centre)
        angles.append(angle)
        for port, literal in enumerate(literals):
            beads[abs(literal) - 1] = centre + half * step(120 * port) * cmath.rect(1, angle)
            if abs(literal) in plugs:
                origin, fixed = plugs[abs(literal)]
                unit = blocks.UNIT_LEFT if (block.true[port] == "r") == (fixed == literal) else blocks.UNIT
                graph.add(unit, Leg(abs(literal) - 1, fixed), origin=origin)
                angles.append(angle + math.radians(120 * port + (block.price - unit.price) / 2))
                centres.append(beads[abs(literal) - 1] + cmath.rect(1.5, angles[-1]))
    frame = Frame.of(graph)
    return Assembly(
        frame, np.array(centres), np.array(angles), np.ones(graph.wires, np.int64), beads, frame.true_sides()
    )


def circuit_sketch(circuit: Circuit) -> tuple[BlockGraph, Sketch]:
    """The circuit's own grid, with straight wires."""
    graph = BlockGraph(PlanarFormula(Formula(circuit.clauses)), wires=circuit.pieces)
    ends: list[list[int]] = [[] for _ in range(circuit.pieces)]
    for number, node in enumerate(circuit.nodes):
        for signal in node.signals:
            ends[signal.piece].append(number)
    centres = [_CELL * node.at for node in circuit.nodes]
    for number, (relation, _, signals, origin) in enumerate(circuit.nodes):
        bearings = [cmath.phase(centres[sum(ends[signal.piece]) - number] - centres[number]) for signal in signals]
        legs = [Leg(*signal) for _, signal in sorted(zip(bearings, signals, strict=True))]
        if relation == "copy":
            graph.add_variable(legs)
        else:
            graph.add_constraint(cast(Relation, relation), legs, origin)
    paths = []
    for a, b in ends:
        ahead = (centres[b] - centres[a]) / abs(centres[b] - centres[a])
        paths.append(
            [centres[a] + radius(graph.nodes[a].block) * ahead, centres[b] - radius(graph.nodes[b].block) * ahead]
        )
    return graph, Sketch(centres, paths)
