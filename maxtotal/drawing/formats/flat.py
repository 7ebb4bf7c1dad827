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
    if (half := abs(end - start) / 2) == 0:
        return
    centre = (start + end) / 2 - 1j * (end - start) / (2 * half) * math.sqrt(max(radius**2 - half**2, 0))
    angle = -math.asin(min(half / max(radius, half), 1))
    turn, handle, spoke = cmath.rect(1, angle), 4j / 3 * math.tan(angle / 4), start - centre
    for begin in (spoke, spoke * turn):
        yield "curve", (centre + begin * (1 + handle), centre + begin * turn * (1 - handle), centre + begin * turn)


def segments(data: str) -> Iterator[Segment]:
    """Of the part of SVG's path language that `Sheet` is given."""
    at = 0j
    for command, text in re.findall(r"([MmLHhVvAz])([^MmLHhVvAz]*)", data):
        numbers = list(map(float, text.split()))
        if command == "z":
            yield "close", ()
        elif command == "A":
            yield from _curves(at, end := complex(*numbers[-2:]), numbers[0])
            at = end
        else:
            given = 1j * numbers[0] if command in "Vv" else complex(*numbers)
            at = given + {"M": 0, "L": 0, "H": 1j * at.imag, "V": at.real}.get(command, at)
            yield "move" if command in "Mm" else "line", (at,)
