"""The figures that `maxtotal gadgets` and `maxtotal gadget` write."""

from __future__ import annotations

import cmath
import math
from typing import Any

import numpy as np

from maxtotal.drawing.formats.render import render
from maxtotal.drawing.formats.svg import svg
from maxtotal.drawing.gadgets.picture import (
    FONT,
    PADDING,
    GadgetPicture,
    Page,
    conflict_band,
    conflicts,
    legend,
)
from maxtotal.drawing.gadgets.squares import bad_case, turning
from maxtotal.drawing.look import Look
from maxtotal.drawing.scene import bounds
from maxtotal.drawing.sheet import GREY, INK, SKY, Picture, View, arc, xy
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.exhibits import CROWDED, Exhibit, of_table
from maxtotal.reduction.gadgets.port_tables import PortTable
from maxtotal.reduction.styles.table import construction_of
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU

_RINGS = " Rings are outer circles, drawn smaller."


def states_figure(exhibit: Exhibit, look: Look) -> Picture:
    page, size, names = Page(exhibit.title, look), exhibit.size, dict(enumerate(exhibit.states))
    chosen = {"first": [[0]], "second": [[len(names) - 1]], "apart": [[state] for state in names]}
    panels = chosen.get(look.states, [list(names)])
    width = page.inner / len(panels)
    for number, panel in enumerate(panels):
        states = {state: exhibit.table.labelings[exhibit.states[names[state]]] for state in panel}
        left, gutter = PADDING + number * width, 2 * (len(panels) - 1)
        picture = GadgetPicture(
            page, exhibit.table.instance, size, left + gutter, PADDING, width - 2 * gutter, 1.1 * page.width
        )
        picture.draw(states)
        for port, name in enumerate(exhibit.port_names):
            picture.name_port(port, name)
        if exhibit.measured:
            picture.write_lengths({panel[0]: states[panel[0]]}, exhibit.measured)
        elif size < CROWDED:
            picture.write_lengths(states, range(size))
    shown = {state: names[state] for panel in panels for state in panel}
    top = legend(page, shown, picture.area[3] + PADDING + FONT * bool(exhibit.port_names), bands=picture.bands)
    return page.finish(top, f"{exhibit.title}. {exhibit.remark}" + _RINGS * (size >= CROWDED))


def _clause_inputs(clause: Exhibit, look: Look) -> Picture:
    page, table, top = Page("The clause's eight inputs", look), clause.table, float(PADDING)
    half = page.inner / 2
    for number, (sides, values) in enumerate(clause.inputs.items()):
        left = PADDING + number % 2 * half
        picture = GadgetPicture(page, table.instance, clause.size, left + 4, top, half - 8, page.width)
        picture.draw({0: table.labelings[sides]}, marks=False)
        for port, value in enumerate(values):
            picture.name_port(port, "T" if value else "F")
        lost, inner = table.best - table.totals[sides], in_pi(table.labelings[sides].ranges[0, 1])
        text = f"inner {inner}, " + (f"loses {in_pi(lost)}" if lost > 1e-3 else "no loss")
        page.sheet.text(text, complex(left + half / 2, picture.area[3] + 0.8 * FONT), FONT, text_anchor="middle")
        top = picture.area[3] + 2.2 * FONT if number % 2 else top
    top = legend(page, {0: "active range"}, top, marks=False)
    return page.finish(top, f"The clause for all values of its three pipes.{_RINGS}")


def _two_labels(look: Look) -> Picture:
    page = Page("Conflict ranges of two labels", look)
    labels, sheet = np.array([[0, 0, 0, 1, 0, 1], [1.2, 0.3, 0, 1, 0, 1]], float), page.sheet
    anchors = labels[:, 0] + 1j * labels[:, 1]
    low, high = bounds(anchors, 1.55)
    view = View.fitting(low, high, PADDING, PADDING, page.inner / (high - low).real)
    points, radius = view(anchors).tolist(), math.sqrt(2) * view.scale
    for point in points:
        sheet.rect(
            (point.real, point.imag - view.scale, point.real + view.scale, point.imag),
            fill=SKY,
            fill_opacity=0.25,
            stroke=INK,
            stroke_width=0.8,
        )
        sheet.stroke(arc(point, radius, 0, TAU) + f"M{xy(point)}L{xy(point + cmath.rect(radius, -TAU / 8))}", GREY, 0.5)
    found = list(conflicts(labels))
    for label, hard, start, length in found:
        conflict_band(sheet, arc(points[label], radius, start + TAU / 8, length), hard, 4.5)
    sheet.dots(points, INK, 6)
    entries = [
        (name, lambda at, hard=hard: conflict_band(sheet, f"M{xy(at - 9)}h18", hard, 4.5))
        for hard, name in ((False, "soft conflict"), (True, "hard conflict"))
    ]
    top = sheet.legend(
        [*entries, ("anchor", lambda at: sheet.dots([at], INK, 6))], PADDING, view(low).imag, page.inner, FONT
    )
    text = f"Two unit squares conflict every π/2, for {in_pi(found[0][3])} each time."
    text += " Ranges are marked where the far corner passes."
    return page.finish(top, text)


def gadget_figures(
    style: str = "paper",
    *,
    format: str = "svg",
    bare: bool = False,
    width: float | None = None,
    grey: bool = False,
    states: str = "together",
    animate: bool = False,
) -> dict[str, Any]:
    """A figure of each gadget and of its bad case, by name, 8 cm wide unless a ``width`` is given.

    ``states`` is ``"together"``, ``"apart"``, ``"first"`` or ``"second"``, and ``animate`` adds each one turning.
    The rest is as in `draw`. The format ``"json"`` gives the gadgets as the files that `maxtotal gadget` reads.
    """
    look = Look("svg" if format == "json" else format, bare, width, grey, states)
    shown = construction_of(style).exhibits(style)
    if animate and format != "svg":
        raise InputError("an animation has to be SVG")
    if format == "json":
        return {name: exhibit.design.to_json() for name, exhibit in shown.items() if exhibit.design}
    pictures = {"conflicts": _two_labels(look)}
    for name, exhibit in shown.items():
        pictures[name] = states_figure(exhibit, look)
        if exhibit.inputs:
            pictures[f"{name}-inputs"] = _clause_inputs(exhibit, look)
        if bad := bad_case(exhibit, look):
            pictures[f"{name}-bad"] = bad
        if animate:
            pictures[f"{name}-turning"] = turning(exhibit, look)
    return {name: render(picture, look) for name, picture in pictures.items()}


def exhibit_figure(exhibit: Exhibit) -> str:
    return svg(states_figure(exhibit, Look()))


def table_figure(table: PortTable) -> str:
    return exhibit_figure(of_table("Gadget", table, table.optimal))
