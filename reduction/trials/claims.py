"""What a solver says of its result, in the words of the usual ones."""

from __future__ import annotations

import re
from typing import Literal

Claim = Literal["optimal", "infeasible", "solution"]

_WORDS: dict[Claim, tuple[str, ...]] = {
    "infeasible": (
        r"s +UNSATISFIABLE",
        r"No solution(?: found)? in \d+ backtracks",  # toulbar2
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


def claim_in(text: str) -> Claim | None:
    """
    >>> claim_in("c s OPTIMUM FOUND is what I hope for\\ns SATISFIABLE")
    'solution'
    """
    for claim, beginnings in _WORDS.items():
        if re.search(rf"^[ \t]*(?:{'|'.join(beginnings)})", text, re.IGNORECASE | re.MULTILINE):
            return claim
    return None
