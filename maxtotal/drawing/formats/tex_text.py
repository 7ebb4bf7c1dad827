"""Users' text as TeX that prints it and does nothing else. It is ASCII, and needs no package."""

from __future__ import annotations

import re
import unicodedata

LETTER_MACRO = r'\providecommand\maxtotalletter[1]{\ifdefined\Umathcode\char"#1\relax\else[U+#1]\fi}%'
"""For a letter that pdfTeX lacks. XeTeX and LuaTeX know it, and pdfTeX prints its number, unless an author says how."""


def _in_t1(tex: str) -> str:
    """For what LaTeX has only in the font encoding T1, which a document need not have chosen."""
    return rf"{{\fontencoding{{T1}}\selectfont{tex}}}"


_COMMANDS = {
    "\\": "textbackslash", "^": "textasciicircum", "~": "textasciitilde", "<": "textless", ">": "textgreater",
    "|": "textbar", "ß": "ss", "ẞ": "SS", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l",
    "Ł": "L", "ı": "i", "ĳ": "ij", "Ĳ": "IJ", "‘": "textquoteleft", "ʻ": "textquoteleft", "’": "textquoteright",
    "ʼ": "textquoteright", "“": "textquotedblleft", "”": "textquotedblright", "–": "textendash", "‒": "textendash",
    "—": "textemdash", "…": "dots", "¡": "textexclamdown", "¿": "textquestiondown", "·": "textperiodcentered",
    "°": "textdegree", "ª": "textordfeminine", "º": "textordmasculine", "§": "S", "£": "pounds", "€": "texteuro",
    "©": "textcopyright", "®": "textregistered", "×": "texttimes", "±": "textpm", "½": "textonehalf",
    "¼": "textonequarter", "¾": "textthreequarters", "²": "texttwosuperior", "³": "textthreesuperior",
    "•": "textbullet", "†": "dag", "№": "textnumero", "´": "textasciiacute", "µ": "textmu",
}  # fmt: skip

_T1_COMMANDS = {
    "þ": "th", "Þ": "TH", "ð": "dh", "Ð": "DH", "đ": "dj", "Đ": "DJ", "ŋ": "ng", "Ŋ": "NG", "„": "quotedblbase",
    "‚": "quotesinglbase", "«": "guillemotleft", "»": "guillemotright", "‹": "guilsinglleft", "›": "guilsinglright",
}  # fmt: skip

_SPELLED = {
    **{letter: f"\\{letter}" for letter in "#$%&_{}"},
    **{letter: f"{{{letter}}}" for letter in "`'-"},  # two of these in a row would join into one sign
    **{letter: f"\\{command}{{}}" for letter, command in _COMMANDS.items()},
    **{letter: _in_t1(f"\\{command}") for letter, command in _T1_COMMANDS.items()},
    **dict.fromkeys("\u2010\u2011", "{-}"),
    '"': r"{\ttfamily\char34}",
    "\u00ad": "",  # a soft hyphen
}

_MARKS_ABOVE = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": ".",
    "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v",
}  # fmt: skip
_MARKS_BELOW = {"\u0323": "d", "\u0326": "textcommabelow", "\u0327": "c", "\u0328": "k", "\u0331": "b"}
_OGONEK = "\u0328"

_WITH_MARKS = re.compile(".[\u0300-\u036f]*", re.DOTALL)

_MATHEMATICS = re.compile(r"([-−]?[\d.,]*\d?π(?:/\d+)?|√2|\b[xyCD]\d+\b|\bK\b|−)")


def _stacked(command: str, tex: str, is_capital: bool) -> str:
    """A second accent above a first. TeX's own accents sit on bare letters only."""
    height = "1" if is_capital else ".45"
    return rf"{{\leavevmode\ooalign{{{tex}\cr\hidewidth\raise{height}ex\hbox{{\{command}{{}}}}\hidewidth\cr}}}}"


def _accented(letter: str) -> str | None:
    """A Latin letter with its marks, if LaTeX has them all."""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    above = [_MARKS_ABOVE[mark] for mark in marks if mark in _MARKS_ABOVE]
    below = [_MARKS_BELOW[mark] for mark in marks if mark in _MARKS_BELOW]
    is_latin = (base.isascii() and base.isalpha()) or base in "æÆøØ"
    if not is_latin or len(above) + len(below) < len(marks) or len(above) > 2:
        return None
    tex = f"\\{_COMMANDS[base]}" if base in _COMMANDS else base
    if above:
        dotless = f"\\{base}" if base in "ij" else tex
        tex = f"\\{above[0]}{{{dotless}}}"
    if len(above) == 2:
        tex = _stacked(above[1], tex, base.isupper())
    for command in below:
        tex = f"\\{command}{{{tex}}}"
    return _in_t1(tex) if _OGONEK in marks else tex


def _spelled(letter: str) -> str | None:
    """One letter with its marks, or None if pdfLaTeX lacks it."""
    if letter in _SPELLED:
        return _SPELLED[letter]
    if letter.isascii() and letter.isprintable():
        return letter
    return _accented(letter)


def _letters(text: str) -> list[str]:
    return _WITH_MARKS.findall(unicodedata.normalize("NFC", " ".join(text.split())))


def lacking(text: str) -> list[str]:
    """The letters of the text that pdfLaTeX will print as their numbers."""
    return [letter for letter in _letters(text) if _spelled(letter) is None]


def _by_number(letter: str) -> str:
    return "".join(f"\\maxtotalletter{{{ord(part):04X}}}" for part in letter)


def plain(text: str) -> str:
    """
    >>> print(plain("Brașov & Sète"))
    Bra\\textcommabelow{s}ov \\& S\\`{e}te
    """
    pieces = []
    for letter in _letters(text):
        tex = _spelled(letter)
        pieces.append(_by_number(letter) if tex is None else tex)
    return "".join(pieces)


def _formula(text: str) -> str:
    text = re.sub(r"^([xyCD])(\d+)$", r"\1_{\2}", text)
    for sign, tex in ((",", "{,}"), ("−", "-"), ("π", r"\pi"), ("√2", r"\sqrt{2}")):
        text = text.replace(sign, tex)
    return f"${text}$"


def with_mathematics(text: str) -> str:
    """For our own captions, in which angles and the names of variables and clauses are set as formulas."""
    words = []
    for word in text.split():
        parts = _MATHEMATICS.split(word)  # text and formulas take turns
        words.append("".join(_formula(part) if place % 2 else plain(part) for place, part in enumerate(parts)))
    return " ".join(words)
