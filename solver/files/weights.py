"""Radians as the integer weights that MaxSAT, pseudo-Boolean and weighted CSP solvers need, and what rounding does."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU, Instance, tolerance

UNIT = 1e-9
"""The radians in one weight of the model of atoms, unless another unit is asked for."""

ROUND_UNITS = tuple(TAU / 12 / (digit * 10**power) for power in range(9) for digit in (1, 2, 3, 4, 5, 6, 8))
"""The units from which a model of ranges chooses, coarsest first: 30°, 15°, 10°, and on to below `UNIT`. Each divides
30°, of which the gadgets' ranges are often multiples."""

PLAIN_UNITS = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)
"""For a model of ranges with no threshold to keep apart. The first is the finest at which each weight has 32 bits, as
clasp needs. A coarser one is taken if their sum is too great."""

_MAX_SUM = 2**62
"""Of all weights, so that a solver can add two such sums in 64 bits."""

_GUESSED_UNITS = 1e-15, 0.1
"""Radians. Below, a cost has too many digits to tell its unit. Above, almost any cost would fit some unit."""


class Rounding(NamedTuple):
    """How a model's integer cost stands to a labeling's total: cost · ``unit`` = ``full`` − total + an error.

    No solution's error is below ``low``, and some optimal labeling is a solution whose error is at most ``high``.
    All are radians.
    """

    unit: float
    full: float
    low: float
    high: float

    @property
    def spread(self) -> float:
        return self.high - self.low

    def threshold_cost(self, instance: Instance) -> int | None:
        """A cost that the best solution is within just if the reduction's formula is satisfiable, if there is one."""
        assert instance.threshold is not None and instance.gap is not None
        slack = tolerance(len(instance))
        at_threshold = self.full - instance.threshold
        most_if_satisfiable = math.floor((at_threshold + slack + self.high) / self.unit)
        least_if_not = math.ceil((at_threshold + instance.gap - slack + self.low) / self.unit)
        if most_if_satisfiable >= least_if_not:
            return None
        return (most_if_satisfiable + least_if_not - 1) // 2


def checked_unit(unit: float, labels: int) -> float:
    least = TAU * max(labels, 1) / _MAX_SUM
    if not least <= unit <= TAU:
        raise InputError(
            f"the unit must lie between {least:.2g}, below which the weights overflow, and 2π; not {unit:g}"
        )
    return unit


def _likely_units(estimate: float) -> Iterator[float]:
    """Those that a person might choose: two digits in radians, one or a quarter in degrees. Then an export's own."""
    if _GUESSED_UNITS[0] < estimate < _GUESSED_UNITS[1]:
        yield float(f"{estimate:.2g}")
        degrees = math.degrees(estimate)
        yield from (math.radians(float(f"{degrees * share:.1g}") / share) for share in (1, 4))
    yield from PLAIN_UNITS
    yield from ROUND_UNITS


def require_cost(stated: int, cost: Callable[[float], int], unit: float | None) -> None:
    """Raise `InputError` unless the solution's ``cost`` in some unit is the one that its file states.

    A solution does not say in which unit the model was exported. If it is not given, a round one has to fit exactly.
    """
    found = cost(UNIT if unit is None else unit)
    if found == stated:
        return
    estimate = found * UNIT / stated if stated else 0.0
    if unit is None and stated in map(cost, _likely_units(estimate)):
        return
    raise InputError(
        f"the file states the cost {stated}, but its solution costs {found}; "
        "are the map, --unit and --allow-occlusion as exported?"
    )
