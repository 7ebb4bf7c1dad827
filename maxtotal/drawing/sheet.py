"""A sheet to draw on, and the picture that it gives, in no file format yet. Points are complex numbers, with y up."""

from __future__ import annotations

import cmath
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

# Okabe and Ito's palette. Colours that have to be told apart also differ in lightness or in their dashes.
BLUE, SKY, ORANGE, GREEN, RED, PURPLE = "#0072b2", "#56b4e9", "#e69f00", "#009e73", "#d55e00", "#cc79a7"
INK, GREY, FAINT = "#1a1a1a", "#8c8c8c", "#dedede"

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")

_CELL = 64
"""Claimed boxes are filed in squares of this side, so that a new one is compared only with those nearby."""

_BASELINE = 0.35
_LINE = 1.4
"""In sizes of the font: from the middle of a text down to its baseline, and from line to line."""

Box = tuple[float, float, float, float]
"""Left, top, right and bottom, on the sheet."""

Entry = tuple[str, Callable[[complex], object]]
"""Of a legend: a meaning, and a function that draws its sample around a point."""


def box_around(centre: complex, half: complex) -> Box:
    return centre.real - half.real, centre.imag - half.imag, centre.real + half.real, centre.imag + half.imag


def _overlap(one: Box, other: Box) -> bool:
    left, top, right, bottom = one
    other_left, other_top, other_right, other_bottom = other
    return left < other_right and other_left < right and top < other_bottom and other_top < bottom


def _contains(outer: Box, inner: Box) -> bool:
    left, top, right, bottom = outer
    inner_left, inner_top, inner_right, inner_bottom = inner
    return left <= inner_left and top <= inner_top and inner_right <= right and inner_bottom <= bottom


def text_width(text: str, size: float) -> float:
    """An estimate that errs on the wide side, for a font as wide as DejaVu Sans."""

    def ems(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW@%":
            return 1.0
        if letter in " ijlft.,:;/()'|r":
            return 0.4
        return 0.76 if letter.isupper() else 0.64

    return size * sum(map(ems, text))


@dataclass(frozen=True)
class View:
    """Maps the plane to the sheet, on which y points down: ``origin`` is where the plane's 0 goes."""

    origin: complex
    scale: float

    @classmethod
    def fitting(cls, low: complex, high: complex, left: float, top: float, scale: float) -> View:
        return cls(complex(left - low.real * scale, top + high.imag * scale), scale)

    def __call__(self, point: Any) -> Any:
        return self.origin + point.conjugate() * self.scale


def xy(point: complex) -> str:
    return f"{point.real:.2f} {point.imag:.2f}"


def arc(centre: complex, radius: float, start: float, length: float) -> str:
    """Path data for a counterclockwise arc. It has two halves, since one SVG arc cannot be a whole circle."""
    first, *rest = (centre + cmath.rect(radius, -(start + share * length)) for share in (0, 0.5, 1))
    return f"M{xy(first)}" + "".join(f"A{radius:.2f} {radius:.2f} 0 0 0 {xy(point)}" for point in rest)


def circle(centre: complex, radius: float) -> str:
    return arc(centre, radius, 0, math.tau)


def lines(ends: Iterable[Iterable[complex]]) -> str:
    """Path data for a straight line between each two points."""
    return "".join(f"M{xy(start)}L{xy(end)}" for start, end in ends)


def polygon(corners: Iterable[complex]) -> str:
    return "M" + "L".join(map(xy, corners)) + "z"


def dots(points: Iterable[complex]) -> str:
    """Path data that a round pen turns into dots."""
    return "".join(f"M{xy(point)}h.01" for point in points)


class Element(NamedTuple):
    """Kinds, arguments and attributes are SVG's, with ``_`` for ``-``. The first word of ``class_`` names its style."""

    kind: str
    arguments: tuple[Any, ...]
    attributes: dict[str, Any]
    children: list[Element]


@dataclass(frozen=True, eq=False)
class Picture:
    """``notes`` says at which element and at which height the legend and the caption begin."""

    title: str
    elements: list[Element]
    width: int
    height: int
    centimetres: float | None
    notes: tuple[int, int] | None


class Sheet:
    """Elements go into ``parent``, or on top of the sheet."""

    def __init__(self, title: str) -> None:
        self._title = _NOT_XML.sub("\ufffd", title)
        self._elements: list[Element] = []
        self._taken: dict[tuple[int, int], list[Box]] = {}
        self._notes: tuple[int, int] | None = None

    def _add(self, parent: Element | None, kind: str, *arguments: Any, **attributes: Any) -> Element:
        element = Element(kind, arguments, attributes, [])
        (parent.children if parent else self._elements).append(element)
        return element

    def _begin_notes(self, top: float) -> None:
        self._notes = self._notes or (len(self._elements), math.ceil(top))

    def group(self, parent: Any = None, **attributes: Any) -> Element:
        return self._add(parent, "g", **attributes)

    def path(self, data: str, parent: Any = None, **attributes: Any) -> None:
        if data:
            self._add(parent, "path", data, **attributes)

    def stroke(self, data: str, colour: str, width: float, parent: Any = None, **attributes: Any) -> None:
        self.path(data, parent, fill="none", stroke=colour, stroke_width=round(width, 2), **attributes)

    def dots(self, points: Iterable[complex], colour: str, size: float, parent: Any = None) -> None:
        self.stroke(dots(points), colour, size, parent, stroke_linecap="round", class_="anchor")

    def rect(self, box: Box, parent: Any = None, **attributes: Any) -> None:
        left, top, right, bottom = (round(float(value), 2) for value in box)
        self._add(parent, "rect", (left, top), (round(right - left, 2), round(bottom - top, 2)), **attributes)

    def text(self, text: str, at: complex, size: float, parent: Any = None, **attributes: Any) -> None:
        """``at`` is at the height of the text's middle."""
        insert = round(at.real, 2), round(at.imag + _BASELINE * size, 2)
        attributes = {"font_size": round(size, 2), "fill": INK, **attributes}
        self._add(parent, "text", _NOT_XML.sub("\ufffd", text), insert, **attributes)

    def animate(self, parent: Any, attribute: str, **attributes: Any) -> None:
        """Animate an attribute of ``parent`` for ever or, for ``rotate``, its transform."""
        if attribute == "rotate":
            self._add(parent, "animateTransform", "rotate", "transform", repeatCount="indefinite", **attributes)
        else:
            self._add(parent, "animate", attribute, repeatCount="indefinite", **attributes)

    def reserve(self, box: Box, force: bool = False) -> bool:
        """Claim a box for a caption, unless it meets one that is claimed already."""
        left, top, right, bottom = box
        columns = range(int(left // _CELL), int(right // _CELL) + 1)
        rows = range(int(top // _CELL), int(bottom // _CELL) + 1)
        cells = list(product(columns, rows))
        near = (other for cell in cells for other in self._taken.get(cell, ()))
        if not force and any(_overlap(box, other) for other in near):
            return False
        for cell in cells:
            self._taken.setdefault(cell, []).append(box)
        return True

    def caption(self, text: str, places: Iterable[complex], size: float, within: Box, **attributes: Any) -> bool:
        """Centre the text on the first of ``places`` where it meets no other caption. Without one, leave it out."""
        half = complex(text_width(text, size) / 2 + 0.1 * size, 0.6 * size)
        for place in places:
            box = box_around(place, half)
            if _contains(within, box) and self.reserve(box):
                self.rect(box, fill="white", fill_opacity=0.92, rx=2, class_="backing")
                self.text(text, place, size, text_anchor="middle", **attributes)
                return True
        return False

    def paragraph(self, text: str, left: float, top: float, width: float, size: float, **attributes: Any) -> float:
        """Wrapped text. Returns the height at which the next thing can start."""
        self._begin_notes(top)
        rows = [""]
        for word in text.split(" "):
            if rows[-1] and text_width(f"{rows[-1]} {word}", size) > width:
                rows.append("")
            rows[-1] = f"{rows[-1]} {word}".lstrip()
        for number, row in enumerate(rows):
            self.text(row, complex(left, top + (number + 0.5) * _LINE * size), size, **attributes)
        return top + len(rows) * _LINE * size

    def legend(self, entries: Iterable[Entry], left: float, top: float, width: float, size: float) -> float:
        """Rows of samples and their meanings. Returns the height at which the next thing can start."""
        self._begin_notes(top)
        half_row = 0.8 * size
        sample_width = 2.4 * size
        gap = 1.1 * size
        x = left
        y = top + half_row
        for text, sample in entries:
            needed = sample_width + text_width(text, size)
            if x > left and x + needed > left + width:
                x = left
                y += 2 * half_row
            sample(complex(x + size, y))
            self.text(text, complex(x + sample_width, y), size)
            x += needed + gap
        return y + half_row

    def dot_entry(self, meaning: str, colour: str, size: float) -> Entry:
        return meaning, lambda at: self.dots([at], colour, size)

    def finish(self, width: float, height: float, centimetres: float | None = None) -> Picture:
        return Picture(self._title, self._elements, math.ceil(width), math.ceil(height), centimetres, self._notes)
