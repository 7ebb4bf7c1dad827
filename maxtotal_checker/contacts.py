"""Which labels ever meet, and when.

Let the angle be the direction of the labels' diagonals. Two unit squares whose anchors are d apart, in direction θ,
never meet if d > √2. If 1 < d < √2, they meet just at the angles within δ = arcsin(1/d) − π/4 of θ + kπ/2. For k = 0
the first covers the second's anchor, and for k = 2 the second covers the first's: those are their *hard* conflicts.
The other two are *soft*: either label may be shown, but not both.

Distances are compared exactly. Angles are balls of Arb, which are sure to hold the true value, and become integer
*ticks* by rounding in a stated direction.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from flint import arb, fmpq

from .conditions import require
from .reading import Point

TURN = 1 << 34
"""Ticks in 2π."""

_CELL = fmpq(3, 2)
"""More than √2, so that labels which meet lie in the same cell of a grid, or in two that touch."""

# Other programs read a map in floating point, and take labels within 10⁻⁹ of each other to touch. Three limits refuse
# the maps for which they would find other contacts than the exact ones, so that a claim holds for them too.

_DOUBT = fmpq(1, 10**8)
"""How far d² must be from 2."""

_STEEP = fmpq(1, 10**4)
"""How far d² must be above 1. Near 1, δ changes like the square root of a change in d."""

MAX_COORDINATE = 1 << 23
"""Up to here, rounding the coordinates to doubles changes d² by less than half of `_DOUBT`."""


class Link(NamedTuple):
    """Two labels that meet, the earlier one first. θ leads from the first to the second; θ and δ are in ticks."""

    first: int
    second: int
    theta: arb
    delta: arb


class Conflict(NamedTuple):
    """In ticks: ``inner`` lies within the true conflict, ``outer`` around it, and ``middle`` within 1 of its middle."""

    inner: tuple[int, int]
    outer: tuple[int, int]
    middle: int


def floor(ball: arb) -> int:
    """An integer that is not above any value of the ball."""
    mantissa, exponent = map(int, ball.lower().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


def ceiling(ball: arb) -> int:
    return -floor(-ball)


def ticks(radians: fmpq) -> arb:
    return arb(radians) * TURN / (2 * arb.pi())


def _nearby(anchors: list[Point]) -> Iterator[tuple[int, int]]:
    """Each pair whose cells touch, once."""
    cells: dict[tuple[int, int], list[int]] = defaultdict(list)
    for label, (x, y) in enumerate(anchors):
        is_near = max(abs(x), abs(y)) <= MAX_COORDINATE
        require(is_near, "label {} is past ±{:,}, where contacts are too close to call", label, MAX_COORDINATE)
        column, row = int((x / _CELL).floor()), int((y / _CELL).floor())
        for i in (column - 1, column, column + 1):
            for j in (row - 1, row, row + 1):
                for earlier in cells.get((i, j), ()):
                    yield earlier, label
        cells[column, row].append(label)


def links(anchors: list[Point]) -> list[Link]:
    """All pairs that ever meet, in the order of their labels."""
    found = []
    per_radian = ticks(fmpq(1))
    # Squared distances: a link lies between the first two, and labels from the third on never meet.
    closest = 1 + _STEEP
    farthest = 2 - _DOUBT
    apart = 2 + _DOUBT
    for first, second in _nearby(anchors):
        dx = anchors[second][0] - anchors[first][0]
        dy = anchors[second][1] - anchors[first][1]
        squared = dx * dx + dy * dy
        if squared < apart:
            require(squared > 1, "labels {} and {} are no more than one side apart", first, second)
            is_clear = closest < squared < farthest
            require(is_clear, "the contact of labels {} and {} is too close to call", first, second)
            # arcsin(1/d) is the direction of (√(d² − 1), 1).
            delta = arb.atan2(arb(1), arb(squared - 1).sqrt()) * per_radian - TURN // 8
            found.append(Link(first, second, arb.atan2(arb(dy), arb(dx)) * per_radian, delta))
    return sorted(found, key=lambda link: link[:2])


def conflict(link: Link, zero: arb) -> Conflict:
    """The link's conflict for k = 0, with angles counted from ``zero``. The others are whole quarters of a turn on."""
    theta = link.theta - zero
    begin, end = theta - link.delta, theta + link.delta
    middle = floor(theta + 0.5)
    found = Conflict((ceiling(begin), floor(end)), (floor(begin), ceiling(end)), middle)
    decided = found.inner[0] < middle < found.inner[1] and abs(theta - middle) < 1
    require(decided, "the angle at which labels {} and {} meet cannot be decided", link.first, link.second)
    return found
