"""One gadget in the paper's conventions: anchors, outer circles, conflicts, and states as solid and dashed arcs.

Arcs and marks follow the label's far corner, so they are offset by π/4. All comes from the coordinates and from
solved states.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from maxtotal.drawing.look import Look
from maxtotal.drawing.scene import bounds
from maxtotal.drawing.sheet import (
    BLUE,
    FAINT,
    GREY,
    INK,
    ORANGE,
    Box,
    Entry,
    Picture,
    Sheet,
    View,
    arc,
    box_around,
    circle,
    lines,
    polygon,
    xy,
)
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import TILT
from maxtotal.reduction.gadgets.exhibits import CROWDED
from maxtotal.solver.geometry.conflict_ranges import conflict_ranges
from maxtotal.solver.geometry.neighbours import common_box, meeting_pairs, touch_distance
from maxtotal.solver.model import TAU, Floats, Instance, Labeling

CENTIMETRES = 8
"""A figure's width, unless another is asked for."""

_PER_CENTIMETRE = 40
FONT = 10
"""That is 7 pt."""

PADDING = 4

STATES: tuple[dict[str, Any], ...] = (
    {"colour": BLUE, "ink": BLUE},
    {"colour": ORANGE, "ink": "#8a5a00", "dashed": True},
)
_PITCH = math.sqrt(2)

_POINTLIKE = 0.01
"""Radians. A conflict up to this length gets a mark, and a longer one a band."""

_SAME_START = 6
"""Decimals to which a soft conflict and a hard one have to agree to share a mark."""

_THINNEST_PEN, _THICKEST_PEN = 0.8, 2.2
"""The widths of an arc that print well."""

RING = 0.44
"""In a crowded gadget, arcs and marks move in to this share of the outer circle."""


class Page:
    """A sheet of a printed width. ``inner`` is its width less the padding."""

    def __init__(self, title: str, look: Look) -> None:
        self.sheet = Sheet(title)
        self.centimetres = look.width or CENTIMETRES
        self.width = _PER_CENTIMETRE * self.centimetres
        self.inner = self.width - 2 * PADDING

    def finish(self, top: float, caption: str) -> Picture:
        bottom = self.sheet.paragraph(caption, PADDING, top + 2, self.inner, FONT)
        return self.sheet.finish(self.width, bottom + PADDING, self.centimetres)


class Conflict(NamedTuple):
    """A range of angles in which a label meets another or, if it is ``hard``, covers the other's anchor."""

    label: int
    hard: bool
    start: float
    length: float


def conflicts(labels: Floats) -> Iterator[Conflict]:
    pairs = meeting_pairs(labels)
    own, other = np.concatenate([pairs, pairs[:, ::-1]]).T
    offset = labels[other, :2] - labels[own, :2]
    touch = touch_distance(labels[own], labels[other])
    for hard, box in ((False, common_box(labels[own], labels[other])), (True, labels[own, 2:])):
        rows, starts, lengths = conflict_ranges(offset, box, touch)
        for label, start, length in zip(own[rows].tolist(), starts.tolist(), lengths.tolist(), strict=True):
            yield Conflict(label, hard, start, length)


def state_line(sheet: Sheet, data: str, state: int, width: float, **attributes: Any) -> None:
    dashes = {"stroke_dasharray": f"{2.2 * width:.1f} {1.4 * width:.1f}"} if STATES[state].get("dashed") else {}
    sheet.stroke(data, STATES[state]["colour"], width, **dashes, **attributes)


def conflict_mark(sheet: Sheet, at: complex, hard: bool, size: float) -> None:
    """A cross for a hard conflict and a diamond for a soft one."""
    if hard:
        cross = lines((at - diagonal * size, at + diagonal * size) for diagonal in (1 + 1j, 1 - 1j))
        sheet.stroke(cross, INK, size / 2.6, class_="hard")
    else:
        data = polygon(at + 1j**quarter * size * 0.9 for quarter in range(4))
        sheet.path(data, fill="white", stroke=INK, stroke_width=round(size / 4, 2), class_="soft")


def conflict_band(sheet: Sheet, data: str, hard: bool, size: float) -> None:
    """A conflict that lasts: a dark band if it is hard, a light one if soft."""
    if hard:
        sheet.stroke(data, "#555555", size * 0.9, class_="hard")
    else:
        sheet.stroke(data, "#c4c4c4", size * 1.6, class_="soft")


def _pen(ring: float) -> float:
    """The width of an arc. It prints well, unless the ring is so small that two states would not fit inside."""
    printable = min(_THICKEST_PEN, max(_THINNEST_PEN, ring / 11))
    return min(printable, ring / 4)


class GadgetPicture:
    """The first ``size`` labels of ``instance`` are the gadget. The others are the chain labels just outside."""

    def __init__(
        self, page: Page, instance: Instance, size: int, left: float, top: float, width: float, height: float
    ) -> None:
        self._sheet = page.sheet
        self._page_width = page.width
        self._labels = instance.labels
        self._size = size
        anchors = (self._labels[:, 0] + 1j * self._labels[:, 1]) * cmath.rect(1, -math.radians(TILT))
        low, high = bounds(anchors, 0.7 * _PITCH) if size >= CROWDED else bounds(anchors[:size], 1.2 * _PITCH)
        extent = high - low
        scale = min(width / extent.real, height / extent.imag)
        left += (width - extent.real * scale) / 2
        view = View.fitting(low, high, left, top, scale)
        self.bottom = top + extent.imag * scale
        self.area: Box = (left, top, left + extent.real * scale, self.bottom)
        self.points: list[complex] = view(anchors).tolist()
        self.radius = _PITCH * scale
        self.ring = self.radius * (RING if size >= CROWDED else 1)
        self.pen = _pen(self.ring)
        self.bands = False  # whether a conflict that lasts has been drawn
        self._grid(view(0j))

    def _grid(self, origin: complex) -> None:
        left, top, right, bottom = self.area
        xs = np.arange(left + (origin.real - left) % self.radius, right, self.radius)
        ys = np.arange(top + (origin.imag - top) % self.radius, bottom, self.radius)
        grid = [f"M{x:.2f} {top:.2f}V{bottom:.2f}" for x in xs] + [f"M{left:.2f} {y:.2f}H{right:.2f}" for y in ys]
        self._sheet.stroke("".join(grid), "#ececec", 0.5, class_="grid")

    @staticmethod
    def _direction(angle: float) -> float:
        """Where the far corner is in the untilted picture, when the map has turned by the angle."""
        return angle + TAU / 8 - math.radians(TILT)

    def _draw_bands(self, lasting: list[Conflict]) -> None:
        self.bands = bool(lasting)
        for label, hard, start, length in lasting:
            data = arc(self.points[label], self.ring, self._direction(start), length)
            conflict_band(self._sheet, data, hard, 1.8 * self.pen)

    def _draw_marks(self, brief: list[Conflict]) -> None:
        """Each hard conflict is a soft one too, and gets just its own mark."""
        hard_at = {(label, round(start, _SAME_START)) for label, hard, start, _ in brief if hard}
        size = min(1.9 * self.pen, self.ring / 8)
        for label, hard, start, _ in brief:
            if hard or (label, round(start, _SAME_START)) not in hard_at:
                at = self.points[label] + cmath.rect(self.ring, -self._direction(start))
                conflict_mark(self._sheet, at, hard, size)

    def _draw_states(self, states: Mapping[int, Labeling]) -> None:
        """Each state's arcs lie inside those of the one before."""
        for depth, (state, labeling) in enumerate(states.items()):
            radius = self.ring - self.pen * (1.7 + 1.5 * depth)
            for label, (start, length) in enumerate(labeling.ranges[: self._size].tolist()):
                data = arc(self.points[label], radius, self._direction(start), length)
                state_line(self._sheet, data, state, self.pen, class_=f"state-{state} label-{label}")

    def draw(self, states: Mapping[int, Labeling], marks: bool = True) -> None:
        sheet = self._sheet
        own = self.points[: self._size]
        found = [conflict for conflict in conflicts(self._labels) if conflict.label < self._size] if marks else []
        links = [(self.points[one], self.points[other]) for one, other in meeting_pairs(self._labels).tolist()]

        sheet.stroke("".join(circle(point, self.ring) for point in own), "#b8b8b8", self.pen / 4, class_="circle")
        self._draw_bands([conflict for conflict in found if conflict.length > _POINTLIKE])
        sheet.stroke(lines(links), GREY, self.pen / 3, class_="link")
        self._draw_states(states)
        self._draw_marks([conflict for conflict in found if conflict.length <= _POINTLIKE])
        sheet.dots(self.points[self._size :], GREY, 2.4 * self.pen)
        sheet.dots(own, INK, 2.4 * self.pen)

        # Captions keep off the anchors, and off the rings if those are small.
        half = 0.75 * self.ring if self.ring < self.radius else 1.9 * self.pen
        for point in self.points:
            sheet.reserve(box_around(point, complex(half, half)), force=True)

    def write_lengths(self, states: Mapping[int, Labeling], labels: Sequence[int]) -> None:
        """Each range's length, on the side of its arc: beside the anchor or, if the ring is small, outside it."""
        nearest = self.ring + 1.2 * FONT if self.ring < self.radius else max(self.radius * 0.3, 1.15 * FONT)
        for state, labeling in states.items():
            for label in labels:
                start, length = labeling.ranges[label].tolist()
                places = (
                    self.points[label] + cmath.rect(nearest * far, -self._direction(start + length * along))
                    for far in (1, 1.3, 1.6)
                    for along in (0.5, 0.35, 0.65, 0.2, 0.8)
                )
                self._sheet.caption(in_pi(length), places, FONT, self.area, fill=STATES[state]["ink"])

    def name_port(self, port: int, text: str) -> None:
        """Beside the port's next label, away from the gadget."""
        point = self.points[self._size + port]
        away = cmath.phase(min((point - own for own in self.points[: self._size]), key=abs))
        places = (
            point + cmath.rect(far * FONT, away + turn)
            for far in (1.3, 1.7, 2.2, 2.8, 3.5)
            for turn in (0, 0.8, -0.8, 1.6, -1.6)
        )
        _, top, _, bottom = self.area
        self._sheet.caption(text, places, FONT, (0, top, self._page_width, bottom + FONT), font_weight="bold")


def _sample_line(at: complex) -> str:
    return f"M{xy(at - 9)}h18"


def band_entry(sheet: Sheet, meaning: str, hard: bool, size: float) -> Entry:
    return meaning, lambda at: conflict_band(sheet, _sample_line(at), hard, size)


def legend(page: Page, states: Mapping[int, str], top: float, marks: bool = True, bands: bool = False) -> float:
    sheet = page.sheet

    def state_entry(state: int, name: str) -> Entry:
        return name, lambda at: state_line(sheet, _sample_line(at), state, 2, class_=f"legend-{state}")

    def mark_entry(meaning: str, hard: bool) -> Entry:
        return meaning, lambda at: conflict_mark(sheet, at, hard, 3.5)

    entries = [state_entry(state, name) for state, name in states.items()]
    entries += [
        sheet.dot_entry("anchor", INK, 5),
        sheet.dot_entry("next label", GREY, 5),
        ("outer circle", lambda at: sheet.stroke(circle(at, 5), "#b0b0b0", 0.6)),
        ("√2 grid", lambda at: sheet.stroke(f"M{xy(at - 6)}h12M{xy(at - 6j)}v12", FAINT, 0.8)),
    ]
    for hard, name in ((True, "hard"), (False, "soft")):
        if marks:
            entries.append(mark_entry(f"{name} conflict", hard))
        if bands:
            entries.append(band_entry(sheet, f"{name} range", hard, 3.5))
    return sheet.legend(entries, PADDING, top, page.inner, FONT)
