"""Test a labeling by turning the rectangles. No conflict event of the solvers is used here.

Seen from one label, the other's anchor moves on a circle, and the two meet when it lies in a box around the
centre. Within a quadrant, the part of the circle inside the box is one arc, and it holds the direction of the
box's corner. So a stretch of angles meets the box exactly when one of its ends does, or a corner's direction
inside it. That leaves a handful of angles at which to place the rectangles and look.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from maxtotal.solver.geometry.neighbours import chunks, common_box, meeting_pairs, touch_distance
from maxtotal.solver.model import ANGLE_SLACK, TAU, Floats, Instance, Ints, Labeling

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
    """For each row, an angle of the open arc at which the turned box holds the point ``offset``, or NaN."""
    witness = np.full(len(offset), np.nan)
    rows = np.flatnonzero(length > 2 * ANGLE_SLACK)
    (x, y), (left, right, bottom, top) = offset[rows].T, box[rows].T
    touch, start, length = touch[rows], start[rows], length[rows]

    def outside(angle: Floats, some: Ints | slice) -> tuple[Floats, Floats]:
        cos, sin = np.cos(angle), np.sin(angle)
        u, v = x[some] * cos + y[some] * sin, y[some] * cos - x[some] * sin
        return np.maximum(u - right[some], -u - left[some]), np.maximum(v - top[some], -v - bottom[some])

    # The arc is open: at its ends the labels may touch, but not reach into each other.
    for end in (start, start + length):
        hit = np.maximum(*outside(end, slice(None))) < -touch
        witness[rows[hit]] = end[hit]
    bearing = np.arctan2(y, x)
    corners = [np.arctan2(v, u) for u in (right, -left) for v in (top, -bottom)]
    sides = [quarter * TAU / 4 for quarter in range(4)]  # where an anchor can graze a side without entering
    for direction in corners + sides:
        past_start = (bearing - direction - start) % TAU
        some = np.flatnonzero((past_start > ANGLE_SLACK) & (past_start < length - ANGLE_SLACK))
        angle = start[some] + past_start[some]
        hit = np.hypot(*np.maximum(outside(angle, some), 0)) <= touch[some]
        witness[rows[some[hit]]] = angle[hit]
    same_anchor = np.hypot(x, y) <= touch
    witness[rows[same_anchor]] = (start + length / 2)[same_anchor]
    return witness % TAU


def check(instance: Instance, labeling: Labeling, *, allow_occlusion: bool = False) -> CheckResult:
    """Test that no two shown labels meet and, unless ``allow_occlusion``, that none covers another's anchor.

    >>> pair = Instance([[0, 0, 0, 1, 0, 1], [1.2, 0, 0, 1, 0, 1]])
    >>> check(pair, Labeling([[0, 3], [0, 3]])).violations[0].kind
    'overlap'
    """
    labeling.require_fit(instance)
    start, length = labeling.ranges[:, 0] % TAU, labeling.ranges[:, 1]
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
