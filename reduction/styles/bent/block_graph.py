"""A formula as a plane graph of blocks and wires.

The incidence graph of its constraints is drawn with few crossings. Then each node becomes blocks, in the order in
which its edges leave it: a variable a tree of fans, a long constraint a tree of short ones, a crossing a crossover.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from maxtotal.reduction.formulas.constraints import Constraint, Relation, recognise
from maxtotal.reduction.formulas.crossings import incidences, plane_drawing, rotations
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.formulas.plane_graph import PlaneGraph
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.blocks import BentBlock

_GATES = {
    "or": (blocks.UNIT, blocks.OR2, blocks.OR3),
    "xor": (blocks.UNIT, blocks.DIFFER, blocks.XOR),
    "one": (blocks.UNIT, blocks.DIFFER, blocks.ONE),
}


class Leg(NamedTuple):
    """A wire as one block sees it: the literal of the wire's variable that it reads."""

    wire: int
    literal: int


class Node(NamedTuple):
    """A block with its legs in counterclockwise order. ``origin`` is the index of the user's clause, or -1."""

    block: BentBlock
    legs: tuple[Leg, ...]
    origin: int = -1


@dataclass
class BlockGraph:
    """Each wire is at two nodes. ``formula`` defines the variables that are added."""

    formula: PlanarFormula
    nodes: list[Node] = field(default_factory=list)
    wires: int = 0

    def wire(self, literal: int) -> Leg:
        self.wires += 1
        return Leg(self.wires - 1, literal)

    def add(self, block: BentBlock, *legs: Leg, origin: int = -1) -> None:
        self.nodes.append(Node(block, legs, origin))
        self.formula.crossovers += block is blocks.CROSSOVER

    def _thirds(self, legs: Sequence[Leg]) -> list[Sequence[Leg]]:
        """Three runs of about equal length, to become the branches of a tree."""
        return [legs[len(legs) * k // 3 : len(legs) * (k + 1) // 3] for k in range(3)]

    def _fanned(self, legs: Sequence[Leg]) -> Leg:
        if len(legs) == 1:
            return legs[0]
        branches, trunk = (
            map(self._fanned, (legs[: len(legs) // 2], legs[len(legs) // 2 :])),
            self.wire(legs[0].literal),
        )
        self.add(blocks.FAN, *branches, trunk)
        return trunk

    def add_variable(self, legs: Sequence[Leg]) -> None:
        """A terminal for one wire, and fans for three or more."""
        if len(legs) == 1:
            self.add(blocks.TERMINAL, *legs)
        else:
            self.add(blocks.FAN, *map(self._fanned, self._thirds(legs)))

    def _summed(self, relation: Relation, legs: Sequence[Leg], origin: int) -> Leg:
        """A new variable that stands for the legs in the rest of their constraint."""
        if len(legs) == 1:
            return legs[0]
        a, b = (self._summed(relation, some, origin) for some in (legs[: len(legs) // 2], legs[len(legs) // 2 :]))
        define = self.formula.define
        neither = define(-a.literal, -b.literal)
        trunk = self.wire(define(-neither, -define(a.literal, b.literal)) if relation == "xor" else -neither)
        self.add(_GATES[relation][2], a, b, trunk._replace(literal=-trunk.literal), origin=origin)
        return trunk

    def add_constraint(self, relation: Relation, legs: Sequence[Leg], origin: int) -> None:
        self.formula.split_clauses += len(legs) > 3
        if relation == "at most one":  # exactly one, with a free variable for "none"
            none = self.wire(self.formula.define(*(-leg.literal for leg in legs)))
            self.add(blocks.TERMINAL, none)
            relation, legs = "one", [*legs, none]
        if not legs:  # the empty clause, as a variable that has to be both true and false
            leg = self.wire(self.formula.define())
            self.add(blocks.UNIT, leg, origin=origin)
            legs = [leg._replace(literal=-leg.literal)]
        if len(legs) > 3:
            legs = [self._summed(relation, some, origin) for some in self._thirds(legs)]
        self.add(_GATES[relation][len(legs) - 1], *legs, origin=origin)


def _expanded(formula: Formula, constraints: list[Constraint], drawing: PlaneGraph) -> BlockGraph:
    graph = BlockGraph(PlanarFormula(formula))
    # Each edge is a wire, but the two edges of a variable's copy with no others are one.
    legs: dict[int, Leg] = {}
    for node, variable in drawing.original.items():
        edges = [dart >> 1 for dart in drawing.around[node]]
        if len(edges) == 2:
            legs[edges[0]] = legs[edges[1]] = graph.wire(variable)
        else:
            legs.update((edge, graph.wire(variable)) for edge in edges)
            graph.add_variable([legs[edge] for edge in edges])
    for index, (relation, literals, origins) in enumerate(constraints):
        signed = {abs(literal): literal for literal in literals}
        around = (legs[dart >> 1] for dart in drawing.around.get(~index, ()))
        graph.add_constraint(relation, [leg._replace(literal=signed[leg.literal]) for leg in around], origins[0])
    for crossing in drawing.crossings:
        graph.add(blocks.CROSSOVER, *(legs[dart >> 1] for dart in drawing.around[crossing]))
    return graph


def _is_planar(constraints: list[Constraint]) -> bool:
    return rotations(incidences([constraint.literals for constraint in constraints])) is not None


def block_graph(formula: Formula, planar_only: bool, max_crossings: int) -> BlockGraph | None:
    """The graph, or None as soon as it is clear that it needs more than ``max_crossings``."""
    # One block for several clauses can cost a formula its planarity. Then it does without.
    constraints = recognise(formula)
    if any(len(constraint.origins) > 1 for constraint in constraints) and not _is_planar(constraints):
        fewer = (recognise(formula, native) for native in (("xor", "one"), ()))
        constraints = next(filter(_is_planar, fewer), constraints)
    scopes = {constraint.origins[0]: constraint.literals for constraint in constraints}
    drawing = plane_drawing(scopes, formula.variables + 1, planar_only, max_crossings, reinsert=True)[0]
    return None if drawing is None else _expanded(formula, constraints, drawing)
