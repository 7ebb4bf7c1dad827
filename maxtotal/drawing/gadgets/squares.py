"""A gadget's labels as the squares that they are: at the angle where a forbidden state collides, and turning."""

from __future__ import annotations

import cmath
import math
from dataclasses import replace

import numpy as np

from maxtotal.drawing.gadgets.picture import CENTIMETRES, FONT, PADDING, Page
from maxtotal.drawing.look import Look
from maxtotal.drawing.scene import Scene, bounds
from maxtotal.drawing.sheet import GREY, INK, RED, SKY, Entry, Picture, Sheet, View, circle, lines, polygon
from maxtotal.drawing.turning import animation
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import TILT
from maxtotal.reduction.gadgets.exhibits import Exhibit
from maxtotal.reduction.gadgets.port_tables import Sides
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import TAU

_OTHER = {"left": "right", "right": "left"}

NO_LOSS = 1e-3
"""Radians. Totals that are closer than this differ only by the margin."""


def _step_to_bad(exhibit: Exhibit) -> tuple[Sides, int, Sides] | None:
    """A good state, the port to change, and the forbidden state with a smaller total that this gives."""
    totals = exhibit.table.totals
    for good in exhibit.good:
        for port in reversed(range(len(good))):
            bad = (*good[:port], _OTHER[good[port]], *good[port + 1 :])
            if bad not in exhibit.good and totals[bad] < totals[good] - NO_LOSS:
                return good, port, bad
    return None


def _square(sheet: Sheet, anchor: complex, lower_side: complex, colour: str) -> None:
    corners = (anchor + lower_side * corner for corner in (0, 1, 1 - 1j, -1j))
    sheet.path(polygon(corners), fill=colour, fill_opacity=0.4, stroke=INK, stroke_width=0.5, class_="square")


def _contact(sheet: Sheet, at: complex, radius: float) -> None:
    sheet.stroke(circle(at, radius), RED, 1.5, class_="contact")


def _legend(sheet: Sheet) -> list[Entry]:
    return [
        ("shown", lambda at: _square(sheet, at - 4 + 4j, 8, SKY)),
        ("in conflict", lambda at: _square(sheet, at - 4 + 4j, 8, RED)),
        ("contact", lambda at: _contact(sheet, at, 4)),
    ]


def bad_case(exhibit: Exhibit, look: Look) -> Picture | None:
    """The gadget keeps the ranges of a good state, while one port's next label takes the other side."""
    found = _step_to_bad(exhibit)
    if found is None:
        return None
    good, port, bad = found
    table = exhibit.table
    scene = Scene(table.instance, table.labelings[good], None)
    pairs = meeting_pairs(table.instance.labels).tolist()
    outer = exhibit.size + port
    inner = next(first for first, second in pairs if second == outer)
    # The two touch when their diagonals are at right angles to their link.
    heading = cmath.phase(scene.anchors(0)[outer] - scene.anchors(0)[inner])
    angle = heading + (TAU / 4 if bad[port] == "left" else -TAU / 4) - TAU / 8

    page = Page(f"{exhibit.title}: a bad case", look)
    sheet = page.sheet
    anchors = scene.anchors(math.radians(TILT))
    low, high = bounds(anchors, 1.5)
    extent = high - low
    scale = min(page.inner / extent.real, 0.9 * page.width / extent.imag)
    view = View.fitting(low, high, (page.width - scale * extent.real) / 2, PADDING, scale)
    points = view(anchors).tolist()
    lower_side = cmath.rect(scale, math.radians(TILT) - angle)

    sheet.stroke(lines((points[one], points[other]) for one, other in pairs), GREY, 0.6, class_="link")
    for label in {*np.flatnonzero(scene.active(angle)).tolist(), outer}:
        _square(sheet, points[label], lower_side, RED if label in (inner, outer) else SKY)
    sheet.dots(points, INK, min(5, scale / 4))
    diagonal = lower_side * (1 - 1j)
    _contact(sheet, (points[inner] + points[outer] + diagonal) / 2, max(5, scale / 5))

    top = sheet.legend(_legend(sheet), PADDING, view(low).imag, page.inner, FONT)
    lost = in_pi(table.totals[good] - table.totals[bad], NO_LOSS)
    text = f"{exhibit.title}, with one port on the wrong side. Two neighbours are then shown on the same side of "
    return page.finish(top, text + f"their link, and touch at this angle. Giving way costs the gadget {lost}.")


def turning(exhibit: Exhibit, look: Look) -> Picture:
    """The gadget in its first state, as an animation."""
    first_state, *_ = exhibit.states.values()
    labeling = exhibit.table.labelings[first_state]
    scene = Scene(exhibit.table.instance, labeling, None)
    picture = animation(scene, np.arange(len(labeling)), look.width or CENTIMETRES)
    return replace(picture, title=f"{exhibit.title}, turning")
