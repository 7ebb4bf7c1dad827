"""Bytes and JSON. A number is the rational that its digits spell, and never passes through floating point."""

from __future__ import annotations

import bz2
import gzip
import io
import json
import lzma
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Any

from flint import fmpq

from .conditions import require

MAX_BYTES = 4 << 30
"""The size of any one file, packed or not."""

ALWAYS_UNPACKED = 16 << 20
MAX_EXPANSION = 200
"""An archive may hold that many bytes, and this many more for each of its own. Maps shrink to about a tenth."""

MAX_NUMBER_LENGTH = 100
MAX_EXPONENT = 400
"""Exact arithmetic slows down with the size of its numbers. A double needs 24 characters and exponents up to 324."""

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}
_CHUNK = 1 << 20


def stored(path: Path) -> bytes:
    """One of a certificate's own files. They come from whoever makes the claim, so they get the least leeway."""
    require(path.is_file(), "the file is missing")
    require(path.stat().st_size <= MAX_BYTES, "the file is past the limit of {:,} bytes", MAX_BYTES)
    data = path.read_bytes()
    require(not data.startswith(tuple(_UNPACKERS)), "it is compressed, but a certificate is limited to plain text")
    return data


def unpacked(data: bytes) -> bytes:
    """The user's map or formula, out of one layer of gzip, xz or bzip2 if it has one."""
    unpack = next((unpack for magic, unpack in _UNPACKERS.items() if data.startswith(magic)), None)
    if unpack is None:
        return data
    limit = min(MAX_BYTES, ALWAYS_UNPACKED + MAX_EXPANSION * len(data))
    content = io.BytesIO()
    with unpack(io.BytesIO(data)) as stream:
        while chunk := stream.read(_CHUNK):
            content.write(chunk)
            require(content.tell() <= limit, "it unpacks to more than the limit of {:,} bytes for its size", limit)
    return content.getvalue()


def _short(digits: str) -> str:
    require(len(digits) <= MAX_NUMBER_LENGTH, "a number is past the limit of {} characters", MAX_NUMBER_LENGTH)
    return digits


@lru_cache(maxsize=4096)  # a gadget map repeats its small integers
def _integer(digits: str) -> int:
    return int(_short(digits))


@lru_cache(maxsize=64)  # a map repeats its 0.0 and 1.0 for every label
def rational(digits: str) -> fmpq:
    _, _, exponent = _short(digits).lower().partition("e")
    in_range = digits[-1].isdigit() and abs(int(exponent or 0)) <= MAX_EXPONENT  # NaN and Infinity end in a letter
    require(in_range, "the number {} is out of range", digits)
    return fmpq(*Decimal(digits).as_integer_ratio())


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    require(len(found) == len(pairs), "a key occurs twice, and readers of JSON differ on which one counts")
    return found


def document(data: bytes, kind: str, version: int) -> dict[str, Any]:
    """A JSON object of this format and version, with exact numbers."""
    found = json.loads(
        data,
        parse_int=_integer,
        parse_float=rational,
        parse_constant=rational,
        object_pairs_hook=_object,
    )
    is_of_kind = isinstance(found, dict) and found.get("format") == f"maxtotal-{kind}"
    has_version = is_of_kind and is_number(found.get("version")) and found["version"] == version
    require(has_version, "the format must be maxtotal-{}, version {}", kind, version)
    return dict(found)


def is_number(value: Any) -> bool:
    """JSON's true and false are none, although Python takes them for 1 and 0."""
    return type(value) in (int, fmpq)


def listed(value: Any, key: str) -> list[Any]:
    require(isinstance(value, list), '"{}" needs a list', key)
    return list(value)
