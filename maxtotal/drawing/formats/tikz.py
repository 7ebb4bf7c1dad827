"""TikZ, for ``\\input``. It needs no package but tikz, and no library."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from maxtotal.drawing.formats.flat import leaves, points_per_unit, segments
from maxtotal.drawing.sheet import Picture

_SUBPATHS = 200
"""In one path. TeX's time and memory grow with the square of a path's length."""

_SPELLED = {
    **{letter: f"\\{letter}" for letter in "#$%&_{}"},
    **{letter: f"\\{name}{{}}" for letter, name in zip("ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i".split(), strict=True)},  # noqa: SIM905
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"{\ttfamily\char34}", "`": "{`}", "'": "{'}", "-": "{-}",
}  # fmt: skip
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)

# XeTeX and LuaTeX know every letter. pdfTeX gets its number, which an author can map to something better.
_LETTER = r'\providecommand\maxtotalletter[1]{\ifdefined\Umathcode\char"#1\relax\else[U+#1]\fi}%'

_MATHEMATICS = re.compile(r"([-−]?[\d.,]*\d?π(?:/\d+)?|√2|\b[xyCD]\d+\b|\bK\b|−)")


def plain(text: str) -> str:
    """TeX that prints the text and does nothing else."""

    def spelled(letter: str) -> str:
        parts = unicodedata.normalize("NFD", letter)
        base, mark = parts[0], parts[1:]
        if letter in _SPELLED or " " <= letter <= "~":
            return _SPELLED.get(letter, letter)
        if base.isascii() and base.isalpha() and mark in _ACCENTS:
            return f"\\{_ACCENTS[mark]}{{{base}}}"
        return f"\\maxtotalletter{{{ord(letter):04X}}}"

    return "".join(map(spelled, unicodedata.normalize("NFC", " ".join(text.split()))))


def _with_mathematics(text: str) -> str:
    def formula(found: str) -> str:
        found = re.sub(r"^([xyCD])(\d+)$", r"\1_{\2}", found).replace(",", "{,}")
        return "$" + found.replace("−", "-").replace("π", r"\pi").replace("√2", r"\sqrt{2}") + "$"

    words = [_MATHEMATICS.split(word) for word in text.split()]
    return " ".join("".join(formula(part) if k % 2 else plain(part) for k, part in enumerate(word)) for word in words)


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
    forms = {"move": "\n{}", "line": "--{}", "curve": "..controls{}and{}..{}", "close": "--cycle"}
    subpaths = "".join(forms[kind].format(*map(_xy, points)) for kind, points in segments(data)).split("\n")[1:]
    for first in range(0, len(subpaths), _SUBPATHS):
        some = "\n  ".join(subpaths[first : first + _SUBPATHS])
        yield f"\\path[{', '.join(options)}, {_style(attributes, 'line')}/.try] {some};"


def _node(text: str, at: tuple[float, float], attributes: dict[str, Any], scale: float) -> str:
    size, bold = attributes["font_size"] * scale * 72.27 / 72, "font_weight" in attributes
    # Computer Modern comes in whole sizes from 5 pt. A name has to fit its label, so it is scaled.
    is_name = attributes.get("class_") == "name"
    points = 10 if is_name else max(5, round(size))
    font = f"\\fontsize{{{points}}}{{{points}}}\\selectfont" + "\\bfseries\\boldmath" * bold
    anchor = "base" if attributes.get("text_anchor") == "middle" else "base west"
    options = (
        f"anchor={anchor}, text={_colour(attributes['fill'])}, font={font}"
        + f", scale={max(size / 10, 0.01):.3f}" * is_name
    )
    words = plain(text) if is_name else _with_mathematics(text)
    return f"\\node[{options}, {_style(attributes, 'text')}/.try] at {_xy(complex(*at))} {{{words}}};"


def tikz(picture: Picture) -> str:
    scale, elements = points_per_unit(picture), list(leaves(picture.elements))
    colours = {one.attributes.get(key, "") for one in elements for key in ("fill", "stroke")}
    styles = {_style(one.attributes, "text" if one.kind == "text" else "line") for one in elements}
    lines = [
        r"% To restyle a part, define its style before this file: \tikzset{maxtotal state 0/.style={draw=red}}",
        f"% Styles: maxtotal picture, {', '.join(sorted(styles))}",
        _LETTER,
        f"\\begin{{tikzpicture}}[x={scale:.5f}bp, y=-{scale:.5f}bp, inner sep=0pt, maxtotal picture/.try]",
        *(f"\\definecolor{{{_colour(one)}}}{{HTML}}{{{one[1:].upper()}}}" for one in sorted(colours) if one[:1] == "#"),
        f"\\clip (0,0) rectangle ({picture.width},{picture.height});",
    ]
    for kind, arguments, attributes, _ in elements:
        if kind == "text":
            lines.append(_node(arguments[0], arguments[1], attributes, scale))
        else:
            lines += _paths(arguments[0], attributes, scale)
    return "\n".join([*lines, "\\end{tikzpicture}%\n"])
