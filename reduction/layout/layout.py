"""A visibility representation: variables and clauses are horizontal bars, and occurrences vertical legs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maxtotal.reduction.formulas.formula import Clause
from maxtotal.solver.model import Ints


def middle_leg(legs: Sequence[int]) -> int:
    """Of a clause's legs from left to right, the one that runs straight into it."""
    return legs[(len(legs) - 1) // 2]


@dataclass(frozen=True, eq=False)
class Layout:
    """Node k is the variable ``variables[k]``, and the clauses follow. Each node has a height ``y``.

    Leg e carries ``literal[e]`` from node ``ends[e, 0]`` to the clause's node ``ends[e, 1]``, at ``x[e]``.
    A bar reaches from its first leg to its last. The empty clause has no leg, and no place yet.
    """

    variables: Ints
    literal: Ints
    ends: Ints
    x: Ints
    y: Ints

    @classmethod
    def unplaced(cls, clauses: Sequence[Clause]) -> Layout:
        literal = np.array([literal for clause in clauses for literal in clause], np.int64)
        variables, variable_node = np.unique(np.abs(literal), return_inverse=True)
        clause_node = len(variables) + np.arange(len(clauses)).repeat([len(clause) for clause in clauses])
        ends = np.column_stack([variable_node, clause_node])
        x = np.zeros_like(literal)
        y = np.zeros(len(variables) + len(clauses), np.int64)
        return cls(variables, literal, ends, x, y)

    @property
    def rising(self) -> Ints:
        """For each leg, 1 if it runs up from its variable and -1 if down."""
        return np.sign(self.y[self.ends[:, 1]] - self.y[self.ends[:, 0]])

    @property
    def rows(self) -> int:
        """In how many rows the variables lie."""
        return len(np.unique(self.y[: len(self.variables)]))

    def legs(self) -> list[list[int]]:
        """Each node's legs, from left to right."""
        found: list[list[int]] = [[] for _ in self.y]
        order = np.argsort(self.x, kind="stable")
        for leg, (variable, clause) in zip(order.tolist(), self.ends[order].tolist(), strict=True):
            found[variable].append(leg)
            found[clause].append(leg)
        return found

    def length(self) -> int:
        """The length of all bars and legs, which is about the number of chain labels."""
        bars = sum(int(self.x[legs[-1]] - self.x[legs[0]]) for legs in self.legs() if legs)
        heights = np.abs(np.diff(self.y[self.ends], axis=1))
        return bars + int(heights.sum())
