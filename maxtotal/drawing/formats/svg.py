"""SVG. This is the only module that knows svgwrite."""

from __future__ import annotations

from typing import Any

import svgwrite

from maxtotal.drawing.sheet import Element, Picture

_FONT = "DejaVu Sans, Verdana, sans-serif"


def _add(document: Any, parent: Any, elements: list[Element]) -> None:
    for kind, arguments, attributes, children in elements:
        _add(document, parent.add(getattr(document, kind)(*arguments, **attributes)), children)


def svg(picture: Picture) -> str:
    document = svgwrite.Drawing(debug=False, font_family=_FONT)
    document.set_desc(title=picture.title)
    document.add(document.rect(size=("100%", "100%"), fill="white"))
    _add(document, document, picture.elements)
    document["viewBox"] = f"0 0 {picture.width} {picture.height}"
    if picture.centimetres:
        document["width"] = f"{picture.centimetres:g}cm"
        document["height"] = f"{picture.centimetres * picture.height / picture.width:.2f}cm"
    else:
        document["width"] = picture.width
        document["height"] = picture.height
    return str(document.tostring()) + "\n"
