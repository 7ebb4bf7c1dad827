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
from typing import Literal, NamedTuple

import numpy as np

from maxtotal.solver.geometry.neighbours import BOTTOM, LEFT, OPPOSITE, RIGHT, TOP, meeting_pairs
from maxtotal.solver.model import TAU, TOUCH, Floats, Instance, Ints, Labeling, overshoot

_CHUNK = 1 << 12
"""Pairs that are tested together. Their temporaries stay in the processor's cache."""

_ACROSS = [RIGHT, LEFT, LEFT, RIGHT]
_UPWARD = [TOP, TOP, BOTTOM, BOTTOM]
"""The two sides at each corner of a box, counterclockwise from the upper right."""

_SIDE_DIRECTIONS = np.array([2, 0, 3, 1]) * TAU / 4
"""The outward direction of the left, right, bottom and top side."""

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


class _Probes(NamedTuple):
    """Each column asks whether a box holds a point at some angle of the closed arc ``start, length``.

    The box turns about the origin, and has a row for each of its ``sides``. The point stays at ``distance`` in the
    direction ``bearing``.
    """

    distance: Floats
    bearing: Floats
    sides: Floats
    touch: Floats
    start: Floats
    length: Floats


def _wrapped(angle: Floats) -> Floats:
    """``angle % TAU``, which NumPy takes several times as long for."""
    return angle - TAU * np.floor(angle / TAU)


def _witness(probes: _Probes) -> Floats:
    """For each column, such an angle, or NaN."""
    distance, bearing, sides, touch, start, length = probes
    witness = np.full(len(distance), np.nan)
    # A side that the point never passes by more than `touch` does not keep it out.
    spanned = distance <= sides + touch
    left, right, bottom, top = np.where(spanned, np.inf, sides)
    first_bearing = bearing - start
    for turned in (0 * length, length):
        u = distance * np.cos(first_bearing - turned)
        v = distance * np.sin(first_bearing - turned)
        hit = np.flatnonzero((-left <= u) & (u <= right) & (-bottom <= v) & (v <= top))
        witness[hit] = start[hit] + turned[hit]

    def look(columns: Ints, direction: Floats) -> None:
        """These points are inside whenever they lie in that direction, as the box sees it."""
        turned = _wrapped(first_bearing[columns] - direction)
        hit = np.flatnonzero(turned <= length[columns])
        witness[columns[hit]] = start[columns[hit]] + turned[hit]

    # Towards the middle of a side or towards a corner, the distance alone says whether the point is inside.
    side, columns = np.divmod(np.flatnonzero(spanned), len(distance))
    look(columns, _SIDE_DIRECTIONS[side])
    unit = np.maximum(distance, touch)  # squares of sizes might vanish, and those of ratios do not
    across = sides[_ACROSS] / unit
    upward = sides[_UPWARD] / unit
    grazing = np.where(spanned[_ACROSS] | spanned[_UPWARD], 0, touch / unit)
    reached = np.flatnonzero(distance / unit <= np.sqrt(across * across + upward * upward) + grazing)
    corner, columns = np.divmod(reached, len(distance))
    slope = np.arctan2(upward.ravel()[reached], across.ravel()[reached])
    half_turns = np.array([0, 1, 1, 2])[corner]
    look(columns, half_turns * np.pi + np.array([1, -1, 1, -1])[corner] * slope)
    return witness


def _witnesses(first: Floats, second: Floats, first_arc: Floats, second_arc: Floats, allow_occlusion: bool) -> Floats:
    """For each pair, an angle at which the two overlap, and one for each at which it covers the other's anchor.

    Labels and arcs come as columns, and the result has three rows, with NaN where all is well.
    """
    x, y = second[:2] - first[:2]
    distance = np.hypot(x, y)
    bearing = np.arctan2(y, x)
    ours = first[2:]
    theirs = second[2:]
    extents = [sides[one] + sides[OPPOSITE[one]] for sides in (ours, theirs) for one in (LEFT, BOTTOM)]
    touch = TOUCH * np.maximum.reduce(extents)
    (our_start, our_length), (their_start, their_length) = first_arc, second_arc

    # Two arcs share at most two stretches: one from where the first starts, and one from where the second does.
    ahead = _wrapped(their_start - our_start)
    common = ours + theirs[OPPOSITE]
    questions = [
        (bearing, common, our_start, np.minimum(our_length, their_length + ahead - TAU)),
        (bearing, common, their_start, np.minimum(their_length, our_length - ahead)),
    ]
    if not allow_occlusion:
        questions += [(bearing, ours, our_start, our_length), (bearing + np.pi, theirs, their_start, their_length)]
    bearings, sides, start, length = (np.concatenate(part, axis=-1) for part in zip(*questions, strict=True))
    asked = np.flatnonzero(length >= 0)
    pair = asked % len(distance)
    found = np.full((4, len(distance)), np.nan)
    found.ravel()[asked] = _witness(
        _Probes(distance[pair], bearings[asked], sides.take(asked, axis=1), touch[pair], start[asked], length[asked])
    )
    found[1] = np.fmin(found[0], found[1])
    return found[1:]


def check_pairs(instance: Instance, labeling: Labeling, pairs: Ints, allow_occlusion: bool) -> CheckResult:
    """`check`, given the `meeting_pairs`."""
    slack = overshoot(len(instance))
    start, length = labeling.ranges.T
    arcs = np.column_stack([start % TAU + slack, length - 2 * slack])
    shown = arcs[:, 1] >= 0
    if not shown.all():
        pairs = pairs[shown[pairs[:, 0]] | shown[pairs[:, 1]]]
    listed: list[Violation] = []
    count = 0
    for first in range(0, len(pairs), _CHUNK):
        i, j = pairs[first : first + _CHUNK].T
        labels_i, labels_j = (instance.labels.take(rows, axis=0).T.copy() for rows in (i, j))
        arcs_i, arcs_j = (arcs.take(rows, axis=0).T.copy() for rows in (i, j))
        angles = _witnesses(labels_i, labels_j, arcs_i, arcs_j, allow_occlusion)
        faults = np.flatnonzero(~np.isnan(angles))
        count += len(faults)
        for fault in faults[: MAX_LISTED - len(listed)].tolist():
            row, pair = divmod(fault, len(i))
            one, other = int(i[pair]), int(j[pair])
            labels = (other, one) if row == 2 else (one, other)
            listed.append(Violation("occlusion" if row else "overlap", labels, float(angles[row, pair] % TAU)))
    return CheckResult(count == 0, labeling.total, labeling.minimum, tuple(listed), count)


def check(instance: Instance, labeling: Labeling, *, allow_occlusion: bool = False) -> CheckResult:
    """Test that no two shown labels meet and, unless ``allow_occlusion``, that none covers another's anchor.

    >>> pair = Instance([[0, 0, 0, 1, 0, 1], [1.2, 0, 0, 1, 0, 1]])
    >>> check(pair, Labeling([[0, 3], [0, 3]])).violations[0].kind
    'overlap'
    """
    labeling.require_fit(instance)
    return check_pairs(instance, labeling, meeting_pairs(instance.labels), allow_occlusion)
