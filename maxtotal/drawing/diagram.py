"""The formula's own picture, as its reduction has laid it out: as bars and legs, as a matrix, or as a graph."""

from __future__ import annotations

import numpy as np

from maxtotal.drawing.frame import Frame
from maxtotal.drawing.matrix import matrix_diagram
from maxtotal.drawing.names import MAX_NAMES, valued_name
from maxtotal.drawing.overview import name_gadgets
from maxtotal.drawing.scene import ROLE_COLOURS, Scene
from maxtotal.drawing.sheet import BLUE, GREY, INK, ORANGE, Entry, Picture, Sheet, View, lines, text_width, xy
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.layout.layout import Layout
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import Ints

# All lengths are pixels.

_FONT = 12
_COLUMN = 26.0
_ROW = 30.0

_SIDE_MARGIN = 70
"""Room for a name beside the outer bars."""

_TOP_MARGIN = 20
_PADDING = 8

_OVERHANG = 5
"""Of a bar beyond its outer legs."""

_NARROWEST = 320
"""What the legend needs."""

_LONGEST_SIDE = 4000
"""A larger diagram is shrunk to this."""

_LEGIBLE = 0.5
"""One that is shrunk to this share or less has no room for names."""

_VARIABLE_PEN = 8
_CLAUSE_PEN = 4
_LEG_PEN = 1.2
_NEGATED = {"stroke_dasharray": "4 3"}

_THINNEST_LEG, _THINNEST_BAR = 0.3, 0.6
"""Pens shrink with the diagram, but stay visible."""

Bar = tuple[complex, complex]


def _graph_diagram(scene: Scene, gadgets: GadgetMap, centimetres: float | None) -> Picture:
    """All links as lines, and a dot for each gadget but the pipes."""
    frame = Frame(scene, np.arange(len(scene.instance)), scene.tilt, centimetres)
    sheet = frame.sheet
    links = frame.points[meeting_pairs(scene.instance.labels)].tolist()
    sheet.stroke(lines(links), GREY, min(_LEG_PEN, frame.unit / 3), class_="wires")
    sums = np.bincount(scene.part, frame.points.real) + 1j * np.bincount(scene.part, frame.points.imag)
    centres = sums / np.bincount(scene.part)
    roles = [role for role in scene.roles if role != "pipe"]
    for role in roles:
        sheet.dots(centres[gadgets.has_role(role)].tolist(), ROLE_COLOURS[role], 2 * frame.unit)
    name_gadgets(frame)
    return frame.finish(legend=[sheet.dot_entry(role, ROLE_COLOURS[role], frame.font) for role in roles])


def _ranks(values: Ints) -> Ints:
    return np.unique(values, return_inverse=True)[1]


def _name_places(bar: Bar, name: str) -> list[complex]:
    """On the bar if it is long, else above or below it, else beside it."""
    left, right = bar
    middle = (left + right) / 2
    beside = text_width(name, _FONT) / 2 + _PADDING
    off_the_bar = [middle - 1j * (_FONT + 1), middle + 1j * (_FONT + 1), left - beside, right + beside]
    return [middle, *off_the_bar] if abs(right - left) > 3 * beside else off_the_bar


def _bar_legend(sheet: Sheet) -> list[Entry]:
    def line(meaning: str, colour: str, pen: float, **style: str) -> Entry:
        return meaning, lambda at: sheet.stroke(f"M{xy(at - 10)}h20", colour, pen, **style)

    return [
        line("variable", BLUE, _VARIABLE_PEN),
        line("clause", ORANGE, _CLAUSE_PEN),
        line("positive", INK, _LEG_PEN),
        line("negated", INK, _LEG_PEN, **_NEGATED),
    ]


def _bar_diagram(gadgets: GadgetMap, layout: Layout, values: list[bool] | None) -> Picture:
    """Only the order of legs and rows is kept, so that the picture is smaller than the instance."""
    x = _ranks(layout.x) * _COLUMN + _SIDE_MARGIN
    y = _ranks(layout.y) * _ROW
    size = complex(x.max(initial=0) + _SIDE_MARGIN, y.max(initial=0) + 2 * _TOP_MARGIN)
    shrink = min(1, _LONGEST_SIDE / max(size.real, size.imag))
    view = View(complex(0, size.imag - _TOP_MARGIN) * shrink, shrink)
    width = max(size.real * shrink, _NARROWEST)
    height = size.imag * shrink
    sheet = Sheet("The formula as bars and legs")

    legs = view(x[:, None] + 1j * y[layout.ends])
    leg_pen = max(_THINNEST_LEG, _LEG_PEN * shrink)
    sheet.stroke(lines(legs[layout.literal > 0].tolist()), INK, leg_pen, class_="positive")
    sheet.stroke(lines(legs[layout.literal < 0].tolist()), INK, leg_pen, class_="negative", **_NEGATED)

    bars: list[Bar] = []
    for node, own in enumerate(layout.legs()):
        # The empty clause is a dot in the margin.
        left, right = (x[own[0]] - _OVERHANG, x[own[-1]] + _OVERHANG) if own else (_TOP_MARGIN, _TOP_MARGIN)
        bars.append((view(complex(left, y[node])), view(complex(right, y[node]))))
    variables = len(layout.variables)
    variable_pen = max(_THINNEST_BAR, _VARIABLE_PEN * shrink)
    clause_pen = max(_THINNEST_BAR, _CLAUSE_PEN * shrink)
    sheet.stroke(lines(bars[:variables]), BLUE, variable_pen, stroke_linecap="square")
    sheet.stroke(lines(bars[variables:]), ORANGE, clause_pen, stroke_linecap="square")

    if len(bars) <= MAX_NAMES and shrink > _LEGIBLE:
        names = [valued_name(gadgets, variable, values) for variable in layout.variables.tolist()]
        names += map(gadgets.clause_name, range(len(bars) - variables))
        for bar, name in zip(bars, names, strict=True):
            sheet.caption(name, _name_places(bar, name), _FONT, (0, 0, width, height))
    bottom = sheet.legend(_bar_legend(sheet), _PADDING, height, width - 2 * _PADDING, _FONT)
    return sheet.finish(width, bottom + _PADDING)


def diagram(scene: Scene, centimetres: float | None) -> Picture:
    gadgets = scene.gadgets or gadget_map_of(scene.instance)
    if gadgets.layout is None and not gadgets.is_matrix:
        return _graph_diagram(scene, gadgets, centimetres)
    values = gadgets.values(scene.labeling) if scene.labeling else None
    if gadgets.layout is None:
        return matrix_diagram(gadgets, values)
    return _bar_diagram(gadgets, gadgets.layout, values)
