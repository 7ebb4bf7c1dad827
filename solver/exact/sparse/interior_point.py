"""The dual solution of a large linear program, by Mehrotra's predictor-corrector method (1992).

It minimises ``cost @ x`` for ``x >= 0`` with ``matrix @ x = 1``. Each step factors a matrix that is as sparse as the
planar network is, and a dozen or two steps do. The simplex method needs several steps for each node, and the interior
point method of HiGHS solves its equations by iteration, which took longer still on our kernels.

Its result is only a proposal for prices, so rounding cannot make a bound false.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu

from maxtotal.solver.model import Floats
from maxtotal.solver.support.deadline import Deadline

_MAX_STEPS = 60

_STEP_SHARE = 0.995
"""A step goes this share of the way to the boundary, so that all values stay positive."""

_RIDGE = 1e-13
"""The diagonal is raised by this share, since near an optimum that is not unique the equations become singular."""


class _Point(NamedTuple):
    """Or a direction. Each column has a value and a reduced cost, both positive, and each row has a dual value."""

    values: Floats
    reduced: Floats
    duals: Floats

    @property
    def gap(self) -> float:
        """By how much the cost is above the dual bound, if the equations hold."""
        return float((self.values * self.reduced).sum())


def _longest_step(start: Floats, direction: Floats) -> float:
    return _STEP_SHARE / max(_STEP_SHARE, float((-direction / start).max()))


def _moved(point: _Point, direction: _Point) -> _Point:
    primal = _longest_step(point.values, direction.values)
    dual = _longest_step(point.reduced, direction.reduced)
    return _Point(
        point.values + primal * direction.values,
        point.reduced + dual * direction.reduced,
        point.duals + dual * direction.duals,
    )


def _newton(cost: Floats, matrix: Any, point: _Point) -> Callable[[Floats], _Point]:
    """Newton's direction towards a point where the equations hold, and values times reduced costs are as given."""
    weight = point.values / point.reduced
    normal = matrix @ diags_array(weight) @ matrix.T
    normal += diags_array(_RIDGE * normal.diagonal())
    factors = splu(normal.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    cost_error = cost - matrix.T @ point.duals - point.reduced

    def direction(products: Floats) -> _Point:
        duals = factors.solve(1 - matrix @ (products / point.reduced - weight * cost_error))
        reduced = cost_error - matrix.T @ duals
        values = products / point.reduced - point.values - weight * reduced
        return _Point(values, reduced, duals)

    return direction


def dual_solution(cost: Floats, matrix: Any, gap: float, deadline: Deadline) -> Floats:
    """A value for each row. It stops within ``gap`` of the optimum, at the deadline, or when rounding takes over."""
    rows, columns = matrix.shape
    point = _Point(np.ones(columns), np.ones(columns), np.zeros(rows))
    for _ in range(_MAX_STEPS):
        if point.gap < gap or deadline.passed:
            break
        try:
            direction = _newton(cost, matrix, point)
        except RuntimeError:  # singular
            break
        predictor = direction(np.zeros(columns))
        target = (_moved(point, predictor).gap / point.gap) ** 3 * point.gap / columns
        point = _moved(point, direction(target - predictor.values * predictor.reduced))
    return point.duals
