"""What the drawings of a map share: the scale, the anchors, the names inside labels, and the lines below."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from maxtotal.drawing.look import POINTS_PER_CENTIMETRE
from maxtotal.drawing.scene import Scene, bounds, coarse
from maxtotal.drawing.sheet import Box, Picture, Sheet, View, text_width
from maxtotal.reduction.angles import in_pi
from maxtotal.solver.model import Ints, tolerance

MAX_DETAILED = 12_000
"""Labels up to which each is drawn. Beyond, a drawing shows where the anchors are."""

_SIDE = (480, 2400)
_LABEL_SIZE = 14
_COARSE_RUNS = 300_000
_PADDING = 8
_PRINTED_FONT = 7


class Frame:
    """``labels`` are those that are drawn, and ``points`` every anchor's place on the sheet.

    ``unit`` is the size there of a typical label's shorter side. With ``turning``, there is room for a full turn.
    """

    def __init__(
        self, scene: Scene, labels: Ints, angle: float, centimetres: float | None, turning: bool = False
    ) -> None:
        self.scene, self.labels, self.detailed = scene, labels, len(labels) <= MAX_DETAILED
        anchors, sides = scene.anchors(angle), scene.instance.labels[labels, 2:]
        size = (
            float(np.median(np.minimum(sides[:, 0] + sides[:, 1], sides[:, 2] + sides[:, 3]))) if len(labels) else 1.0
        )
        reach = np.abs(scene.corners[labels]) + (4 * size if scene.gadgets and not turning else 0)
        low, high = bounds(np.concatenate([anchors[labels] + reach * sign for sign in (1 + 1j, -1 - 1j)]), size / 2)
        if turning:
            centre = (low + high) / 2
            low, high = bounds(np.array([centre]), float((np.abs(anchors[labels] - centre) + reach).max(initial=size)))
        extent = high - low
        longest = max(extent.real, extent.imag)
        scale = min(max(longest * _LABEL_SIZE / size, _SIDE[0]), _SIDE[1]) / longest
        self.width = max(extent.real * scale, _SIDE[0])
        self.area: Box = (0, 0, self.width, extent.imag * scale)
        self.view = View.fitting(low, high, (self.width - extent.real * scale) / 2, 0, scale)
        self.points = self.view(anchors)
        self.unit, self.font = size * scale, max(15, self.width / 80)
        if centimetres:
            self.font = _PRINTED_FONT * self.width / (centimetres * POINTS_PER_CENTIMETRE)
        self.centimetres = centimetres
        self.sheet = Sheet(f"A rotating map of {len(scene.instance):,} labels")

    def anchors(self, labels: Ints, parent: Any = None) -> None:
        cell = max(2, math.ceil(min(self.unit, 6)))
        # Scattered anchors give one run each, so that the cells must grow for the file to stay small.
        if len(labels) > _COARSE_RUNS and not self.scene.gadgets:
            cell = max(cell, math.ceil(math.sqrt(self.area[2] * self.area[3] / (3 * _COARSE_RUNS))))
        for colour, some in self.scene.colours(labels):
            if self.detailed:
                self.sheet.dots(self.points[some].tolist(), colour, min(5, max(3, self.unit / 2.5)), parent)
            else:
                self.sheet.stroke(coarse(self.points[some], cell), colour, cell, parent)

    def _summary(self) -> str:
        instance, labeling = self.scene.instance, self.scene.labeling
        parts = [f"{len(instance):,} labels"]
        if len(self.labels) < len(instance):
            parts[0] = f"{len(self.labels):,} of {parts[0]}"
        if instance.threshold is not None:
            parts.append(f"K = {instance.threshold / math.pi:,.2f}π")
        if labeling and instance.threshold is not None:
            lost = instance.threshold - labeling.total
            parts.append(
                "total = K" + f" {'−' if lost > 0 else '+'} {in_pi(abs(lost))}" * (abs(lost) > tolerance(len(instance)))
            )
        elif labeling:
            parts.append(f"total = {labeling.total / math.pi:,.2f}π")
        return ", ".join(parts) + "."

    def finish(self, notes: Sequence[str] = (), legend: Sequence[tuple[str, Any]] = ()) -> Picture:
        width, bottom = self.width - 2 * _PADDING, self.area[3]
        if legend:
            bottom = self.sheet.legend(legend, _PADDING, bottom, width, self.font)
        notes = [*notes, *["Too many to draw singly: crop for detail."] * (not self.detailed)]
        bottom = self.sheet.paragraph(" ".join([self._summary(), *notes]), _PADDING, bottom, width, self.font)
        return self.sheet.finish(self.width, bottom + _PADDING, self.centimetres)


def label_box(frame: Frame, label: int, anchor: complex) -> Box:
    left, right, bottom, top = (frame.scene.instance.labels[label, 2:] * frame.view.scale).tolist()
    return anchor.real - left, anchor.imag - top, anchor.real + right, anchor.imag + bottom


def write_name(frame: Frame, label: int, anchor: complex, parent: Any = None) -> None:
    """The label's name, as large as fits inside it."""
    names = frame.scene.instance.names
    if names and names[label]:
        left, top, right, bottom = label_box(frame, label, anchor)
        size = min(0.8 * (bottom - top), 0.96 * (right - left) / text_width(names[label], 1))
        frame.sheet.text(
            names[label], complex(left + right, top + bottom) / 2, size, parent, text_anchor="middle", class_="name"
        )
