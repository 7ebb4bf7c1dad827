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
from maxtotal.reduction.styles.grid.wiring import Tip, Wiring, run_links

_SLOTS = [(), (MIDDLE,), (MIDDLE, RIGHT), (LEFT, MIDDLE, RIGHT)]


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


def _reach(points: list[complex]) -> tuple[float, float, float, float]:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return -min(xs), max(xs), -min(ys), max(ys)


@cache
def reader(style: Style) -> Reader:
    through, pipe = style.reader(Wiring(), Tip(0j, 0, -1, False), 1, 1.0)
    return Reader(math.floor(pipe.at.real), round(through.at.real), pipe.at.real % 1, pipe.at.imag)


def corner(wiring: Wiring, tip: Tip, style: Style, leg: Leg, link: float = 1.0) -> Tip:
    """From an arm's vertical run to its horizontal one, whose first link is given."""
    return style.corner(wiring, tip, -leg.way * leg.rising, link)


def approach(wiring: Wiring, tip: Tip, leg: Leg, mirrored: bool) -> Tip:
    """From an arm's horizontal run to the 150° or 30° at which it enters the clause."""
    return wiring.bend(tip, leg.way if mirrored else -leg.way, backwards=True)


def _least(less: float, style: Style, parities: tuple[bool | None, ...], length: float = 1) -> int:
    """The least distance from which on a run fits."""
    distances = count(math.ceil(less + length - 1e-9))
    return next(whole for whole in distances if all(style.pipe_links(whole, less, odd) for odd in parities))


@cache
def fitting(style: Style, shape: Shape) -> Fitting:
    slots = _SLOTS[len(shape)]
    below = shape[slots.index(MIDDLE)] if shape else 1
    block, height = oriented(clause(slots), 0, below < 0), reader(style).height
    # The middle pipe is in line with its reader, and a whole number of pitches long.
    offset = complex(0, below * (height % 1 - 1)) - step(-45 * below)
    points = [offset + anchor for anchor in block.anchors]
    corners: dict[int, list[complex]] = {1: [], -1: []}
    legs = []
    for slot, rising, pin in zip(slots, shape, block.pins, strict=True):
        target = points[pin.label]
        leg = Leg(MIDDLE - slot, rising, height - rising * target.imag, 0.0)
        if leg.way:
            bend, turn = Wiring(), Wiring()
            last = approach(bend, Tip(0j, 90 - 90 * leg.way, -1, False), leg, below < 0)
            arm_end = target - step(last.heading) - last.at
            onward = corner(turn, Tip(0j, 90 * rising % 360, -1, False), style, leg).at
            pipe_end = complex(0, (arm_end - onward).imag)
            leg = leg._replace(rise=height - rising * pipe_end.imag - 1, span=leg.way * (onward - arm_end).real - 1)
            points += list(arm_end + bend.geometry()[0])
            corners[leg.way] = list(pipe_end + turn.geometry()[0])
        legs.append(leg)
    spacing = tuple(_least(leg.span, style, (None,), style.arm) for leg in legs if leg.way)
    heights, plain = (tuple(_least(leg.rise, style, odd) for leg in legs) for odd in ((False, True), (None,)))
    widths = tuple(
        _least(leg.span, style, (False, True)) if leg.way and not style.inverters else math.inf for leg in legs
    )
    # Sideways, a corner's reach counts from its own leg, and the core's from the middle leg.
    reach = (
        _reach(corners[1] or points)[0],
        _reach(corners[-1] or points)[1],
        *_reach(points + corners[1] + corners[-1])[2:],
    )
    return Fitting(block, offset, below < 0, tuple(legs), Room(reach, spacing, heights, plain, widths))


@cache
def metrics(style: Style) -> Metrics:
    points: list[complex] = []
    lead, width, shift, _ = reader(style)
    for way in (1, -1):
        wiring = Wiring()
        wiring.end(style.reader(wiring, wiring.start(complex(-lead - shift)), way, 1.0)[0])
        points += list(wiring.geometry()[0])
    gaps = (width - 1 + run for run in count(2) if all(run_links(run, 0, odd, False) for odd in (False, True)))
    parity_gap = None if style.inverters else next(gaps)
    return Metrics(Room(_reach(points), (width,)), lambda shape: fitting(style, shape).room, parity_gap)
