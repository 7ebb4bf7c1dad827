"""Radians as the integer weights that MaxSAT and weighted CSP solvers need."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU

UNIT = 1e-9
"""The radians in one weight, unless another unit is asked for."""

_MAX_SUM = 2**62
_COARSEST_GUESS = 0.1


def checked_unit(unit: float | None, labels: int) -> float:
    unit = UNIT if unit is None else unit
    least = TAU * max(labels, 1) / _MAX_SUM
    if not least <= unit <= TAU:
        raise InputError(
            f"the unit must lie between {least:.2g}, below which the weights overflow, and 2π; not {unit:g}"
        )
    return unit


def _round_units(estimate: float) -> Iterator[float]:
    """Units that a person might choose: two digits in radians, or one or a quarter in degrees."""
    yield float(f"{estimate:.2g}")
    degrees = math.degrees(estimate)
    yield from (math.radians(float(f"{degrees * share:.1g}") / share) for share in (1, 4))


def require_cost(stated: int, cost: Callable[[float], int], unit: float | None) -> None:
    """Raise `InputError` unless the solution's ``cost`` in some unit is the one that its file states.

    A solution does not say in which unit the model was exported. If it is not given, a round one has to fit exactly.
    """
    found = cost(UNIT if unit is None else unit)
    if found == stated:
        return
    estimate = found * UNIT / stated if unit is None and stated > 0 else 0
    if not (1e-15 < estimate < _COARSEST_GUESS and stated in map(cost, _round_units(estimate))):
        raise InputError(
            f"the file states the cost {stated}, but its solution costs {found}; "
            "are the map, --unit and --allow-occlusion as exported?"
        )
