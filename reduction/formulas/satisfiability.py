"""The SAT side of the comparison."""

from __future__ import annotations

from collections.abc import Sequence

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.sat_oracle import Oracle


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
