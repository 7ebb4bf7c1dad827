"""What the drawings of a map share: the scale, the anchors, the names inside labels, and the lines below."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from maxtotal.drawing.look import POINTS_PER_CENTIMETRE
from maxtotal.drawing.scene import Scene, bounds, coarse
from maxtotal.drawing.sheet import Box, Entry, Picture, Sheet, View, text_width
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.solver.model import Instance, Ints, Labeling, tolerance

MAX_DETAILED = 12_000
"""Labels up to which each is drawn. Beyond, a drawing shows where the anchors are."""

_LABEL_SIZE = 14
_SHORTEST_SIDE = 480
_LONGEST_SIDE = 2400
"""Pixels. A typical label gets its size unless the map's longer side would then leave these limits."""

_SMALLEST_FONT = 15
_FONTS_ACROSS = 80
"""A wide sheet is shown scaled down, so its font grows with it."""

_PRINTED_FONT = 7
"""Points."""

_PADDING = 8

_NAME_ROOM = 4
"""Sides of a label that are left around a reduction for its names."""

_RIM_SHARE = 1 / 25
"""A matrix has all its names on the rim. They take this share of its size, since the font grows with that."""

_COARSE_RUNS = 300_000
"""Strokes that a drawing of anchors alone may have, at some ten bytes each."""

_FINEST_CELL, _COARSEST_CELL = 2, 6
"""Pixels of the squares that stand for anchors in such a drawing."""

_SMALLEST_DOT, _LARGEST_DOT = 3, 5
"""Pixels. A smaller dot would hide its colour, and a larger one the arcs."""

_NAME_HEIGHT, _NAME_WIDTH = 0.8, 0.96
"""The shares of its label that a name may fill."""


def _typical_side(scene: Scene, labels: Ints) -> float:
    """The median of the labels' shorter sides."""
    if not len(labels):
        return 1.0
    left, right, bottom, top = scene.instance.labels[labels, 2:].T
    return float(np.median(np.minimum(left + right, bottom + top)))


def _name_room(scene: Scene, anchors: Points, side: float) -> float:
    if not scene.gadgets:
        return 0
    if not scene.gadgets.is_matrix:
        return _NAME_ROOM * side
    low, high = bounds(anchors, 0)
    return max(_NAME_ROOM * side, _RIM_SHARE * (high - low).real)


def _extent(scene: Scene, labels: Ints, anchors: Points, side: float, turning: bool) -> tuple[complex, complex]:
    """Two corners of a box that holds the labels at every angle. If the map is ``turning``, it holds that too."""
    reach = np.abs(scene.corners[labels]) + (0 if turning else _name_room(scene, anchors, side))
    corners = np.concatenate([anchors + reach * (1 + 1j), anchors + reach * (-1 - 1j)])
    low, high = bounds(corners, side / 2)
    if not turning:
        return low, high
    centre = (low + high) / 2
    radius = (np.abs(anchors - centre) + reach).max(initial=side)
    return bounds(np.array([centre]), float(radius))


class Frame:
    """``labels`` are those that are drawn, and ``points`` every anchor's place on the sheet.

    ``unit`` is the size there of a typical label's shorter side. With ``turning``, there is room for a full turn.
    """

    def __init__(
        self, scene: Scene, labels: Ints, angle: float, centimetres: float | None, turning: bool = False
    ) -> None:
        self.scene = scene
        self.labels = labels
        self.centimetres = centimetres
        self.detailed = len(labels) <= MAX_DETAILED
        self.sheet = Sheet(f"A rotating map of {len(scene.instance):,} labels")

        anchors = scene.anchors(angle)
        side = _typical_side(scene, labels)
        low, high = _extent(scene, labels, anchors[labels], side, turning)
        extent = high - low
        longest = max(extent.real, extent.imag)
        scale = min(max(longest * _LABEL_SIZE / side, _SHORTEST_SIDE), _LONGEST_SIDE) / longest
        self.width = max(extent.real * scale, _SHORTEST_SIDE)
        self.height = extent.imag * scale
        self.area: Box = (0, 0, self.width, self.height)
        self.view = View.fitting(low, high, (self.width - extent.real * scale) / 2, 0, scale)
        self.points = self.view(anchors)
        self.unit = side * scale
        if centimetres:
            self.font = _PRINTED_FONT * self.width / (centimetres * POINTS_PER_CENTIMETRE)
        else:
            self.font = max(_SMALLEST_FONT, self.width / _FONTS_ACROSS)

    def anchors(self, labels: Ints, parent: Any = None) -> None:
        cell = max(_FINEST_CELL, math.ceil(min(self.unit, _COARSEST_CELL)))
        # Scattered anchors give one run each, so that the cells must grow for the file to stay small.
        if len(labels) > _COARSE_RUNS and not self.scene.gadgets:
            cell = max(cell, math.ceil(math.sqrt(self.width * self.height / (3 * _COARSE_RUNS))))
        dot = min(_LARGEST_DOT, max(_SMALLEST_DOT, self.unit / 2.5))
        for colour, some in self.scene.colours(labels):
            if self.detailed:
                self.sheet.dots(self.points[some].tolist(), colour, dot, parent)
            else:
                self.sheet.stroke(coarse(self.points[some], cell), colour, cell, parent)

    def _summary(self) -> str:
        instance = self.scene.instance
        labeling = self.scene.labeling
        parts = [f"{len(instance):,} labels"]
        if len(self.labels) < len(instance):
            parts[0] = f"{len(self.labels):,} of {parts[0]}"
        if instance.threshold is not None:
            parts.append(f"K = {instance.threshold / math.pi:,.2f}π")
        if labeling:
            parts.append(f"total = {_total(instance, labeling)}")
        return ", ".join(parts) + "."

    def finish(self, notes: Sequence[str] = (), legend: Sequence[Entry] = ()) -> Picture:
        width = self.width - 2 * _PADDING
        bottom = self.height
        if legend:
            bottom = self.sheet.legend(legend, _PADDING, bottom, width, self.font)
        sentences = [self._summary(), *notes]
        if not self.detailed:
            sentences.append("Too many to draw singly: crop for detail.")
        bottom = self.sheet.paragraph(" ".join(sentences), _PADDING, bottom, width, self.font)
        return self.sheet.finish(self.width, bottom + _PADDING, self.centimetres)


def _total(instance: Instance, labeling: Labeling) -> str:
    """By its distance from K, if there is a K."""
    if instance.threshold is None:
        return f"{labeling.total / math.pi:,.2f}π"
    lost = instance.threshold - labeling.total
    if abs(lost) <= tolerance(len(instance)):
        return "K"
    return f"K {'−' if lost > 0 else '+'} {in_pi(abs(lost))}"


def label_box(frame: Frame, label: int, anchor: complex) -> Box:
    left, right, bottom, top = (frame.scene.instance.labels[label, 2:] * frame.view.scale).tolist()
    return anchor.real - left, anchor.imag - top, anchor.real + right, anchor.imag + bottom


def write_name(frame: Frame, label: int, anchor: complex, parent: Any = None) -> None:
    """The label's name, as large as fits inside it."""
    names = frame.scene.instance.names
    if names and names[label]:
        left, top, right, bottom = label_box(frame, label, anchor)
        size = min(_NAME_HEIGHT * (bottom - top), _NAME_WIDTH * (right - left) / text_width(names[label], 1))
        middle = complex(left + right, top + bottom) / 2
        frame.sheet.text(names[label], middle, size, parent, text_anchor="middle", class_="name")
