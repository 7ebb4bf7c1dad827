"""PDF and PNG, through Matplotlib, which brings its own font."""

from __future__ import annotations

import io
import warnings
from typing import Any

from matplotlib import rc_context, rcParamsDefault
from matplotlib.artist import Artist
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from maxtotal.drawing.formats.flat import leaves, points_per_unit, segments
from maxtotal.drawing.sheet import Element, Picture

DPI = 300
_MAX_PIXELS = 8000
"""On the longer side. A larger PNG gets fewer dots to the inch."""

_POINTS_PER_INCH = 72

_CODES = {"move": Path.MOVETO, "line": Path.LINETO, "curve": Path.CURVE4, "close": Path.CLOSEPOLY}
_SETTINGS = {"pdf.fonttype": 42, "path.simplify": False, "path.snap": False, "lines.scale_dashes": False}


def _patch(data: str, attributes: dict[str, Any], scale: float) -> PathPatch:
    steps = [(_CODES[kind], point) for kind, points in segments(data) for point in points or (0j,)]
    fill = attributes.get("fill", "black")
    dashes = attributes.get("stroke_dasharray")
    cap = attributes.get("stroke_linecap", "butt")
    return PathPatch(
        Path([(point.real, point.imag) for _, point in steps], [code for code, _ in steps]),
        facecolor=to_rgba(fill, attributes.get("fill_opacity", 1)),
        edgecolor=attributes.get("stroke", "none"),
        linewidth=attributes.get("stroke_width", 1) * scale,
        linestyle=(0, [float(length) * scale for length in dashes.split()]) if dashes else "solid",
        capstyle="projecting" if cap == "square" else cap,
    )


def _text(text: str, at: tuple[float, float], attributes: dict[str, Any], scale: float) -> Text:
    return Text(
        *at,
        " ".join(text.split()),
        color=attributes["fill"],
        horizontalalignment="center" if attributes.get("text_anchor") == "middle" else "left",
        fontsize=attributes["font_size"] * scale,
        fontweight=attributes.get("font_weight", "normal"),
        parse_math=False,
    )


def _artist(element: Element, scale: float) -> Artist:
    if element.kind == "text":
        text, at = element.arguments
        return _text(text, at, element.attributes, scale)
    (data,) = element.arguments
    return _patch(data, element.attributes, scale)


def printed(picture: Picture, kind: str) -> bytes:
    file = io.BytesIO()
    scale = points_per_unit(picture)
    inches = scale / _POINTS_PER_INCH
    size = picture.width * scale / _POINTS_PER_INCH, picture.height * scale / _POINTS_PER_INCH
    # The user's own Matplotlib settings, such as text through TeX, must not reach the picture.
    settings: Any = {**{key: value for key, value in rcParamsDefault.items() if key != "backend"}, **_SETTINGS}
    with rc_context(settings), warnings.catch_warnings(record=True) as missing:
        warnings.simplefilter("always")
        figure = Figure(size)
        onto_page = Affine2D().translate(0, -picture.height).scale(inches, -inches) + figure.dpi_scale_trans
        for element in leaves(picture.elements):
            artist = _artist(element, scale)
            artist.set(transform=onto_page, zorder=0)
            figure.add_artist(artist)
        metadata = {"CreationDate": None, "Title": picture.title} if kind == "pdf" else {}
        figure.savefig(file, format=kind, dpi=min(DPI, _MAX_PIXELS / max(size)), metadata=metadata)
    if any("Glyph" in str(warning.message) for warning in missing):
        warnings.warn("the font lacks some letters of the names; SVG leaves the font to its reader", stacklevel=2)
    return file.getvalue()
