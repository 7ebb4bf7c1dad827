"""Text that reaches the user whatever the console can show, and whatever bytes a file's name holds."""

from __future__ import annotations

import codecs
import io
import sys
from typing import Any

import orjson

_SPELLED = {"π": "pi", "√": "sqrt ", "ε": "epsilon", "−": "-", "×": "x", "…": "...", "·": "*", "°": " deg", "±": "+-"}


def _escaped(letter: str) -> str:
    """Python keeps a byte of a file's name that is no text as a lone surrogate. It is shown as that byte."""
    return ascii(letter)[1:-1].replace("\\udc", "\\x")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_SPELLED.get(letter) or _escaped(letter) for letter in letters), error.end


codecs.register_error("maxtotal.spell", _spell)


def spell_what_is_missing() -> None:
    """Let both streams write "pi" where they have no π, and escapes for what has no spelling."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="maxtotal.spell")


def _encodable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _encodable(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_encodable, value))
    return value.encode(errors="maxtotal.spell").decode() if isinstance(value, str) else value


def as_json(data: dict[str, Any], option: int = 0) -> bytes:
    """One line of UTF-8, unless ``option`` indents it."""
    return orjson.dumps(_encodable(data), option=option | orjson.OPT_APPEND_NEWLINE)


def print_json(data: dict[str, Any]) -> None:
    sys.stdout.buffer.write(as_json(data))
    sys.stdout.buffer.flush()


def note(text: str) -> None:
    print(text, file=sys.stderr)
