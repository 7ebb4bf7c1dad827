"""CNF formulas."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

from maxtotal.solver.errors import InputError

Clause = tuple[int, ...]


def _is_literal(value: object) -> bool:
    is_integer = type(value) is int or isinstance(value, Integral)  # the first test is far quicker
    return is_integer and value != 0


@dataclass(frozen=True, init=False)
class Formula:
    """A CNF over the variables 1 to ``variables``, with literals as in DIMACS.

    >>> Formula([[1, -2], [2]]).falsified([-1, 2])
    [0]
    """

    clauses: tuple[Clause, ...]
    variables: int

    def __init__(self, clauses: Iterable[Iterable[int]], variables: int = 0) -> None:
        rows = [tuple(clause) for clause in clauses]
        for number, clause in enumerate(rows, 1):
            if not all(map(_is_literal, clause)):
                raise InputError(f"clause {number}: literals must be integers other than 0, not {clause}")
        used = max((abs(int(literal)) for clause in rows for literal in clause), default=0)
        object.__setattr__(self, "clauses", tuple(tuple(map(int, clause)) for clause in rows))
        object.__setattr__(self, "variables", max(variables, used))

    def falsified(self, assignment: Iterable[int]) -> list[int]:
        """The indices of the clauses that hold none of the true literals ``assignment``."""
        true = set(assignment)
        return [index for index, clause in enumerate(self.clauses) if true.isdisjoint(clause)]

    def simplified(self) -> dict[int, Clause]:
        """The clauses by index, without repeated literals, tautologies and repeated clauses."""
        first: dict[frozenset[int], int] = {}
        for index, clause in enumerate(self.clauses):
            literals = frozenset(clause)
            if not any(-literal in literals for literal in literals):
                first.setdefault(literals, index)
        return {index: tuple(dict.fromkeys(self.clauses[index])) for index in first.values()}
