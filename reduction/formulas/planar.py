"""From any CNF to a planar one with at most three literals a clause, and the same models."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...solver.errors import InputError
from .crossings import PlaneGraph, Rotation, draw, incidences, obstruction, rotations
from .formula import Clause, Formula

CROSSOVER_CLAUSES = 18


@dataclass
class PlanarFormula:
    """Variables up to ``source.variables`` are the user's. Each later one is the conjunction of its definition.

    ``origins[k]`` is the index of the user's clause that clause k stands for, or -1 in a crossover.
    ``rotation`` is the drawing that the planarity test found, if it is still one of these clauses.
    """

    source: Formula
    clauses: list[Clause] = field(default_factory=list)
    origins: list[int] = field(default_factory=list)
    definitions: list[Clause] = field(default_factory=list)
    crossovers: int = 0
    split_clauses: int = 0
    rotation: Rotation | None = None

    @property
    def variables(self) -> int:
        return self.source.variables + len(self.definitions)

    def extend(self, assignment: Iterable[int]) -> list[bool]:
        """The value of every variable, at its own index, given the true literals of the user's variables."""
        true = set(assignment)
        values = [variable in true for variable in range(self.source.variables + 1)]
        for definition in self.definitions:
            values.append(all(values[abs(literal)] == (literal > 0) for literal in definition))
        return values

    def define(self, *literals: int) -> int:
        self.definitions.append(literals)
        return self.variables

    def add(self, literals: Sequence[int], origin: int) -> None:
        """Add a clause. A long one is cut into a path, which is planar if its literals are in their drawn order."""
        literals = list(literals)
        while len(literals) > 3:
            rest = self.define(-literals[0], -literals[1])
            self.add((literals[0], literals[1], rest), origin)
            literals[:2] = [-rest]
        self.clauses.append(tuple(literals))
        self.origins.append(origin)

    def add_crossover(self, west: int, south: int, east: int, north: int) -> None:
        """Lichtenstein's gadget: planar, and satisfiable exactly when west = east and south = north."""
        corners = []
        for one, other in ((east, north), (east, -south), (-west, -south), (-west, north)):
            corners.append(both := self.define(one, other))
            for clause in ((-both, one), (-both, other), (both, -one, -other)):
                self.add(clause, -1)
        for index, corner in enumerate(corners):
            self.add((-corner, -corners[index - 1]), -1)
        self.add(corners, -1)
        self.crossovers += 1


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
