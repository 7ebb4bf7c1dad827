"""The paper's model (Section 2): labels, active ranges, and the tolerances that floating point needs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxtotal.solver.errors import InputError
from maxtotal.solver.support.notebooks import Shown

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

TAU = 2 * math.pi

TOUCH = 1e-9
"""Labels this close, relative to their longest side, touch. A chain typed with ``sqrt(2)`` needs it."""

ANGLE_SLACK = 1e-9
"""The most by which a range may overshoot a contact, in radians: borders are computed and printed with rounding."""

ACCURACY = 1e-6
"""Radians to which a search closes the gap between a labeling and its bound."""

MAX_MAGNITUDE = 1e100
"""Coordinates and sizes stay below this, so that their squares are finite."""

MIN_SIZE = 1e-290
"""A label's longer side is at least this, so that `TOUCH` times as much still has all its digits."""


def tolerance(labels: int) -> float:
    """Radians within which two totals over so many labels count as equal. Each label brings its own rounding."""
    return ACCURACY + labels * ANGLE_SLACK


def overshoot(labels: int) -> float:
    """Radians by which each border may overshoot, so that all of them together stay within the `tolerance`."""
    return min(ANGLE_SLACK, tolerance(labels) / max(1, 2 * labels))


def _rows(values: ArrayLike, width: int, what: str) -> Floats:
    try:
        rows = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"each {what} must be {width} numbers") from None
    if rows.shape == (0,):
        rows = rows.reshape(0, width)
    if rows.ndim != 2 or rows.shape[1] != width:
        raise InputError(f"each {what} must be {width} numbers")
    is_within = (rows > -MAX_MAGNITUDE) & (rows < MAX_MAGNITUDE)  # `abs` would copy all rows once more
    _refuse(~is_within.all(axis=1), what, f"has a value that is not within ±{MAX_MAGNITUDE:g}")
    rows.flags.writeable = False
    return rows


def _refuse(bad: Bools | np.bool_, what: str, cause: str) -> None:
    if bad.any():
        raise InputError(f"{what} {int(bad.argmax())} {cause}")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance(Shown):
    """A map. Each row of ``labels`` is ``x, y, left, right, bottom, top``: an anchor and its distance to each side.

    ``threshold`` is K and ``gap`` the least loss of an unsatisfiable formula, if the map comes from a reduction.
    ``extra`` holds the file's further keys, such as the gadget map.

    >>> len(Instance([[0, 0, 0, 1, 0, 1], [1.2, 0, 0, 1, 0, 1]]))
    2
    """

    labels: Floats
    names: tuple[str, ...] | None
    threshold: float | None
    gap: float | None
    extra: Mapping[str, Any]

    def __init__(
        self,
        labels: ArrayLike,
        names: list[str] | tuple[str, ...] | None = None,
        *,
        threshold: float | None = None,
        gap: float | None = None,
        extra: Mapping[str, Any] | None = None,
    ) -> None:
        rows = _rows(labels, 6, "label")
        _refuse((rows[:, 2:] < 0).any(axis=1), "label", "has a negative distance from its anchor to a side")
        left, right, bottom, top = rows[:, 2:].T
        _refuse((left + right == 0) | (bottom + top == 0), "label", "has no width or no height")
        _refuse(
            rows[:, 2:].max(axis=1) < MIN_SIZE, "label", f"is smaller than the limit of {MIN_SIZE:g}; rescale the map"
        )
        if names is not None and len(names) != len(rows):
            raise InputError(f"there are {len(names)} names for {len(rows)} labels")
        names = None if names is None else tuple(names)
        vars(self).update(labels=rows, names=names, threshold=threshold, gap=gap, extra=extra or {})

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<Instance of {len(self)} labels>"

    def describe(self, label: int) -> str:
        """A label as messages name it: its index from 0, and its name if it has one."""
        return f"{label} ({self.names[label]!r})" if self.names and self.names[label] else str(label)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Labeling(Shown):
    """One open arc ``start, length`` for each label, in radians. Length 0 means never shown.

    ``instance`` is the map that it labels, where that is known; notebooks draw the two together.

    >>> Labeling([[0, 3], [1, 0]]).total
    3.0
    """

    ranges: Floats
    instance: Instance | None

    def __init__(self, ranges: ArrayLike, instance: Instance | None = None) -> None:
        rows = _rows(ranges, 2, "range")
        _refuse(rows[:, 1] < 0, "range", "has a negative length")
        _refuse(rows[:, 1] > TAU + ANGLE_SLACK, "range", "is longer than 2π; angles are radians")
        vars(self).update(ranges=rows, instance=instance)
        if instance is not None:
            self.require_fit(instance)

    def __len__(self) -> int:
        return len(self.ranges)

    def __repr__(self) -> str:
        return f"<Labeling of {len(self)} labels, total {self.total:.6f}>"

    @property
    def total(self) -> float:
        """The MaxTotal objective."""
        return float(self.ranges[:, 1].sum())

    @property
    def minimum(self) -> float:
        """The MaxMin objective; 2π for a map with no labels."""
        return float(self.ranges[:, 1].min(initial=TAU))

    def require_fit(self, instance: Instance) -> None:
        """Raise `InputError` unless there is one range for each label of ``instance``."""
        if len(self) != len(instance):
            raise InputError(f"the labeling has {len(self)} ranges, but the instance has {len(instance)} labels")


@dataclass(frozen=True)
class Solution:
    """A labeling, its objective ``value``, and a proven bound ``upper`` on every labeling of the map.

    ``stopped`` says that the time limit, Ctrl-C or a lack of memory cut the method short. ``before_fill`` is the
    value that the paper's approximation schemes reach before the labels that they dropped are filled in.
    """

    labeling: Labeling = field(repr=False)
    value: float
    upper: float
    optimal: bool
    stopped: bool = False
    before_fill: float | None = None
