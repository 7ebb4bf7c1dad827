"""One gadget in the paper's conventions: anchors, outer circles, conflicts, and states as solid and dashed arcs.

Arcs and marks follow the label's far corner, so they are offset by π/4. All comes from the coordinates and from
solved states.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from maxtotal.drawing.look import Look
from maxtotal.drawing.scene import bounds
from maxtotal.drawing.sheet import BLUE, FAINT, GREY, INK, ORANGE, Box, Picture, Sheet, View, arc, xy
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

RING = 0.44
"""In a crowded gadget, arcs and marks move in to this share of the outer circle."""


class Page:
    """A sheet of a printed width. ``inner`` is its width less the padding."""

    def __init__(self, title: str, look: Look) -> None:
        self.sheet, self.centimetres = Sheet(title), look.width or CENTIMETRES
        self.width = _PER_CENTIMETRE * self.centimetres
        self.inner = self.width - 2 * PADDING

    def finish(self, top: float, caption: str) -> Picture:
        bottom = self.sheet.paragraph(caption, PADDING, top + 2, self.inner, FONT)
        return self.sheet.finish(self.width, bottom + PADDING, self.centimetres)


def conflicts(labels: Floats) -> Iterator[tuple[int, bool, float, float]]:
    """Each conflict range of each label: the label, whether it is hard for it, its start and its length."""
    pairs = meeting_pairs(labels)
    i, j = np.concatenate([pairs, pairs[:, ::-1]]).T
    offset, touch = labels[j, :2] - labels[i, :2], touch_distance(labels[i], labels[j])
    for hard, box in ((False, common_box(labels[i], labels[j])), (True, labels[i, 2:])):
        rows, start, length = conflict_ranges(offset, box, touch)
        for row, begin, extent in zip(rows.tolist(), start.tolist(), length.tolist(), strict=True):
            yield int(i[row]), hard, begin, extent


def state_line(sheet: Sheet, data: str, state: int, width: float, **attributes: Any) -> None:
    dashes = {"stroke_dasharray": f"{2.2 * width:.1f} {1.4 * width:.1f}"} if STATES[state].get("dashed") else {}
    sheet.stroke(data, STATES[state]["colour"], width, **dashes, **attributes)


def conflict_mark(sheet: Sheet, at: complex, hard: bool, size: float) -> None:
    """A cross for a hard conflict and a diamond for a soft one."""
    if hard:
        sheet.stroke(
            "".join(f"M{xy(at - d * size)}L{xy(at + d * size)}" for d in (1 + 1j, 1 - 1j)),
            INK,
            size / 2.6,
            class_="hard",
        )
    else:
        data = "M" + "L".join(xy(at + 1j**k * size * 0.9) for k in range(4)) + "z"
        sheet.path(data, fill="white", stroke=INK, stroke_width=round(size / 4, 2), class_="soft")


def conflict_band(sheet: Sheet, data: str, hard: bool, size: float) -> None:
    """A conflict that lasts: a dark band if it is hard, a light one if soft."""
    sheet.stroke(
        data, "#555555" if hard else "#c4c4c4", size * (0.9 if hard else 1.6), class_="hard" if hard else "soft"
    )


def _pen(ring: float) -> float:
    """The width of an arc. It prints well, unless the ring is so small that two states would not fit inside."""
    printable = min(2.2, max(0.8, ring / 11))
    return min(printable, ring / 7)


class GadgetPicture:
    """The first ``size`` labels of ``instance`` are the gadget. The others are the chain labels just outside."""

    def __init__(
        self, page: Page, instance: Instance, size: int, left: float, top: float, width: float, height: float
    ) -> None:
        self._sheet, self._labels, self._size, self._right = page.sheet, instance.labels, size, page.width
        anchors = (self._labels[:, 0] + 1j * self._labels[:, 1]) * cmath.rect(1, -math.radians(TILT))
        low, high = bounds(anchors, 0.7 * _PITCH) if size >= CROWDED else bounds(anchors[:size], 1.2 * _PITCH)
        scale = min(width / (high - low).real, height / (high - low).imag)
        left += (width - (high - low).real * scale) / 2
        view = View.fitting(low, high, left, top, scale)
        self.area: Box = (left, top, left + (high - low).real * scale, top + (high - low).imag * scale)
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
        lines = [f"M{x:.2f} {top:.2f}V{bottom:.2f}" for x in xs] + [f"M{left:.2f} {y:.2f}H{right:.2f}" for y in ys]
        self._sheet.stroke("".join(lines), "#ececec", 0.5, class_="grid")

    @staticmethod
    def _direction(angle: float) -> float:
        return angle + TAU / 8 - math.radians(TILT)

    def draw(self, states: Mapping[int, Labeling], marks: bool = True) -> None:
        sheet, own = self._sheet, self.points[: self._size]
        sheet.stroke("".join(arc(point, self.ring, 0, TAU) for point in own), "#b8b8b8", self.pen / 4, class_="circle")
        found = [conflict for conflict in conflicts(self._labels) if conflict[0] < self._size and marks]
        self.bands = any(length > _POINTLIKE for *_, length in found)
        for label, hard, start, length in found:
            if length > _POINTLIKE:
                conflict_band(sheet, arc(own[label], self.ring, self._direction(start), length), hard, 1.8 * self.pen)
        pairs = meeting_pairs(self._labels).tolist()
        sheet.stroke(
            "".join(f"M{xy(self.points[i])}L{xy(self.points[j])}" for i, j in pairs), GREY, self.pen / 3, class_="link"
        )
        for depth, (state, labeling) in enumerate(states.items()):
            for label, (start, length) in enumerate(labeling.ranges[: self._size].tolist()):
                data = arc(own[label], self.ring - self.pen * (1.7 + 1.5 * depth), self._direction(start), length)
                state_line(sheet, data, state, self.pen, class_=f"state-{state} label-{label}")
        hard_at = {(label, round(start, 6)) for label, hard, start, _ in found if hard}
        for label, hard, start, length in found:
            if length <= _POINTLIKE and (hard or (label, round(start, 6)) not in hard_at):
                conflict_mark(
                    sheet,
                    own[label] + cmath.rect(self.ring, -self._direction(start)),
                    hard,
                    min(1.9 * self.pen, self.ring / 8),
                )
        sheet.dots(self.points[self._size :], GREY, 2.4 * self.pen)
        sheet.dots(own, INK, 2.4 * self.pen)
        for point in self.points:
            half = 0.75 * self.ring if self.ring < self.radius else 1.9 * self.pen
            sheet.reserve((point.real - half, point.imag - half, point.real + half, point.imag + half), force=True)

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
        point = self.points[self._size + port]
        away = cmath.phase(min((point - own for own in self.points[: self._size]), key=abs))
        places = (
            point + cmath.rect(far * FONT, away + turn)
            for far in (1.3, 1.7, 2.2, 2.8, 3.5)
            for turn in (0, 0.8, -0.8, 1.6, -1.6)
        )
        self._sheet.caption(text, places, FONT, (0, self.area[1], self._right, self.area[3] + FONT), font_weight="bold")


def legend(page: Page, states: Mapping[int, str], top: float, marks: bool = True, bands: bool = False) -> float:
    sheet = page.sheet

    def across(at: complex) -> str:
        return f"M{xy(at - 9)}h18"

    entries: list[tuple[str, Any]] = [
        (name, lambda at, state=state: state_line(sheet, across(at), state, 2, class_=f"legend-{state}"))
        for state, name in states.items()
    ]
    entries += [
        ("anchor", lambda at: sheet.dots([at], INK, 5)),
        ("next label", lambda at: sheet.dots([at], GREY, 5)),
        ("outer circle", lambda at: sheet.stroke(arc(at, 5, 0, TAU), "#b0b0b0", 0.6)),
        ("√2 grid", lambda at: sheet.stroke(f"M{xy(at - 6)}h12M{xy(at - 6j)}v12", FAINT, 0.8)),
    ]
    for hard, name in ((True, "hard"), (False, "soft")):
        entries += [(f"{name} conflict", lambda at, hard=hard: conflict_mark(sheet, at, hard, 3.5))] * marks
        entries += [(f"{name} range", lambda at, hard=hard: conflict_band(sheet, across(at), hard, 3.5))] * bands
    return sheet.legend(entries, PADDING, top, page.inner, FONT)
