"""A formula as a plane graph of blocks and wires.

The incidence graph of its constraints is drawn with few crossings. Then each node becomes blocks, in the order in
which its edges leave it: a variable a tree of fans, a long constraint a tree of short ones, a crossing a crossover.

Invariant: each wire has two ends and carries one variable, and the graph is plane when each block's legs leave it in
their order. All constraints can be met exactly when the formula is satisfiable.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from maxtotal.reduction.formulas.constraints import Constraint, Relation, recognise
from maxtotal.reduction.formulas.crossings import incidences, plane_drawing, rotations
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.formulas.plane_graph import PlaneGraph, clause_node
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.blocks import BentBlock

_GATES = {
    "or": {1: blocks.UNIT, 2: blocks.OR2, 3: blocks.OR3},
    "xor": {1: blocks.UNIT, 2: blocks.DIFFER, 3: blocks.XOR},
    "one": {1: blocks.UNIT, 2: blocks.DIFFER, 3: blocks.ONE},
}
"""The block for each relation and number of literals."""


class Leg(NamedTuple):
    """A wire as one block sees it: the literal of the wire's variable that it reads."""

    wire: int
    literal: int

    def negated(self) -> Leg:
        return Leg(self.wire, -self.literal)


class Node(NamedTuple):
    """A block with its legs in counterclockwise order. ``origin`` is the index of the user's clause, or -1."""

    block: BentBlock
    legs: tuple[Leg, ...]
    origin: int = -1


def _runs(legs: Sequence[Leg], count: int) -> list[Sequence[Leg]]:
    """Runs of about equal length, to become the branches of a tree. Since they keep the order, the tree is plane."""
    cuts = [len(legs) * cut // count for cut in range(count + 1)]
    return [legs[first:last] for first, last in pairwise(cuts)]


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
        if block is blocks.CROSSOVER:
            self.formula.crossovers += 1

    def _fanned(self, legs: Sequence[Leg]) -> Leg:
        """One leg that a tree of fans copies to all of these."""
        if len(legs) == 1:
            return legs[0]
        trunk = self.wire(legs[0].literal)
        branches = [self._fanned(half) for half in _runs(legs, 2)]
        self.add(blocks.FAN, *branches, trunk)
        return trunk

    def add_variable(self, legs: Sequence[Leg]) -> None:
        """A terminal for one wire, and fans for three or more."""
        if len(legs) == 1:
            self.add(blocks.TERMINAL, *legs)
        else:
            self.add(blocks.FAN, *map(self._fanned, _runs(legs, 3)))

    def _summed(self, relation: Relation, legs: Sequence[Leg], origin: int) -> Leg:
        """A new variable that stands for the legs in the rest of their constraint: their XOR, or else their OR."""
        if len(legs) == 1:
            return legs[0]
        one, other = (self._summed(relation, half, origin) for half in _runs(legs, 2))
        neither = self.formula.define(-one.literal, -other.literal)
        if relation == "xor":
            both = self.formula.define(one.literal, other.literal)
            trunk = self.wire(self.formula.define(-neither, -both))
        else:
            trunk = self.wire(-neither)
        self.add(_GATES[relation][3], one, other, trunk.negated(), origin=origin)
        return trunk

    def add_constraint(self, relation: Relation, legs: Sequence[Leg], origin: int) -> None:
        if len(legs) > 3:
            self.formula.split_clauses += 1
        if relation == "at most one":  # exactly one, with a free variable for "none"
            none = self.wire(self.formula.define(*(-leg.literal for leg in legs)))
            self.add(blocks.TERMINAL, none)
            relation = "one"
            legs = [*legs, none]
        if not legs:  # the empty clause, as a variable that has to be both true and false
            leg = self.wire(self.formula.define())
            self.add(blocks.UNIT, leg, origin=origin)
            legs = [leg.negated()]
        if len(legs) > 3:
            legs = [self._summed(relation, third, origin) for third in _runs(legs, 3)]
        self.add(_GATES[relation][len(legs)], *legs, origin=origin)


def _expanded(formula: Formula, constraints: list[Constraint], drawing: PlaneGraph) -> BlockGraph:
    graph = BlockGraph(PlanarFormula(formula))
    leg_of_edge: dict[int, Leg] = {}
    for node, variable in drawing.original.items():
        edges = drawing.edges(node)
        if len(edges) == 2:  # no block is needed, and the two edges are one wire
            leg_of_edge.update(dict.fromkeys(edges, graph.wire(variable)))
        else:
            leg_of_edge.update((edge, graph.wire(variable)) for edge in edges)
            graph.add_variable([leg_of_edge[edge] for edge in edges])
    for index, (relation, literals, origins) in enumerate(constraints):
        legs = [leg_of_edge[edge] for edge in drawing.edges(clause_node(index))]
        positive = set(literals)
        graph.add_constraint(relation, [leg if leg.literal in positive else leg.negated() for leg in legs], origins[0])
    for crossing in drawing.crossings:
        graph.add(blocks.CROSSOVER, *(leg_of_edge[edge] for edge in drawing.edges(crossing)))
    return graph


def _is_planar(constraints: list[Constraint]) -> bool:
    return rotations(incidences([constraint.literals for constraint in constraints])) is not None


def _constraints(formula: Formula) -> list[Constraint]:
    """One block for several clauses can cost a formula its planarity. Then fewer kinds of them are used."""
    constraints = recognise(formula)
    joins_clauses = any(len(constraint.origins) > 1 for constraint in constraints)
    if not joins_clauses or _is_planar(constraints):
        return constraints
    fewer = (recognise(formula, native) for native in (("xor", "one"), ()))
    return next(filter(_is_planar, fewer), constraints)


def block_graph(formula: Formula, planar_only: bool, max_crossings: int) -> BlockGraph | None:
    """The graph, or None as soon as it is clear that it needs more than ``max_crossings``."""
    constraints = _constraints(formula)
    scopes = {constraint.origins[0]: constraint.literals for constraint in constraints}
    drawing, _ = plane_drawing(scopes, formula.variables + 1, planar_only, max_crossings, reinsert=True)
    return None if drawing is None else _expanded(formula, constraints, drawing)
