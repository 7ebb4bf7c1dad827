"""A whole map, or a crop of it, with each active range as an arc around its anchor."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from itertools import compress, islice

import numpy as np

from maxtotal.drawing.frame import Frame, label_box, write_name
from maxtotal.drawing.names import Crowd, name_spots, valued_name
from maxtotal.drawing.scene import ROLE_COLOURS, Scene
from maxtotal.drawing.sheet import BLUE, GREY, RED, Entry, Picture, arc, box_around, circle, text_width
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction.assignments import losses
from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.solver.model import Ints

_RING = 0.4
"""In a reduction, arcs have this share of the outer circle's radius, so that neighbours stay apart."""

_THINNEST_ARC, _THICKEST_ARC = 1.4, 2.5
"""Pixels. Between these, an arc's width goes with the size of a label."""

_LETTER_RADIUS = 0.6
"""Of a circle that holds a letter, in sizes of the font."""

_MAX_MARKS = 200
_LISTED = 3
"""Losses that get a ring, and that the caption names."""

_LOSS_RING = 3.2
_MATRIX_LOSS_RING = 1.4
"""Radii, in sides of a label. In a matrix, the ring at a row's end stays clear of the row's name."""

_SMALLEST_NAMED = 2
"""Pixels. With labels smaller than this, a name would cover its gadget."""

_NAME_DISTANCES = np.array([0.75, 1.1, 1.5, 2, 2.6, 3.3, 4.2])
"""From a label's arc to the middle of a name, in sizes of the font."""

_SHRINKING = 1, 0.87, 0.7, 0.5
"""A name that finds no room is tried at these sizes. In print, only the first two are 6 pt or more."""


def _around(point: complex, distance: float) -> Iterator[complex]:
    """Places for a caption: above the point and below it, then at the corners, then at the sides."""
    for factor in (1, 1.6, 2.4):
        for eighths in (6, 2, 5, 7, 3, 1, 4, 0):
            yield point + cmath.rect(distance * factor, eighths * math.pi / 4)


def _arcs(frame: Frame, labels: Ints, colour: str, share: float) -> None:
    """Each range, where the label's far corner passes; on a circle that is smaller by the ``share``."""
    scene = frame.scene
    sheet = frame.sheet
    assert scene.labeling
    labels = labels[scene.labeling.ranges[labels, 1] > 0]
    width = min(_THICKEST_ARC, max(_THINNEST_ARC, frame.unit / 7))
    group = sheet.group(class_="ranges", fill="none", stroke=colour, stroke_width=round(width, 2))
    for label, (start, length) in zip(labels.tolist(), scene.labeling.ranges[labels].tolist(), strict=True):
        radius, offset = cmath.polar(scene.corners[label])
        data = arc(frame.points[label], radius * share * frame.view.scale, start + offset - scene.tilt, length)
        sheet.path(data, group, id=f"range-{label}")


def _write_clear_of(frame: Frame, crowd: Crowd, reach: float, text: str, places: Points) -> None:
    """At the first place where the text covers no label's arc, in the largest size for which there is one."""
    for share in _SHRINKING[:2] if frame.centimetres else _SHRINKING:
        size = frame.font * share
        to_outer_letters = max(text_width(text, size) / 2 - 0.5 * size, 0)
        letters = places[:, None] + np.linspace(-1, 1, len(text) + 1) * to_outer_letters
        distance, _ = crowd.nearest(letters, math.inf)
        clear = distance.min(axis=1, initial=math.inf) > _LETTER_RADIUS * size + reach
        if frame.sheet.caption(text, places[clear].tolist(), size, frame.area, font_weight="bold"):
            return


def name_gadgets(frame: Frame) -> None:
    """Write each clause's name, and each variable's with its value."""
    scene = frame.scene
    gadgets = scene.gadgets
    assert gadgets
    if frame.unit < _SMALLEST_NAMED:
        return
    values = gadgets.values(scene.labeling) if scene.labeling else None
    crowd = Crowd(frame.points[frame.labels])
    reach = (_MATRIX_LOSS_RING if gadgets.is_matrix else _RING * math.sqrt(2)) * frame.unit
    distances = reach + frame.font * _NAME_DISTANCES
    for is_clause, number, _, places in name_spots(scene, frame.labels, frame.points, distances, up=-1j):
        text = gadgets.clause_name(number) if is_clause else valued_name(gadgets, number, values)
        _write_clear_of(frame, crowd, reach, text, places)


def _mark_losses(frame: Frame) -> list[str]:
    """Ring the places where the labeling falls short of K. Returns a sentence that names them, if there are any."""
    scene = frame.scene
    assert scene.gadgets and scene.labeling
    lost = losses(scene.gadgets, scene.labeling)
    if not lost:
        return []
    radius = max((_MATRIX_LOSS_RING if scene.gadgets.is_matrix else _LOSS_RING) * frame.unit, frame.font)
    in_view = np.isin([loss.label for loss in lost], frame.labels)
    for loss in islice(compress(lost, in_view), _MAX_MARKS):
        centre = frame.points[loss.label]
        frame.sheet.stroke(circle(centre, radius), RED, 2.5, class_="loss")
        places = _around(centre, radius + 2 * frame.font)
        frame.sheet.caption(f"−{in_pi(loss.loss)}", places, frame.font, frame.area, fill=RED, font_weight="bold")
    named = ", ".join(loss.gadget for loss in lost[:_LISTED])
    more = f" and {len(lost) - _LISTED} more" if len(lost) > _LISTED else ""
    return [f"Lost at {named}{more}."]


def _range_entry(frame: Frame, colour: str) -> Entry:
    font = frame.font
    return "active range", lambda at: frame.sheet.stroke(arc(at + 0.3j * font, 0.7 * font, 0, math.pi), colour, 2)


def _plain_map(frame: Frame) -> Picture:
    """Each label as its rectangle, with its name."""
    if not frame.detailed:
        frame.anchors(frame.labels)
        return frame.finish()
    group = frame.sheet.group(class_="labels", fill="#f2f2f2", stroke=GREY, stroke_width=0.5)
    for label in frame.labels.tolist():
        frame.sheet.rect(label_box(frame, label, frame.points[label]), group)
    legend = []
    if frame.scene.labeling:
        _arcs(frame, frame.labels, BLUE, 1)
        legend.append(_range_entry(frame, BLUE))
    frame.anchors(frame.labels)
    for label in frame.labels.tolist():
        write_name(frame, label, frame.points[label])
    return frame.finish(legend=legend)


def _reduction(frame: Frame) -> Picture:
    """Each label as a dot in its gadget's colour."""
    scene = frame.scene
    sheet = frame.sheet
    legend = [sheet.dot_entry(role, colour, frame.font) for role, colour in ROLE_COLOURS.items() if role in scene.roles]
    if frame.detailed and scene.labeling:
        for colour, labels in scene.colours(frame.labels):
            _arcs(frame, labels, colour, _RING)
        legend.append(_range_entry(frame, GREY))
    frame.anchors(frame.labels)
    if frame.detailed:  # keep captions off the gadgets
        half = 0.3 * frame.unit
        for point in frame.points[frame.labels].tolist():
            sheet.reserve(box_around(point, complex(half, half)), force=True)
    name_gadgets(frame)
    notes = _mark_losses(frame) if scene.labeling else []
    if notes:
        legend.append(("loss", lambda at: sheet.stroke(circle(at, 0.55 * frame.font), RED, 2)))
    return frame.finish(notes, legend)


def overview(scene: Scene, labels: Ints, centimetres: float | None) -> Picture:
    frame = Frame(scene, labels, scene.tilt, centimetres)
    return _reduction(frame) if scene.gadgets else _plain_map(frame)
