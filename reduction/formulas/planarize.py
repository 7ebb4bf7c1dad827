"""From any CNF to a planar one with at most three literals a clause, and the same models."""

from __future__ import annotations

from collections.abc import Iterable

from maxtotal.reduction.formulas.crossings import PlaneGraph, draw, incidences, obstruction, rotations
from maxtotal.reduction.formulas.formula import Clause, Formula
from maxtotal.reduction.formulas.planar import CROSSOVER_CLAUSES, PlanarFormula
from maxtotal.solver.errors import InputError


def _simplified(formula: Formula) -> dict[int, Clause]:
    """The clauses by index, without repeated literals, tautologies and repeated clauses."""
    first: dict[frozenset[int], int] = {}
    for index, clause in enumerate(formula.clauses):
        literals = frozenset(clause)
        if not any(-literal in literals for literal in literals):
            first.setdefault(literals, index)
    return {index: tuple(dict.fromkeys(formula.clauses[index])) for index in first.values()}


def _listing(numbers: Iterable[int], most: int = 30) -> str:
    ordered = sorted(set(numbers))
    return ", ".join(map(str, ordered[:most])) + (f" and {len(ordered) - most} more" if len(ordered) > most else "")


def planarize(formula: Formula, *, planar_only: bool = False, max_clauses: int = 1 << 62) -> PlanarFormula | None:
    """The planar 3-CNF, or None as soon as it is clear that it has more than ``max_clauses`` clauses."""
    simple = _simplified(formula)
    origins, clauses = list(simple), list(simple.values())
    room = max_clauses - sum(max(1, len(clause) - 2) for clause in clauses)
    if room < 0:
        return None
    edges = incidences(clauses)
    rotation = rotations(edges)
    if rotation is None and planar_only:
        culprits = obstruction(clauses)
        raise InputError(
            f"the formula is not planar: clauses {_listing(origins[k] + 1 for k in culprits)} on variables "
            f"{_listing(abs(literal) for k in culprits for literal in clauses[k])} cannot be drawn without a crossing"
        )
    first_new = formula.variables + 1
    graph = draw(edges, first_new, room // CROSSOVER_CLAUSES) if rotation is None else PlaneGraph(rotation, first_new)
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
