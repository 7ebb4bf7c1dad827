"""From any CNF to a planar one with at most three literals a clause, and the same models."""

from __future__ import annotations

from maxtotal.reduction.formulas.crossings import plane_drawing
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import CROSSOVER_CLAUSES, PlanarFormula


def planarize(formula: Formula, *, planar_only: bool = False, max_clauses: int = 1 << 62) -> PlanarFormula | None:
    """The planar 3-CNF, or None as soon as it is clear that it has more than ``max_clauses`` clauses."""
    simple = formula.simplified()
    room = max_clauses - sum(max(1, len(clause) - 2) for clause in simple.values())
    if room < 0:
        return None
    graph, rotation = plane_drawing(simple, formula.variables + 1, planar_only, room // CROSSOVER_CLAUSES)
    if graph is None:
        return None

    planar = PlanarFormula(formula)
    name = {node: node if node == variable else planar.define(variable) for node, variable in graph.original.items()}
    for index, (origin, clause) in enumerate(simple.items()):
        drawn = graph.neighbours(~index) if clause else []
        signs = {abs(literal): 1 if literal > 0 else -1 for literal in clause}
        planar.add([signs[graph.original[node]] * name[node] for node in drawn], origin)
        planar.split_clauses += len(clause) > 3
    for crossing in graph.crossings:
        planar.add_crossover(*(name[node] for node in graph.neighbours(crossing)))
    planar.rotation = None if planar.definitions else rotation
    return planar
