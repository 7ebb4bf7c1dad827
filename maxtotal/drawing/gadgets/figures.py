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
    band_entry,
    conflict_band,
    conflicts,
    legend,
)
from maxtotal.drawing.gadgets.squares import NO_LOSS, bad_case, turning
from maxtotal.drawing.look import Look
from maxtotal.drawing.scene import bounds
from maxtotal.drawing.sheet import GREY, INK, SKY, Picture, View, arc, circle, lines
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.exhibits import CROWDED, Exhibit, of_table
from maxtotal.reduction.gadgets.port_tables import PortTable
from maxtotal.reduction.styles.table import construction_of
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU

_RINGS = " Rings are outer circles, drawn smaller."


def _panels(states: int, look: Look) -> list[list[int]]:
    """The states that each panel of a figure shows."""
    choices = {
        "together": [list(range(states))],
        "apart": [[state] for state in range(states)],
        "first": [[0]],
        "second": [[states - 1]],
    }
    return choices[look.states]


def states_figure(exhibit: Exhibit, look: Look) -> Picture:
    page = Page(exhibit.title, look)
    table = exhibit.table
    names = list(exhibit.states)
    panels = _panels(len(names), look)
    width = page.inner / len(panels)
    gutter = 2 * (len(panels) - 1)
    for number, panel in enumerate(panels):
        states = {state: table.labelings[exhibit.states[names[state]]] for state in panel}
        left = PADDING + number * width + gutter
        picture = GadgetPicture(page, table.instance, exhibit.size, left, PADDING, width - 2 * gutter, 1.1 * page.width)
        picture.draw(states)
        for port, name in enumerate(exhibit.port_names):
            picture.name_port(port, name)
        if exhibit.measured:
            picture.write_lengths({panel[0]: states[panel[0]]}, exhibit.measured)
        elif exhibit.size < CROWDED:
            picture.write_lengths(states, range(exhibit.size))
    top = picture.bottom + PADDING
    if exhibit.port_names:
        top += FONT
    top = legend(page, {state: names[state] for panel in panels for state in panel}, top, bands=picture.bands)
    caption = f"{exhibit.title}. {exhibit.remark}"
    return page.finish(top, caption + _RINGS if exhibit.size >= CROWDED else caption)


def _clause_inputs(clause: Exhibit, look: Look) -> Picture:
    """A panel for each input, two in a row."""
    page = Page("The clause's eight inputs", look)
    table = clause.table
    half = page.inner / 2
    top = float(PADDING)
    for number, (sides, values) in enumerate(clause.inputs.items()):
        column = number % 2
        left = PADDING + column * half
        picture = GadgetPicture(page, table.instance, clause.size, left + 4, top, half - 8, page.width)
        picture.draw({0: table.labelings[sides]}, marks=False)
        for port, value in enumerate(values):
            picture.name_port(port, "T" if value else "F")
        lost = table.best - table.totals[sides]
        verdict = f"loses {in_pi(lost)}" if lost > NO_LOSS else "no loss"
        text = f"inner {in_pi(table.labelings[sides].ranges[0, 1])}, {verdict}"
        page.sheet.text(text, complex(left + half / 2, picture.bottom + 0.8 * FONT), FONT, text_anchor="middle")
        if column == 1:
            top = picture.bottom + 2.2 * FONT
    top = legend(page, {0: "active range"}, top, marks=False)
    return page.finish(top, f"The clause for all values of its three pipes.{_RINGS}")


def _two_labels(look: Look) -> Picture:
    """Two squares that are closer than a pitch, so that their conflicts last."""
    page = Page("Conflict ranges of two labels", look)
    sheet = page.sheet
    labels = np.array([[0, 0, 0, 1, 0, 1], [1.2, 0.3, 0, 1, 0, 1]], float)
    anchors = labels[:, 0] + 1j * labels[:, 1]
    low, high = bounds(anchors, 1.55)
    view = View.fitting(low, high, PADDING, PADDING, page.inner / (high - low).real)
    points = view(anchors).tolist()
    radius = math.sqrt(2) * view.scale
    for point in points:
        square = point.real, point.imag - view.scale, point.real + view.scale, point.imag
        sheet.rect(square, fill=SKY, fill_opacity=0.25, stroke=INK, stroke_width=0.8)
        far_corner = point + cmath.rect(radius, -TAU / 8)
        sheet.stroke(circle(point, radius) + lines([(point, far_corner)]), GREY, 0.5)
    found = list(conflicts(labels))
    for label, hard, start, length in found:
        conflict_band(sheet, arc(points[label], radius, start + TAU / 8, length), hard, 4.5)
    sheet.dots(points, INK, 6)
    entries = [
        band_entry(sheet, "soft conflict", False, 4.5),
        band_entry(sheet, "hard conflict", True, 4.5),
        sheet.dot_entry("anchor", INK, 6),
    ]
    top = sheet.legend(entries, PADDING, view(low).imag, page.inner, FONT)
    text = f"Two unit squares conflict every π/2, for {in_pi(found[0].length)} each time."
    return page.finish(top, f"{text} Ranges are marked where the far corner passes.")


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
