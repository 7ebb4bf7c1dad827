"""A whole map, or a crop of it, with each active range as an arc around its anchor."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from maxtotal.drawing.frame import Frame, label_box, write_name
from maxtotal.drawing.names import Crowd, name_spots
from maxtotal.drawing.scene import ROLE_COLOURS, Scene
from maxtotal.drawing.sheet import BLUE, GREY, RED, Picture, arc, text_width
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction.assignments import losses
from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.solver.model import Ints

_RING = 0.4
"""In a reduction, arcs have this share of the outer circle's radius, so that neighbours stay apart."""

_MAX_MARKS = 200

_SHRINKING = 1, 0.87, 0.7, 0.5
"""A name that finds no room is tried at these sizes. In print, only the first two are 6 pt or more."""


def _around(point: complex, distance: float) -> Iterator[complex]:
    for factor in (1, 1.6, 2.4):
        for turn in (6, 2, 5, 7, 3, 1, 4, 0):
            yield point + cmath.rect(distance * factor, turn * math.pi / 4)


def _arcs(frame: Frame, labels: Ints, colour: str, share: float) -> None:
    scene, sheet = frame.scene, frame.sheet
    assert scene.labeling
    labels = labels[scene.labeling.ranges[labels, 1] > 0]
    width = min(2.5, max(1.4, frame.unit / 7))
    group = sheet.group(class_="ranges", fill="none", stroke=colour, stroke_width=round(width, 2))
    for label, (start, length) in zip(labels.tolist(), scene.labeling.ranges[labels].tolist(), strict=True):
        radius, offset = cmath.polar(scene.corners[label])
        data = arc(frame.points[label], radius * share * frame.view.scale, start + offset - scene.tilt, length)
        sheet.path(data, group, id=f"range-{label}")


def name_gadgets(frame: Frame) -> None:
    scene, gadgets = frame.scene, frame.scene.gadgets
    assert gadgets
    if frame.unit < 2:
        return
    values = gadgets.values(scene.labeling) if scene.labeling else None
    crowd, font, reach = Crowd(frame.points[frame.labels]), frame.font, _RING * math.sqrt(2) * frame.unit
    distances = reach + font * np.array([0.75, 1.1, 1.5, 2, 2.6, 3.3, 4.2])
    for is_clause, number, _, places in name_spots(scene, frame.labels, frame.points, distances):
        text = gadgets.clause_name(number) if is_clause else gadgets.variable_name(number)
        if values and not is_clause:
            text += f"={'T' if values[number] else 'F'}"
        for size in (font * share for share in _SHRINKING[: 2 if frame.centimetres else None]):
            along = np.linspace(-1, 1, len(text) + 1) * max(text_width(text, size) / 2 - 0.5 * size, 0)
            clear = (
                crowd.nearest(places[:, None] + along, math.inf)[0].min(axis=1, initial=math.inf) > 0.6 * size + reach
            )
            if frame.sheet.caption(text, places[clear].tolist(), size, frame.area, font_weight="bold"):
                break


def _mark_losses(frame: Frame) -> list[str]:
    scene = frame.scene
    assert scene.gadgets and scene.labeling
    lost, radius = losses(scene.gadgets, scene.labeling), max(3.2 * frame.unit, frame.font)
    seen = np.isin([loss.label for loss in lost], frame.labels)
    for loss in [loss for loss, visible in zip(lost, seen, strict=True) if visible][:_MAX_MARKS]:
        centre = frame.points[loss.label]
        frame.sheet.stroke(arc(centre, radius, 0, 2 * math.pi), RED, 2.5, class_="loss")
        places = _around(centre, radius + 2 * frame.font)
        frame.sheet.caption(f"−{in_pi(loss.loss)}", places, frame.font, frame.area, fill=RED, font_weight="bold")
    more = f" and {len(lost) - 3} more" if len(lost) > 3 else ""
    return [f"Lost at {', '.join(loss.gadget for loss in lost[:3])}{more}."] if lost else []


def _block(frame: Frame, points: Points) -> None:
    """Keep captions off the gadgets."""
    half = 0.3 * frame.unit
    for point in points.tolist():
        frame.sheet.reserve((point.real - half, point.imag - half, point.real + half, point.imag + half), force=True)


def overview(scene: Scene, labels: Ints, centimetres: float | None) -> Picture:
    frame = Frame(scene, labels, scene.tilt, centimetres)
    sheet, font = frame.sheet, frame.font
    if frame.detailed and not scene.gadgets:
        group = sheet.group(class_="labels", fill="#f2f2f2", stroke=GREY, stroke_width=0.5)
        for label in labels.tolist():
            sheet.rect(label_box(frame, label, frame.points[label]), group)
    if frame.detailed and scene.labeling:
        for colour, some in scene.colours(labels):
            _arcs(frame, some, *((colour, _RING) if scene.gadgets else (BLUE, 1)))
    frame.anchors(labels)
    notes: list[str] = []
    legend: list[tuple[str, Any]] = []
    if scene.gadgets:
        if frame.detailed:
            _block(frame, frame.points[labels])
        name_gadgets(frame)
        legend = [
            (role, lambda at, c=colour: sheet.dots([at], c, font))
            for role, colour in ROLE_COLOURS.items()
            if role in scene.roles
        ]
        notes = _mark_losses(frame) if scene.labeling else []
    elif frame.detailed:
        for label in labels.tolist():
            write_name(frame, label, frame.points[label])
    if frame.detailed and scene.labeling:
        colour = GREY if scene.gadgets else BLUE
        legend.append(
            ("active range", lambda at: sheet.stroke(arc(at + 0.3j * font, 0.7 * font, 0, math.pi), colour, 2))
        )
    if notes:
        legend.append(("loss", lambda at: sheet.stroke(arc(at, 0.55 * font, 0, 2 * math.pi), RED, 2)))
    return frame.finish(notes, legend)
