"""Test a labeling by turning the rectangles. No conflict event of the solvers is used here.

Seen from one label, the other's anchor moves on a circle, and the two meet when it lies in a box around the
centre. Within a quadrant, the part of the circle inside the box is one arc, and it holds the direction of the
box's corner. So a stretch of angles meets the box exactly when one of its ends does, or a corner's direction
inside it. That leaves a handful of angles at which to place the rectangles and look.

Rounding is allowed for as an angle and in no other way: each range is cut short at both ends by `overshoot`, and what
is left must be free of conflicts. So no total that passes is more than the `tolerance` above the optimum.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from maxtotal.solver.geometry.neighbours import chunks, common_box, meeting_pairs, touch_distance
from maxtotal.solver.model import TAU, Floats, Instance, Ints, Labeling, overshoot

MAX_LISTED = 1000
"""Violations that are listed one by one. All are counted."""


@dataclass(frozen=True)
class Violation:
    """At ``angle``, both labels are shown and meet (``overlap``), or the first covers the second's anchor."""

    kind: Literal["overlap", "occlusion"]
    labels: tuple[int, int]
    angle: float


@dataclass(frozen=True)
class CheckResult:
    """What `check` found. ``violations`` lists the first thousand of ``violation_count``."""

    valid: bool
    total: float
    min: float
    violations: tuple[Violation, ...]
    violation_count: int


def _witness(offset: Floats, box: Floats, touch: Floats, start: Floats, length: Floats) -> Floats:
    """For each row, an angle of the closed arc at which the turned box holds the point ``offset``, or NaN."""
    witness = np.full(len(offset), np.nan)
    rows = np.flatnonzero(length >= 0)
    (x, y), sides, touch, start, length = offset[rows].T, box[rows].T, touch[rows], start[rows], length[rows]
    distance, bearing = np.hypot(x, y), np.arctan2(y, x)
    # A side that the point never passes by more than `touch` does not keep it out.
    spanned = distance <= sides + touch
    left, right, bottom, top = np.where(spanned, np.inf, sides)
    for angle in (start, start + length):
        cos, sin = np.cos(angle), np.sin(angle)
        u, v = x * cos + y * sin, y * cos - x * sin
        hit = (-left <= u) & (u <= right) & (-bottom <= v) & (v <= top)
        witness[rows[hit]] = angle[hit]

    # Towards the middle of a side or towards a corner, the distance alone says whether the point is inside.
    probes = [(quarter * TAU / 4, spanned[side]) for quarter, side in enumerate((1, 3, 0, 2))]
    for across, upward in product((0, 1), (2, 3)):
        u, v = sides[across] * (1 if across else -1), sides[upward] * (1 if upward == 3 else -1)
        grazing = np.where(spanned[across] | spanned[upward], 0, touch)
        probes.append((np.arctan2(v, u), distance <= np.hypot(u, v) + grazing))
    for direction, inside in probes:
        past_start = (bearing - direction - start) % TAU
        hit = inside & (past_start <= length)
        witness[rows[hit]] = (start + past_start)[hit]
    return witness % TAU


def check(instance: Instance, labeling: Labeling, *, allow_occlusion: bool = False) -> CheckResult:
    """Test that no two shown labels meet and, unless ``allow_occlusion``, that none covers another's anchor.

    >>> pair = Instance([[0, 0, 0, 1, 0, 1], [1.2, 0, 0, 1, 0, 1]])
    >>> check(pair, Labeling([[0, 3], [0, 3]])).violations[0].kind
    'overlap'
    """
    labeling.require_fit(instance)
    slack = overshoot(len(instance))
    start, length = labeling.ranges[:, 0] % TAU + slack, labeling.ranges[:, 1] - 2 * slack
    listed: list[Violation] = []
    count = 0

    def record(kind: Literal["overlap", "occlusion"], i: Ints, j: Ints, angle: Floats) -> None:
        nonlocal count
        bad = np.flatnonzero(~np.isnan(angle))
        count += len(bad)
        listed.extend(Violation(kind, (int(i[k]), int(j[k])), float(angle[k])) for k in bad[: MAX_LISTED - len(listed)])

    for _, pairs in chunks(meeting_pairs(instance.labels)):
        i, j = pairs.T
        first, second = instance.labels[i], instance.labels[j]
        offset, box, touch = second[:, :2] - first[:, :2], common_box(first, second), touch_distance(first, second)
        # Two arcs share at most two stretches: one from where j starts, one from where i starts.
        ahead = (start[j] - start[i]) % TAU
        from_j = _witness(offset, box, touch, start[j], np.minimum(length[j], length[i] - ahead))
        from_i = _witness(offset, box, touch, start[i], np.minimum(length[i], length[j] + ahead - TAU))
        record("overlap", i, j, np.fmin(from_i, from_j))
        if not allow_occlusion:
            record("occlusion", i, j, _witness(offset, first[:, 2:], touch, start[i], length[i]))
            record("occlusion", j, i, _witness(-offset, second[:, 2:], touch, start[j], length[j]))
    return CheckResult(count == 0, labeling.total, labeling.minimum, tuple(listed), count)
