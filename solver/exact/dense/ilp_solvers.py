"""HiGHS for linear relaxations and CP-SAT for what they leave open.

All maximise ``worth @ v`` for ``v`` between 0 and 1 with ``matrix @ v <= limit``.
"""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from maxtotal.solver.model import ACCURACY, Bools, Floats, Ints
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import cores

_LP_SCALE = 1e3
"""HiGHS's tolerances are absolute. Scaled, they lie well below `ACCURACY`."""

_INTEGER_SCALE = 2.0**36
_POLL_SECONDS = 0.1
_EASY_NODES = 20


class Relaxation(NamedTuple):
    values: Floats
    prices: Floats
    """One for each row, never negative. Any such prices give a bound, whatever the solver's rounding."""


class Search(NamedTuple):
    vector: Bools | None
    upper: float


def relax(worth: Floats, matrix: Any, limit: Ints, deadline: Deadline) -> Relaxation | None:
    options = {"presolve": False, "time_limit": deadline.remaining}
    result = linprog(-_LP_SCALE * worth, A_ub=matrix, b_ub=limit, bounds=(0, 1), method="highs-ds", options=options)
    return Relaxation(result.x, np.maximum(-result.ineqlin.marginals / _LP_SCALE, 0)) if result.success else None


def branch(worth: Floats, matrix: Any, limit: Ints, deadline: Deadline) -> Search | None:
    """A short search by HiGHS, which starts faster than CP-SAT. None if it does not finish."""
    options = {"mip_rel_gap": 0, "node_limit": _EASY_NODES, "time_limit": deadline.remaining}
    constraints = LinearConstraint(matrix, ub=limit)
    result = milp(-_LP_SCALE * worth, constraints=constraints, integrality=1, bounds=Bounds(0, 1), options=options)
    return Search(result.x > 0.5, -result.mip_dual_bound / _LP_SCALE) if result.success else None


def search(worth: Floats, matrix: Any, limit: Ints, hint: Bools | None, deadline: Deadline) -> Search:
    from ortools.sat.python import cp_model  # takes half a second, and most maps do without

    model = cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in worth]
    for first, last, most in zip(matrix.indptr[:-1].tolist(), matrix.indptr[1:].tolist(), limit.tolist(), strict=True):
        if deadline.passed:
            return Search(None, math.inf)
        terms = zip(matrix.indices[first:last].tolist(), matrix.data[first:last].tolist(), strict=True)
        model.add(sum(factor * variables[column] for column, factor in terms) <= most)
    # Rounding up keeps the bound true.
    model.maximize(
        cp_model.LinearExpr.weighted_sum(variables, np.ceil(worth * _INTEGER_SCALE).astype(np.int64).tolist())
    )
    for variable, value in zip(variables, [] if hint is None else hint.tolist(), strict=False):
        model.add_hint(variable, value)
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers, settings.linearization_level = cores(), 2
    settings.absolute_gap_limit = ACCURACY / 100 * _INTEGER_SCALE
    settings.catch_sigint_signal = False
    # The proof rests on the LP and its cuts. Each of these settings was measured to shorten it.
    settings.add_lp_constraints_lazily, settings.root_lp_iterations = False, 100_000
    settings.search_branching = cp_model.PSEUDO_COST_SEARCH
    settings.cp_model_presolve, settings.cp_model_probing_level = False, 0
    settings.use_sat_inprocessing = False
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.solve, model)
        while wait([running], _POLL_SECONDS).not_done:
            if deadline.passed:
                solver.stop_search()
    if running.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Search(None, math.inf)
    return Search(np.array(list(solver.response_proto.solution), bool), solver.best_objective_bound / _INTEGER_SCALE)
