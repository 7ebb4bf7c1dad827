"""The files. A number is the rational that its digits spell, and never passes through floating point."""

from __future__ import annotations

import bz2
import gzip
import json
import lzma
import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

from flint import fmpq

from .conditions import require, well_formed

Point = tuple[fmpq, fmpq]
Clause = tuple[int, ...]

_UNPACKERS: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"\xfd7zXZ": lzma.decompress,
    b"BZh": bz2.decompress,
}


class Map(NamedTuple):
    """Unit squares, each anchored at its lower left corner. The threshold K and the gap are radians."""

    anchors: list[Point]
    threshold: fmpq
    gap: fmpq


def text_of(data: bytes) -> str:
    for magic, unpack in _UNPACKERS.items():
        if data.startswith(magic):
            data = unpack(data)
    return data.decode(json.detect_encoding(data), "replace")


@lru_cache(maxsize=64)
def rational(digits: str) -> fmpq:
    number = Decimal(digits)
    require(number.is_finite() and abs(number.adjusted()) < 400, "the number {} is out of range", digits[:30])
    return fmpq(*number.as_integer_ratio())


def document(data: bytes, kind: str, version: int) -> dict[str, Any]:
    """A JSON object of this format and version, with exact numbers."""
    found = json.loads(text_of(data), parse_float=rational, parse_constant=rational)
    expected = f"maxtotal-{kind}", version
    require((found["format"], found["version"]) == expected, "the format must be {}, version {}", *expected)
    return dict(found)


def integers(values: Any) -> list[int]:
    require(isinstance(values, list) and all(type(value) is int for value in values), "a list of integers is needed")
    return list(values)


def _number(value: Any) -> fmpq:
    require(type(value) in (int, fmpq), "{} is not a number", str(value)[:30])
    return fmpq(value)


def read_map(data: bytes) -> Map:
    with well_formed("the instance"):
        found, anchors = document(data, "instance", 1), []
        for label, (x, y, *sides) in enumerate(found["labels"]):
            require(sides == [0, 1, 0, 1], "label {} is no unit square anchored at its lower left corner", label)
            anchors.append((_number(x), _number(y)))
        return Map(anchors, _number(found["threshold"]), _number(found["gap"]))


def read_formula(data: bytes) -> list[Clause]:
    """DIMACS. A line with ``%`` ends it, and a lone 0 after the declared clauses is no empty clause."""
    clauses: list[Clause] = []
    literals: list[int] = []
    declared = None
    with well_formed("the formula"):
        for line in re.split(r"[\r\n]", text_of(data)):
            words = line.strip("\x1a\ufeff").lower().split()
            if words and words[0][0] == "%":
                break
            if words and words[0] == "p":
                declared = int(words[3])
                continue
            for word in words if words and words[0][0] != "c" else ():
                if word == "c":
                    break
                if int(word):
                    literals.append(int(word))
                elif literals or declared is None or len(clauses) < declared:
                    clauses.append(tuple(literals))
                    literals = []
    clauses += [tuple(literals)] * bool(literals)
    require(not literals or len(clauses) >= (declared or 0), "the formula is cut off")
    return clauses
