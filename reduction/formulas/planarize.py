"""From any CNF to a planar one with at most three literals a clause, and the same models.

This is Lichtenstein's reduction: each crossing of a drawing becomes his crossover, and each long clause a path of short
ones. Every new variable is defined by earlier ones, so a model of the user's formula extends to one of the planar.
"""

from __future__ import annotations

import sys

from maxtotal.reduction.formulas.crossings import plane_drawing
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import CROSSOVER_CLAUSES, PlanarFormula
from maxtotal.reduction.formulas.plane_graph import clause_node


def planarize(formula: Formula, *, planar_only: bool = False, max_clauses: int = sys.maxsize) -> PlanarFormula | None:
    """The planar 3-CNF, or None as soon as it is clear that it has more than ``max_clauses`` clauses."""
    simple = formula.simplified()
    once_cut = sum(max(1, len(clause) - 2) for clause in simple.values())
    room = max_clauses - once_cut
    if room < 0:
        return None
    graph, rotation = plane_drawing(simple, formula.variables + 1, planar_only, room // CROSSOVER_CLAUSES)
    if graph is None:
        return None

    planar = PlanarFormula(formula)
    # Each copy of a variable gets a number of its own.
    name = {node: node if node == variable else planar.define(variable) for node, variable in graph.original.items()}
    for index, (origin, clause) in enumerate(simple.items()):
        drawn = graph.neighbours(clause_node(index)) if clause else []
        literals = set(clause)
        planar.add([name[node] if graph.original[node] in literals else -name[node] for node in drawn], origin)
        if len(clause) > 3:
            planar.split_clauses += 1
    for crossing in graph.crossings:
        planar.add_crossover(*(name[node] for node in graph.neighbours(crossing)))
    planar.rotation = None if planar.definitions else rotation
    return planar
