"""A planar 3-CNF that stands for a user's formula, and Lichtenstein's crossover."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from maxtotal.reduction.formulas.formula import Clause, Formula

CROSSOVER_CLAUSES = 18
"""In a crossover, once its clause of four is cut in two."""

Rotation = dict[int, list[int]]
"""A planar drawing: each node's neighbours in their order around it."""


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
        """A new variable that stands for the conjunction. No clause says so; it tells `extend` its value."""
        self.definitions.append(literals)
        return self.variables

    def add(self, literals: Sequence[int], origin: int) -> None:
        """Add a clause. A long one is cut into a path, which is planar if its literals are in their drawn order."""
        literals = list(literals)
        while len(literals) > 3:
            neither = self.define(-literals[0], -literals[1])
            self.add((literals[0], literals[1], neither), origin)
            literals[:2] = [-neither]
        self.clauses.append(tuple(literals))
        self.origins.append(origin)

    def add_crossover(self, west: int, south: int, east: int, north: int) -> None:
        """Lichtenstein's gadget: planar, and satisfiable exactly when west = east and south = north.

        Between each two neighbouring arms is a corner, which is true for one of the four pairs of values. Some corner
        is true, and no two neighbouring ones are.
        """
        corners = []
        for one, other in ((east, north), (east, -south), (-west, -south), (-west, north)):
            both = self.define(one, other)
            corners.append(both)
            for clause in ((-both, one), (-both, other), (both, -one, -other)):
                self.add(clause, -1)
        for index, corner in enumerate(corners):
            self.add((-corner, -corners[index - 1]), -1)
        self.add(corners, -1)
        self.crossovers += 1
