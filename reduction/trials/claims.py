"""What a solver says of its result, in the words of the usual ones."""

from __future__ import annotations

import re
from typing import Literal

Claim = Literal["optimal", "infeasible", "solution"]

_WORDS: dict[Claim, tuple[str, ...]] = {
    "infeasible": (
        r"s +UNSATISFIABLE",
        r"No solution in \d+ backtracks",  # toulbar2, which says "No solution found" if it was stopped
        r"(?:Model +)?status\s*:?\s+infeasible",  # HiGHS
        r"(?:Integer )?infeasible - objective value",  # CBC
    ),
    "optimal": (
        r"s +OPTIMUM FOUND",  # MaxSAT and pseudo-Boolean solvers
        r"Optimum: ",  # toulbar2
        r"(?:Model +)?status\s*:?\s+(?:integer +)?optimal",  # HiGHS and GLPK
        r"s mip \d+ \d+ o ",  # GLPK's raw form
        r"Optimal - objective value",  # CBC
        r"(?:Result - |solution status: +)?Optimal solution found",  # CBC, SCIP and Gurobi
        r'.*"optimal": ?true',  # `maxtotal solve --json`
    ),
    "solution": (r"s +SATISFIABLE",),
}
"""How a line begins. The boldest claim comes first, and counts."""

_EMPTY_HANDED = (
    r"s +UNKNOWN",
    r"Stopped on \w+ \(no integer solution",  # CBC
    r"# Primal solution values\s+None",  # HiGHS
    r"Status: +INTEGER UNDEFINED",  # GLPK
    r"s mip \d+ \d+ u ",  # GLPK's raw form
    r"no solution available",  # SCIP
    r'.*"SolCount": *"?0\b',  # Gurobi
)

_COST = re.compile(r"^(?:o|Optimum:) +(-?\d{1,30})(?!\S)", re.MULTILINE)


def _has_line(text: str, beginnings: tuple[str, ...]) -> bool:
    return bool(re.search(rf"^[ \t]*(?:{'|'.join(beginnings)})", text, re.IGNORECASE | re.MULTILINE))


def gave_up(text: str) -> bool:
    """Whether the solver says that it stopped before it had a solution."""
    return _has_line(text, _EMPTY_HANDED)


def last_cost(text: str) -> int | None:
    """The integer cost that the solver stated last."""
    costs = _COST.findall(text)
    return int(costs[-1]) if costs else None


def claim_in(text: str) -> Claim | None:
    """
    >>> claim_in("c s OPTIMUM FOUND is what I hope for\\ns SATISFIABLE")
    'solution'
    """
    for claim, beginnings in _WORDS.items():
        if _has_line(text, beginnings):
            return claim
    return None
