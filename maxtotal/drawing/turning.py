"""The map as its user sees it: turned, with level labels. A snapshot at one angle, or an animation."""

from __future__ import annotations

import math

import numpy as np

from maxtotal.drawing.frame import Frame, label_box, write_name
from maxtotal.drawing.scene import Scene
from maxtotal.drawing.sheet import INK, SKY, Element, Picture, xy
from maxtotal.reduction.angles import in_pi
from maxtotal.solver.model import TAU, Ints

MAX_ANIMATED = 3000
"""Labels that an animation switches on and off. Of more, those in the middle are taken; all anchors turn."""

_DURATION = "24s"
"""Of a full turn."""


def _style(colour: str) -> dict[str, str | float]:
    return {"fill": SKY if colour == INK else colour, "fill_opacity": 0.35, "stroke": INK, "stroke_width": 0.5}


def snapshot(scene: Scene, labels: Ints, angle: float, centimetres: float | None) -> Picture:
    frame = Frame(scene, labels, angle, centimetres)
    shown = labels[scene.active(angle)[labels]]
    if frame.detailed:
        for colour, some in scene.colours(shown):
            group = frame.sheet.group(class_="labels", **_style(colour))
            for label in some.tolist():
                frame.sheet.rect(label_box(frame, label, frame.points[label]), group, id=f"label-{label}")
                write_name(frame, label, frame.points[label])
    frame.anchors(labels if frame.detailed else shown)
    return frame.finish([f"Turned by {in_pi(angle)}: {len(shown):,} shown."])


def _switching(start: float, length: float) -> dict[str, str]:
    """The attributes that show a label during its range, with times as shares of the turn."""
    begin = start % TAU / TAU
    end = (start + length) % TAU / TAU
    values = "hidden;visible;hidden" if begin < end else "visible;hidden;visible"
    return {"values": values, "keyTimes": f"0;{min(begin, end):.6f};{max(begin, end):.6f}", "calcMode": "discrete"}


def _animate_label(frame: Frame, world: Element, label: int, colour: str) -> None:
    """The label moves with the ``world``, and turns back about its anchor so that it stays level."""
    labeling = frame.scene.labeling
    start, length = labeling.ranges[label].tolist() if labeling else (0, TAU)
    if length <= 0:
        return
    sheet = frame.sheet
    placed = sheet.group(world, transform=f"translate({xy(frame.points[label])})")
    level = sheet.group(placed, id=f"label-{label}")
    sheet.animate(level, "rotate", from_="0", to="-360", dur=_DURATION)
    if not math.isclose(length, TAU):
        sheet.animate(level, "visibility", dur=_DURATION, **_switching(start, length))
    sheet.rect(label_box(frame, label, 0j), level, **_style(colour))
    write_name(frame, label, 0j, level)


def animation(scene: Scene, labels: Ints, centimetres: float | None) -> Picture:
    frame = Frame(scene, labels, 0, centimetres, turning=True)
    centre = complex(frame.width, frame.height) / 2
    world = frame.sheet.group(id="map")
    frame.sheet.animate(world, "rotate", from_=f"0 {xy(centre)}", to=f"360 {xy(centre)}", dur=_DURATION)
    from_the_middle = labels[np.argsort(np.abs(frame.points[labels] - centre), kind="stable")]
    moving = np.sort(from_the_middle[:MAX_ANIMATED])
    for colour, some in scene.colours(moving):
        for label in some.tolist():
            _animate_label(frame, world, label, colour)
    frame.anchors(labels, world)
    notes = [f"The middle {len(moving):,} are shown turning."] if len(moving) < len(labels) else []
    return frame.finish(notes)
