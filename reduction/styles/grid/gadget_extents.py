"""Where a style's gadgets end and how much room they take, measured by laying them on a scratch wiring."""

from __future__ import annotations

import math
from functools import cache
from itertools import count
from typing import NamedTuple

from maxtotal.reduction.gadgets.blocks import step
from maxtotal.reduction.styles.grid.blocks import LEFT, MIDDLE, RIGHT, Block, clause, oriented
from maxtotal.reduction.styles.grid.compaction import Metrics, Room, Shape
from maxtotal.reduction.styles.grid.styles import Style
from maxtotal.reduction.styles.grid.wiring import OUTSIDE, ROUNDING, Tip, Wiring, run_links

_SLOTS = [(), (MIDDLE,), (MIDDLE, RIGHT), (LEFT, MIDDLE, RIGHT)]
"""Where a clause of so many literals has its pipes."""

_ANY_PARITY = (None,)
_BOTH_PARITIES = (False, True)


class Reader(NamedTuple):
    """A reader starts ``lead`` grid points before its leg and is ``width`` long. Its pipe's tip is ``shift`` to the
    right of the leg's grid line, at ``height``."""

    lead: int
    width: int
    shift: float
    height: float


class Leg(NamedTuple):
    """An arm heads right (1) or left (-1); the middle leg has ``way`` 0. The vertical run is ``rise`` shorter than
    the distance between the two bars, and an arm's run ``span`` shorter than the distance to the middle leg."""

    way: int
    rising: int
    rise: float
    span: float


class Fitting(NamedTuple):
    """A clause of one shape: its block, that block's place relative to the middle leg and the bar, and its legs."""

    block: Block
    offset: complex
    mirrored: bool
    legs: tuple[Leg, ...]
    room: Room


class _Reach(NamedTuple):
    left: float
    right: float
    down: float
    up: float


def _reach(points: list[complex]) -> _Reach:
    xs = [point.real for point in points]
    ys = [point.imag for point in points]
    return _Reach(-min(xs), max(xs), -min(ys), max(ys))


@cache
def reader(style: Style) -> Reader:
    through, pipe = style.reader(Wiring(), Tip(0j, 0, OUTSIDE, False), 1, 1.0)
    return Reader(math.floor(pipe.at.real), round(through.at.real), pipe.at.real % 1, pipe.at.imag)


def corner(wiring: Wiring, tip: Tip, style: Style, leg: Leg, link: float = 1.0) -> Tip:
    """From an arm's vertical run to its horizontal one, whose first link is given."""
    return style.corner(wiring, tip, -leg.way * leg.rising, link)


def approach(wiring: Wiring, tip: Tip, leg: Leg, mirrored: bool) -> Tip:
    """From an arm's horizontal run to the 150° or 30° at which it enters the clause."""
    return wiring.bend(tip, leg.way if mirrored else -leg.way, backwards=True)


def _least(less: float, style: Style, parities: tuple[bool | None, ...], length: float = 1) -> int:
    """The least distance at which a run that is ``less`` shorter has the ``length``, and fits in all the parities."""
    distances = count(math.ceil(less + length - ROUNDING))
    return next(whole for whole in distances if all(style.pipe_links(whole, less, odd) for odd in parities))


class _Arm(NamedTuple):
    """An outer leg with its measures, the anchors of its last bend, and those of its corner from the leg's own x."""

    leg: Leg
    bend: list[complex]
    corner: list[complex]


def _arm(style: Style, leg: Leg, target: complex, mirrored: bool) -> _Arm:
    """Work backwards from the clause's label at ``target`` to where the two runs have to end."""
    bend = Wiring()
    last = approach(bend, Tip(0j, 0 if leg.way > 0 else 180, OUTSIDE, False), leg, mirrored)
    horizontal_end = target - step(last.heading) - last.at
    turn = Wiring()
    after_corner = corner(turn, Tip(0j, 90 if leg.rising > 0 else 270, OUTSIDE, False), style, leg).at
    vertical_end = complex(0, (horizontal_end - after_corner).imag)
    rise = reader(style).height - leg.rising * vertical_end.imag - 1
    span = leg.way * (after_corner - horizontal_end).real - 1
    bend_anchors, _ = bend.geometry()
    corner_anchors, _ = turn.geometry()
    return _Arm(
        leg._replace(rise=rise, span=span), list(horizontal_end + bend_anchors), list(vertical_end + corner_anchors)
    )


def _room(style: Style, legs: list[Leg], core: list[complex], corners: dict[int, list[complex]]) -> Room:
    """Sideways, a corner's reach counts from its own leg, and the core's from the middle leg."""
    left = _reach(corners[1] or core).left
    right = _reach(corners[-1] or core).right
    whole = _reach(core + corners[1] + corners[-1])
    return Room(
        reach=(left, right, whole.down, whole.up),
        spacing=tuple(_least(leg.span, style, _ANY_PARITY, style.arm) for leg in legs if leg.way),
        heights=tuple(_least(leg.rise, style, _BOTH_PARITIES) for leg in legs),
        plain_heights=tuple(_least(leg.rise, style, _ANY_PARITY) for leg in legs),
        parity_widths=tuple(
            _least(leg.span, style, _BOTH_PARITIES) if leg.way and not style.inverters else math.inf for leg in legs
        ),
    )


@cache
def fitting(style: Style, shape: Shape) -> Fitting:
    slots = _SLOTS[len(shape)]
    middle_rising = shape[slots.index(MIDDLE)] if shape else 1
    mirrored = middle_rising < 0
    block = oriented(clause(slots), 0, mirrored)
    height = reader(style).height
    # The middle pipe is in line with its reader, and a whole number of pitches long.
    offset = complex(0, middle_rising * (height % 1 - 1)) - step(-45 * middle_rising)
    core = [offset + anchor for anchor in block.anchors]
    corners: dict[int, list[complex]] = {1: [], -1: []}  # by the way that their arm heads
    legs = []
    for slot, rising, pin in zip(slots, shape, block.pins, strict=True):
        target = core[pin.label]
        leg = Leg(MIDDLE - slot, rising, height - rising * target.imag, 0.0)
        if leg.way:
            arm = _arm(style, leg, target, mirrored)
            leg = arm.leg
            core += arm.bend
            corners[leg.way] = arm.corner
        legs.append(leg)
    return Fitting(block, offset, mirrored, tuple(legs), _room(style, legs, core, corners))


def _parity_gap(style: Style) -> int | None:
    """The least distance between two legs at which the run between their readers fits in both parities."""
    if style.inverters:
        return None
    run = next(run for run in count(2) if all(run_links(run, 0, odd, False) for odd in _BOTH_PARITIES))
    return reader(style).width - 1 + run


@cache
def metrics(style: Style) -> Metrics:
    """A variable's room is that of one reader, going up or down, between two terminals."""
    lead, width, shift, _ = reader(style)
    points: list[complex] = []
    for way in (1, -1):
        wiring = Wiring()
        through, _ = style.reader(wiring, wiring.start(complex(-lead - shift)), way, 1.0)
        wiring.end(through)
        anchors, _ = wiring.geometry()
        points += list(anchors)
    return Metrics(Room(_reach(points), (width,)), lambda shape: fitting(style, shape).room, _parity_gap(style))
