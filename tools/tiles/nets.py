"""The logic of each kind of tile: a plane net of small relations, with no geometry yet.

An equality is hard to cross: no block of up to ten cells does it. But a block of ten lets two *implications* cross.
A row is an implication already, since it may lose its true value. A column is split into two, one down and one up:

               top
             .-fan-.
    left -- down -- up -- right        down: true above demands true below
             '-fan-'                   up: true below demands true above
              bottom                   both: true on the right demands true on the left

So top implies bottom, bottom implies top, and right implies left. A tile with a literal has the same shape. There a
crossing may also let out true where one of its column wires proves the literal.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple


class Relation(NamedTuple):
    """A block must have the ``needed`` states among its best, and none that the relation does not allow. 1 is true.

    Blocks of up to ``largest`` cells are tried. If the relation ``is_gentle``, no state may lose more than one step.
    """

    role: str
    needed: str
    allows: Callable[..., bool]
    largest: int
    is_gentle: bool = False


WIRE = Relation("wire", "00 11", lambda near, far: near == far, largest=8)
RISING_WIRE = WIRE._replace(allows=lambda near, far: near <= far)
FALLING_WIRE = WIRE._replace(allows=lambda near, far: near >= far)

_WAYPOINT = WIRE._replace(largest=3)
_FREE = Relation("terminal", "0 1", lambda value: True, largest=5)
_FALSE = Relation("unit", "0", lambda value: value == 0, largest=5)
_TRUE = Relation("unit", "1", lambda value: value == 1, largest=5)
_SATISFIED = _TRUE._replace(is_gentle=True)
"""So each false clause loses just one step."""

_FAN_HIGH_FIRST = Relation("fan", "000 111", lambda column, first, second: first >= column >= second, largest=6)
_FAN_LOW_FIRST = Relation("fan", "000 111", lambda column, first, second: first <= column <= second, largest=6)


def _crossing(needed: str, allows: Callable[[int, int, int, int], bool]) -> Relation:
    """Its ports are above, left, below and right."""
    return Relation("crossing", needed, allows, largest=10)


_STRAIGHT_ON = "0000 0101 1010 1111"
_DOWN = _crossing(_STRAIGHT_ON, lambda above, left, below, right: above <= below and right <= left)
_UP = _crossing(_STRAIGHT_ON, lambda above, left, below, right: below <= above and right <= left)

# On the way up, the wire above is at most the column's value, and on the way down the wire below is.
_PLAIN_UP = _crossing(
    "0000 0101 1011 1111", lambda above, left, below, right: below <= above and right <= max(left, above)
)
_PLAIN_DOWN = _crossing(
    "0000 0101 1111", lambda above, left, below, right: above <= below and right <= max(left, below)
)

# The other two wires are at least the column's value.
_NEGATED_DOWN = _crossing(
    _STRAIGHT_ON, lambda above, left, below, right: above <= below and right <= max(left, 1 - above)
)
_NEGATED_UP = _crossing(
    "0001 0101 1010 1111", lambda above, left, below, right: below <= above and right <= max(left, 1 - below)
)


class Node(NamedTuple):
    """``edges`` are names, counterclockwise. A name stands at two nodes, or is a port of the tile.

    A + marks the end of an edge that may be true while its other end is false. At ``left``, the outer end may.
    """

    relation: Relation
    edges: str


Net = tuple[Node, ...]


def _down_first(down: Relation, up: Relation) -> Net:
    """The edges between the fans and the crossings are named by the compass."""
    return (
        Node(_FAN_HIGH_FIRST, "top nw ne+"),
        Node(down, "nw+ left sw row+"),
        Node(up, "ne row se+ right+"),
        Node(_FAN_HIGH_FIRST, "bottom se sw+"),
    )


def _up_first(up: Relation, down: Relation) -> Net:
    return (
        Node(_FAN_LOW_FIRST, "top nw+ ne"),
        Node(up, "nw left sw+ row+"),
        Node(down, "ne+ row se right+"),
        Node(_FAN_LOW_FIRST, "bottom se+ sw"),
    )


NETS: dict[str, Net] = {
    "cross": _down_first(_DOWN, _UP),
    "plain": _up_first(_PLAIN_UP, _PLAIN_DOWN),
    "negated": _down_first(_NEGATED_DOWN, _NEGATED_UP),
    "both": (Node(_WAYPOINT, "top bottom"), Node(_FREE, "left"), Node(_TRUE, "right+")),
    "top": (Node(_FREE, "bottom"),),
    "bottom": (Node(_FREE, "top"),),
    "start": (Node(_FALSE, "right+"),),
    "end": (Node(_SATISFIED, "left"),),
}
"""The nodes are in an order that keeps few edges open at a time."""
