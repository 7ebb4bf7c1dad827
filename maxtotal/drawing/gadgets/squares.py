"""A gadget's labels as the squares that they are: at the angle where a forbidden state collides, and turning."""

from __future__ import annotations

import cmath
import math
from dataclasses import replace

import numpy as np

from maxtotal.drawing.gadgets.picture import FONT, PADDING, Page
from maxtotal.drawing.look import Look
from maxtotal.drawing.scene import Scene, bounds
from maxtotal.drawing.sheet import GREY, INK, RED, SKY, Picture, View, arc, xy
from maxtotal.drawing.turning import animation
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import TILT
from maxtotal.reduction.gadgets.exhibits import Exhibit
from maxtotal.reduction.gadgets.port_tables import Sides
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import TAU

_OTHER = {"left": "right", "right": "left"}


def _step_to_bad(exhibit: Exhibit) -> tuple[Sides, int, Sides] | None:
    """A good state, the port to change, and the forbidden state with a smaller total that this gives."""
    totals = exhibit.table.totals
    for good in exhibit.good:
        for port in reversed(range(len(good))):
            bad = (*good[:port], _OTHER[good[port]], *good[port + 1 :])
            if bad not in exhibit.good and totals[bad] < totals[good] - 1e-3:
                return good, port, bad
    return None


def bad_case(exhibit: Exhibit, look: Look) -> Picture | None:
    """The gadget keeps the ranges of a good state, while one port's next label takes the other side."""
    if (found := _step_to_bad(exhibit)) is None:
        return None
    (good, port, bad), table = found, exhibit.table
    scene, pairs = Scene(table.instance, table.labelings[good], None), meeting_pairs(table.instance.labels).tolist()
    outer = exhibit.size + port
    inner = next(first for first, second in pairs if second == outer)
    heading = cmath.phase(scene.anchors(0)[outer] - scene.anchors(0)[inner])
    angle = heading + (TAU / 4 if bad[port] == "left" else -TAU / 4) - TAU / 8

    page, anchors = Page(f"{exhibit.title}: a bad case", look), scene.anchors(math.radians(TILT))
    low, high = bounds(anchors, 1.5)
    scale = min(page.inner / (high - low).real, 0.9 * page.width / (high - low).imag)
    view = View.fitting(low, high, (page.width - scale * (high - low).real) / 2, PADDING, scale)
    points, side, sheet = view(anchors).tolist(), cmath.rect(scale, math.radians(TILT) - angle), page.sheet

    def square(at: complex, edge: complex, colour: str) -> None:
        data = "M" + "L".join(xy(at + edge * corner) for corner in (0, 1, 1 - 1j, -1j)) + "z"
        sheet.path(data, fill=colour, fill_opacity=0.4, stroke=INK, stroke_width=0.5, class_="square")

    sheet.stroke("".join(f"M{xy(points[i])}L{xy(points[j])}" for i, j in pairs), GREY, 0.6, class_="link")
    for label in {*np.flatnonzero(scene.active(angle)).tolist(), outer}:
        square(points[label], side, RED if label in (inner, outer) else SKY)
    sheet.dots(points, INK, min(5, scale / 4))
    contact = (points[inner] + points[outer] + side * (1 - 1j)) / 2
    sheet.stroke(arc(contact, max(5, scale / 5), 0, TAU), RED, 1.5, class_="contact")
    entries = [
        ("shown", lambda at: square(at - 4 + 4j, 8, SKY)),
        ("in conflict", lambda at: square(at - 4 + 4j, 8, RED)),
        ("contact", lambda at: sheet.stroke(arc(at, 4, 0, TAU), RED, 1.5, class_="contact")),
    ]
    top = sheet.legend(entries, PADDING, view(low).imag, page.inner, FONT)
    lost = in_pi(table.totals[good] - table.totals[bad], 1e-3)
    text = f"{exhibit.title}, with one port on the wrong side. Two neighbours are then shown on the same side of "
    return page.finish(top, text + f"their link, and touch at this angle. Giving way costs the gadget {lost}.")


def turning(exhibit: Exhibit, look: Look) -> Picture:
    labeling = exhibit.table.labelings[next(iter(exhibit.states.values()))]
    scene, width = Scene(exhibit.table.instance, labeling, None), Page("", look).centimetres
    return replace(animation(scene, np.arange(len(labeling)), width), title=f"{exhibit.title}, turning")
