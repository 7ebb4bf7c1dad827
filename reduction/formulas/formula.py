"""CNF formulas, and the SAT side of the comparison."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

from ...solver.control import Deadline
from ...solver.errors import InputError
from ...solver.sat import Oracle

Clause = tuple[int, ...]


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
            if not all((type(literal) is int or isinstance(literal, Integral)) and literal for literal in clause):
                raise InputError(f"clause {number}: literals must be integers other than 0, not {clause}")
        used = max((abs(int(literal)) for clause in rows for literal in clause), default=0)
        vars(self).update(clauses=tuple(tuple(map(int, clause)) for clause in rows), variables=max(variables, used))

    def falsified(self, assignment: Iterable[int]) -> list[int]:
        """The indices of the clauses that hold none of the true literals ``assignment``."""
        true = set(assignment)
        return [index for index, clause in enumerate(self.clauses) if true.isdisjoint(clause)]


def satisfy(formula: Formula, deadline: Deadline) -> tuple[bool | None, Sequence[int] | None]:
    """Whether the formula is satisfiable (None if time ran out) and, if so, a true literal for every variable."""
    if () in formula.clauses:
        return False, None
    with Oracle(formula.clauses, deadline) as oracle:
        answer = oracle.solve()
        if not answer:
            return answer, None
        values = oracle.model(formula.variables).tolist()
    return True, [variable if values[variable] else -variable for variable in range(1, formula.variables + 1)]
