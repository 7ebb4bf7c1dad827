"""A whole map, or a crop of it, with each active range as an arc around its anchor."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from maxtotal.drawing.frame import Frame, label_box, write_name
from maxtotal.drawing.scene import ROLE_COLOURS, Scene
from maxtotal.drawing.svg import BLUE, GREY, RED, arc
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction.assignments import losses, variable_values
from maxtotal.reduction.construction.gadget_map import ROLES
from maxtotal.reduction.gadgets.wiring import Points
from maxtotal.solver.model import Ints

_RING = 0.4
"""In a reduction, arcs have this share of the outer circle's radius, so that neighbours stay apart."""

_MAX_MARKS = 200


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
    values = variable_values(gadgets, scene.labeling) if scene.labeling else None
    parts, first = np.unique(scene.part[frame.labels], return_index=True)
    last = np.unique(scene.part[frame.labels[::-1]], return_index=True)[1]
    named = np.isin(gadgets.part_columns[parts, 0], [ROLES.index("variable"), ROLES.index("clause")])
    ends = frame.points[frame.labels[first[named]]].tolist(), frame.points[frame.labels[::-1][last[named]]].tolist()
    for part, begin, end in zip(parts[named].tolist(), *ends, strict=True):
        role, variable, clause = gadgets.parts[part]
        text = gadgets.clause_name(clause) if role == "clause" else gadgets.variable_name(variable)
        if values and role == "variable":
            text += f"={'T' if values[variable] else 'F'}"
        places = _around(begin if role == "clause" else (begin + end) / 2, 1.5 * frame.font + frame.unit)
        frame.sheet.caption(text, places, frame.font, frame.area, font_weight="bold")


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


def overview(scene: Scene, labels: Ints) -> str:
    frame = Frame(scene, labels, scene.tilt)
    sheet, font = frame.sheet, frame.font
    if frame.detailed and not scene.gadgets:
        group = sheet.group(fill="#f2f2f2", stroke=GREY, stroke_width=0.5)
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
