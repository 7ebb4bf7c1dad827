"""TikZ, for ``\\input``. It needs no package but tikz, and no library."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

from maxtotal.drawing.formats.flat import leaves, points_per_unit, segments
from maxtotal.drawing.formats.tex_text import LETTER_MACRO, lacking, plain, with_mathematics
from maxtotal.drawing.sheet import Element, Picture

_SUBPATHS = 200
"""In one path. TeX's time and memory grow with the square of a path's length."""

_TEX_POINTS = 72.27 / 72
"""TeX's points in one of PostScript's."""

_SMALLEST_FONT = 5
"""Computer Modern comes in whole sizes from 5 pt."""

_NAME_FONT = 10
"""A name has to fit its label exactly, so it is set at this size and then scaled."""

_LEAST_SCALE = 0.01
"""Scales are written with three decimals, and none may come out as 0."""

_TEX_MEMORY = 2_500_000
"""Words that a picture may take. LaTeX with TikZ leaves about 3.1 million free, and the paper needs some."""

_WORDS = {"\\node[": 400, "\\path[": 200, ")": 8}
"""About how much of that memory a text, a path and a point take in TeX Live 2022."""

_SEGMENTS = {"move": "\n{}", "line": "--{}", "curve": "..controls{}and{}..{}", "close": "--cycle"}


def _colour(colour: str) -> str:
    return "maxtotal" + colour[1:] if colour.startswith("#") else colour


def _style(attributes: dict[str, Any], default: str) -> str:
    return "maxtotal " + attributes.get("class_", default).split()[0].replace("legend", "state").replace("-", " ")


def _xy(point: complex) -> str:
    return f"({point.real:.2f},{point.imag:.2f})"


def _paths(data: str, attributes: dict[str, Any], scale: float) -> Iterator[str]:
    options = []
    if "stroke" in attributes:
        options += [f"draw={_colour(attributes['stroke'])}", f"line width={attributes['stroke_width'] * scale:.2f}bp"]
    if (fill := attributes.get("fill", "black")) != "none":
        options += [f"fill={_colour(fill)}", f"fill opacity={attributes.get('fill_opacity', 1)}"]
    if dashes := attributes.get("stroke_dasharray"):
        options.append("dash pattern=on {:.2f}bp off {:.2f}bp".format(*(float(one) * scale for one in dashes.split())))
    if cap := attributes.get("stroke_linecap"):
        options.append(f"line cap={'rect' if cap == 'square' else cap}")
    whole = "".join(_SEGMENTS[kind].format(*map(_xy, points)) for kind, points in segments(data))
    subpaths = whole.split("\n")[1:]
    for first in range(0, len(subpaths), _SUBPATHS):
        some = "\n  ".join(subpaths[first : first + _SUBPATHS])
        yield f"\\path[{', '.join(options)}, {_style(attributes, 'line')}/.try] {some};"


def _font(points: int, attributes: dict[str, Any]) -> str:
    font = f"font=\\fontsize{{{points}}}{{{points}}}\\selectfont"
    return font + "\\bfseries\\boldmath" if "font_weight" in attributes else font


def _is_name(attributes: dict[str, Any]) -> bool:
    return attributes.get("class_") == "name"


def _node(text: str, at: tuple[float, float], attributes: dict[str, Any], scale: float) -> str:
    size = attributes["font_size"] * scale * _TEX_POINTS
    anchor = "base" if attributes.get("text_anchor") == "middle" else "base west"
    options = [f"anchor={anchor}", f"text={_colour(attributes['fill'])}"]
    if _is_name(attributes):
        options += [_font(_NAME_FONT, attributes), f"scale={max(size / _NAME_FONT, _LEAST_SCALE):.3f}"]
        words = plain(text)
    else:
        options.append(_font(max(_SMALLEST_FONT, round(size)), attributes))
        words = with_mathematics(text)
    return f"\\node[{', '.join(options)}, {_style(attributes, 'text')}/.try] at {_xy(complex(*at))} {{{words}}};"


def _warn_of_lacking_letters(elements: list[Element]) -> None:
    names = (one.arguments[0] for one in elements if _is_name(one.attributes))
    letters = sorted({letter for name in names for letter in lacking(name)})
    if letters:
        warnings.warn(
            f"pdfLaTeX lacks {len(letters):,} of the names' letters, such as {letters[0]!r}, and prints their numbers; "
            "LuaLaTeX and XeLaTeX take them from the document's font",
            stacklevel=2,
        )


def _warn_if_too_large(code: str) -> None:
    if sum(words * code.count(sign) for sign, words in _WORDS.items()) > _TEX_MEMORY:
        warnings.warn(
            'pdfLaTeX may stop with "TeX capacity exceeded" on a drawing this large; '
            "write a PDF instead, for \\includegraphics",
            stacklevel=2,
        )


def tikz(picture: Picture) -> str:
    scale = points_per_unit(picture)
    elements = list(leaves(picture.elements))
    colours = {one.attributes.get(key, "") for one in elements for key in ("fill", "stroke")}
    styles = {_style(one.attributes, "text" if one.kind == "text" else "line") for one in elements}
    lines = [
        r"% To restyle a part, define its style before this file: \tikzset{maxtotal state 0/.style={draw=red}}",
        f"% Styles: maxtotal picture, {', '.join(sorted(styles))}",
        LETTER_MACRO,
        f"\\begin{{tikzpicture}}[x={scale:.5f}bp, y=-{scale:.5f}bp, inner sep=0pt, maxtotal picture/.try]",
        *(f"\\definecolor{{{_colour(one)}}}{{HTML}}{{{one[1:].upper()}}}" for one in sorted(colours) if one[:1] == "#"),
        f"\\clip (0,0) rectangle ({picture.width},{picture.height});",
    ]
    for kind, arguments, attributes, _ in elements:
        if kind == "text":
            lines.append(_node(arguments[0], arguments[1], attributes, scale))
        else:
            lines += _paths(arguments[0], attributes, scale)
    code = "\n".join([*lines, "\\end{tikzpicture}%\n"])
    _warn_of_lacking_letters(elements)
    _warn_if_too_large(code)
    return code
