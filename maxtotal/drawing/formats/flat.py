"""A picture without groups, and its paths as lines and cubic curves, for the formats that have no more."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterator
from typing import Any

from maxtotal.drawing.look import POINTS_PER_CENTIMETRE
from maxtotal.drawing.sheet import Element, Picture
from maxtotal.solver.errors import InputError

Segment = tuple[str, tuple[complex, ...]]
"""``move``, ``line``, ``curve`` or ``close``, and its points."""

_PAGE = 16
"""Centimetres of width for a picture that has no printed size of its own."""


def points_per_unit(picture: Picture) -> float:
    return (picture.centimetres or _PAGE) * POINTS_PER_CENTIMETRE / picture.width


def leaves(elements: list[Element], inherited: dict[str, Any] | None = None) -> Iterator[Element]:
    """Paths and texts in the order of painting, with the attributes of their groups. Rectangles become paths."""
    for kind, arguments, own, children in elements:
        attributes = {**(inherited or {}), **own}
        if kind.startswith("animate"):
            raise InputError("an animation has to be SVG")
        if kind == "g":
            yield from leaves(children, attributes)
        elif kind == "rect":
            (x, y), (width, height) = arguments
            yield Element("path", (f"M{x:f} {y:f}h{width:f}v{height:f}h{-width:f}z",), attributes, [])
        else:
            yield Element(kind, arguments, attributes, [])


def _curves(start: complex, end: complex, radius: float) -> Iterator[Segment]:
    """The short arc that is counterclockwise on the page, in two halves."""
    half_chord = abs(end - start) / 2
    if half_chord == 0:
        return
    to_centre = math.sqrt(max(radius**2 - half_chord**2, 0))
    centre = (start + end) / 2 - 1j * (end - start) / (2 * half_chord) * to_centre
    angle = -math.asin(half_chord / max(radius, half_chord))  # of each half
    turn = cmath.rect(1, angle)
    handle = 4j / 3 * math.tan(angle / 4)  # with which a Bézier curve meets the circle at its middle too
    spoke = start - centre
    for begin in (spoke, spoke * turn):
        yield "curve", (centre + begin * (1 + handle), centre + begin * turn * (1 - handle), centre + begin * turn)


def _target(command: str, numbers: list[float], at: complex) -> complex:
    """Where a move or a line ends. Small letters count from the point ``at``."""
    given = 1j * numbers[0] if command in "Vv" else complex(*numbers)
    if command.islower():
        return given + at
    kept = {"H": 1j * at.imag, "V": at.real}
    return given + kept.get(command, 0)


def segments(data: str) -> Iterator[Segment]:
    """Of the part of SVG's path language that `Sheet` is given."""
    at = 0j
    for command, text in re.findall(r"([MmLHhVvAz])([^MmLHhVvAz]*)", data):
        numbers = list(map(float, text.split()))
        if command == "z":
            yield "close", ()
        elif command == "A":
            radius, *_, x, y = numbers
            yield from _curves(at, complex(x, y), radius)
            at = complex(x, y)
        else:
            at = _target(command, numbers, at)
            yield "move" if command in "Mm" else "line", (at,)
