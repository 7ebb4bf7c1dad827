"""The formula's own picture: bars for variables and clauses, and a leg for each literal."""

from __future__ import annotations

import numpy as np

from maxtotal.drawing.frame import Frame
from maxtotal.drawing.overview import name_gadgets
from maxtotal.drawing.scene import ROLE_COLOURS, Scene
from maxtotal.drawing.sheet import BLUE, GREY, INK, ORANGE, Picture, Sheet, View, text_width, xy
from maxtotal.reduction.gadgets.parts import ROLES
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.geometry.neighbours import meeting_pairs

_FONT = 12
_STEP = complex(26, 30)
_MAX_SIDE = 4000
_MAX_NAMED = 3000
_NEGATED = {"stroke_dasharray": "4 3"}


def _block_diagram(scene: Scene, centimetres: float | None) -> Picture:
    """The bent style has no bars: its wires as lines, and a dot for each block."""
    frame = Frame(scene, np.arange(len(scene.instance)), scene.tilt, centimetres)
    sheet, links = frame.sheet, frame.points[meeting_pairs(scene.instance.labels)].tolist()
    sheet.stroke("".join(f"M{xy(a)}L{xy(b)}" for a, b in links), GREY, min(1.2, frame.unit / 3), class_="wires")
    sizes = np.bincount(scene.part)
    centres = (np.bincount(scene.part, frame.points.real) + 1j * np.bincount(scene.part, frame.points.imag)) / sizes
    roles = [role for role in scene.roles if role != "pipe"]
    for role in roles:
        assert scene.gadgets
        sheet.dots(
            centres[scene.gadgets.part_columns[:, 0] == ROLES.index(role)].tolist(), ROLE_COLOURS[role], 2 * frame.unit
        )
    name_gadgets(frame)
    return frame.finish(
        [], [(role, lambda at, c=ROLE_COLOURS[role]: sheet.dots([at], c, frame.font)) for role in roles]
    )


def diagram(scene: Scene, centimetres: float | None) -> Picture:
    """Only the order of legs and rows is kept, so that the picture is smaller than the instance."""
    gadgets = scene.gadgets or gadget_map_of(scene.instance)
    if (layout := gadgets.layout) is None:
        return _block_diagram(scene, centimetres)
    count = len(layout.variables)
    values = gadgets.values(scene.labeling) if scene.labeling else None
    legs = layout.legs()
    column, row = (np.unique(axis, return_inverse=True)[1] for axis in (layout.x, layout.y))
    x, y = column * _STEP.real + 70, row * _STEP.imag
    size = complex(x.max(initial=0) + 70, y.max(initial=0) + 40)
    shrink = min(1, _MAX_SIDE / max(size.real, size.imag))
    view = View(complex(0, size.imag - 20) * shrink, shrink)
    sheet, width = Sheet("The formula as bars and legs"), max(size.real * shrink, 320)
    area = (0, 0, width, size.imag * shrink)

    ends = view(x[:, None] + 1j * y[layout.ends])
    for negated, style in ((False, {}), (True, _NEGATED)):
        lines = "".join(f"M{xy(a)}L{xy(b)}" for a, b in ends[(layout.literal < 0) == negated].tolist())
        sheet.stroke(lines, INK, max(0.3, 1.2 * shrink), class_="negative" if negated else "positive", **style)
    bars = [
        (view(complex(x[m[0]] - 5, y[n])), view(complex(x[m[-1]] + 5, y[n]))) if m else (view(complex(20, y[n])),) * 2
        for n, m in enumerate(legs)
    ]
    for some, colour, thickness in ((bars[:count], BLUE, 8), (bars[count:], ORANGE, 4)):
        sheet.stroke(
            "".join(f"M{xy(a)}L{xy(b)}" for a, b in some), colour, max(0.6, thickness * shrink), stroke_linecap="square"
        )
    for node, (left, right) in enumerate(bars if len(bars) <= _MAX_NAMED and shrink > 0.5 else []):
        text = gadgets.variable_name(int(layout.variables[node])) if node < count else gadgets.clause_name(node - count)
        if values and node < count:
            text += f"={'T' if values[layout.variables[node]] else 'F'}"
        middle, beside = (left + right) / 2, text_width(text, _FONT) / 2 + 8
        sheet.caption(
            text,
            [middle] * (abs(right - left) > 3 * beside) + [middle - 13j, middle + 13j, left - beside, right + beside],
            _FONT,
            area,
        )

    def line(colour: str, thickness: float, **style: str) -> object:
        return lambda at: sheet.stroke(f"M{xy(at - 10)}h20", colour, thickness, **style)

    entries = [
        ("variable", line(BLUE, 8)),
        ("clause", line(ORANGE, 4)),
        ("positive", line(INK, 1.2)),
        ("negated", line(INK, 1.2, **_NEGATED)),
    ]
    return sheet.finish(width, sheet.legend(entries, 8, area[3], width - 16, _FONT) + 8)
