"""A circuit's own grid as a sketch, which needs no search for a layout but still has to shrink and settle."""

from __future__ import annotations

import cmath

from maxtotal.reduction.formulas.circuits import Circuit
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.styles.bent.block_graph import BlockGraph, Leg
from maxtotal.reduction.styles.bent.sketch import Sketch, radius, wire_ends

_CELL = 10.5
"""Pitches between a circuit's grid points: room for two discs."""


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
