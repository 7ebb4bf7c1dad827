"""From a picture to a file's content."""

from __future__ import annotations

import importlib
import os
import sys
from contextlib import suppress
from dataclasses import replace

from maxtotal.drawing.formats.svg import svg
from maxtotal.drawing.formats.tikz import tikz
from maxtotal.drawing.look import Look
from maxtotal.drawing.sheet import BLUE, GREEN, ORANGE, PURPLE, RED, SKY, Element, Picture

_GREYS = {RED: 0x00, BLUE: 0x20, GREEN: 0x50, ORANGE: 0x78, PURPLE: 0x98, SKY: 0xB8}
"""By their lightness alone, some of these would be the same grey."""


def _grey(colour: str) -> str:
    if not colour.startswith("#"):
        return colour
    red, green, blue = bytes.fromhex(colour[1:])
    luma = round(0.3 * red + 0.59 * green + 0.11 * blue)
    return "#" + 3 * f"{_GREYS.get(colour, luma):02x}"


def _in_grey(element: Element) -> Element:
    greys = {key: _grey(element.attributes[key]) for key in ("fill", "stroke") if key in element.attributes}
    return element._replace(attributes=element.attributes | greys, children=list(map(_in_grey, element.children)))


def _load_matplotlib() -> None:
    """Matplotlib does not load if MPLBACKEND names a back end that is not installed, though files need none.

    Jupyter sets that for every program that it starts. A back end that does exist stays chosen for the user's plots.
    """
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        matplotlib = importlib.import_module("matplotlib")
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend


def render(picture: Picture, look: Look) -> str | bytes:
    """Text for SVG and TikZ, and bytes for PDF and PNG."""
    if look.bare and picture.notes:
        first_note, top_of_notes = picture.notes
        picture = replace(picture, elements=picture.elements[:first_note], height=top_of_notes)
    if look.grey:
        picture = replace(picture, elements=list(map(_in_grey, picture.elements)))
    picture = replace(picture, centimetres=look.width or picture.centimetres)
    if look.format == "svg":
        return svg(picture)
    if look.format == "tex":
        return tikz(picture)
    _load_matplotlib()
    from maxtotal.drawing.formats.printed import printed  # Matplotlib takes long to load

    return printed(picture, look.format)
