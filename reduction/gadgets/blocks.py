"""The terms in which blocks are described: the pitch, directions, active ranges and pins.

Lengths are in pitches, and points are complex numbers. Angles are degrees and give the direction of a label's
diagonal, as in the paper's figures.
"""

from __future__ import annotations

import cmath
import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MARGIN = 1e-6
"""The pitch is √2·(1 − margin). At exactly √2, rounding would decide which neighbours touch."""

MARGINS = (1e-8, 0.01)
"""Below this, contacts drown in rounding. Above it, the clearance between gadgets is used up."""

TILT = 7.5
"""Degrees by which the whole map is turned. Untilted, a clause's spoke would make two labels touch at angle 0."""

MAX_PRICE = 75.0
"""Degrees that a link may move from one end to the other. Breaking a wire at a link of price p loses 90° − |p|."""

Points = NDArray[np.complex128]


def pitch(margin: float) -> float:
    return math.sqrt(2) * (1 - margin)


def half_conflict(length: float, margin: float) -> float:
    """Two unit squares this far apart are in conflict within so many degrees of each multiple of 90° (Lemma 5)."""
    return math.degrees(math.asin(1 / (length * pitch(margin)))) - 45


def least_range(margin: float) -> float:
    """The MaxMin optimum of a satisfiable formula (Corollary 1): 2π/3, less a contact at each end."""
    return math.radians(120 - 2 * half_conflict(1, margin))


@cache
def step(direction: float) -> complex:
    """One pitch in a direction; exact along the axes."""
    quarter_turns, rest = divmod(direction, 90)
    return 1j ** int(quarter_turns % 4) * cmath.rect(1, math.radians(rest))


class Arc(NamedTuple):
    """An active range between the centres of two conflicts, and the lengths of the links that cause them."""

    low: float
    high: float
    low_link: float = 1.0
    high_link: float = 1.0

    def turned(self, angle: float) -> Arc:
        return self._replace(low=self.low + angle, high=self.high + angle)

    def mirrored(self) -> Arc:
        return Arc(-self.high, -self.low, self.high_link, self.low_link)

    def radians(self, margin: float) -> tuple[float, float]:
        """The ``start, length`` as rotation angles of the tilted map. At the angle 0, a diagonal points to 45°."""
        low = self.low + half_conflict(self.low_link, margin)
        high = self.high - half_conflict(self.high_link, margin)
        return math.radians((low - 45 + TILT) % 360), math.radians(high - low)


class Pin(NamedTuple):
    """Where a neighbouring block attaches: at which label, in which direction, and how far away."""

    label: int
    direction: float
    length: float = 1.0
