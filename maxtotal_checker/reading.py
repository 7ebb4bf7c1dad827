"""The map and the formula: what the claim is about."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from flint import fmpq

from .conditions import reading, require
from .files import document, is_number, listed, unpacked

Point = tuple[fmpq, fmpq]
Clause = tuple[int, ...]

_UNIT_SQUARE = [0, 1, 0, 1]
"""The distances from the anchor to the left, right, bottom and top."""

_HEADER = re.compile(rb"p\s+cnf\s+\d{1,18}\s+(\d{1,18})", re.IGNORECASE)
_LITERAL = re.compile(rb"[+-]?\d{1,18}")
_CANONICAL_HEADER = re.compile(rb"p cnf (0|[1-9]\d{0,17}) (0|[1-9]\d{0,17})")
_CANONICAL_CLAUSE = re.compile(rb"(?:-?[1-9]\d{0,17} )*+0")
_END_OF_FILE = b"\x1a"
"""Ctrl-Z, with which old editors close a file."""


class Map(NamedTuple):
    """Unit squares, each anchored at its lower left corner. The threshold K and the gap are radians."""

    anchors: list[Point]
    threshold: fmpq
    gap: fmpq


class Stripped(NamedTuple):
    """A map whose file has neither threshold nor gap. Its labels may have been shuffled, too."""

    anchors: list[Point]


def _anchor(label: int, row: Any) -> Point:
    is_square = isinstance(row, list) and all(map(is_number, row)) and row[2:] == _UNIT_SQUARE
    require(is_square, "label {} is no unit square anchored at its lower left corner", label)
    return fmpq(row[0]), fmpq(row[1])


def read_map(data: bytes, name: str = "the instance") -> Map | Stripped:
    """An instance file. Its other keys, such as the gadget map, have no bearing on the claim."""
    with reading(name):
        found = document(unpacked(data), "instance", 1)
        anchors = [_anchor(label, row) for label, row in enumerate(listed(found.get("labels"), "labels"))]
        if "threshold" not in found and "gap" not in found:
            return Stripped(anchors)
        for key in ("threshold", "gap"):
            require(is_number(found.get(key)), '"{}" is not a number', key)
        return Map(anchors, fmpq(found["threshold"]), fmpq(found["gap"]))


def read_canonical_formula(data: bytes) -> tuple[int, list[Clause]]:
    """The variables and clauses of a certificate's own formula, which has one spelling, so that all programs agree.

    That is a true header and then a clause on each line, with single spaces and no comment.
    """
    header, _, body = data.partition(b"\n")
    lines = body.split(b"\n")[:-1]
    counts = _CANONICAL_HEADER.fullmatch(header)
    is_canonical = counts and data.endswith(b"\n") and all(map(_CANONICAL_CLAUSE.fullmatch, lines))
    require(is_canonical, "it is not canonical DIMACS: a header, then a clause on each line, each ended by a line feed")
    variables, count = map(int, header.split()[2:])
    clauses = [tuple(map(int, line.split()[:-1])) for line in lines]
    used = max((abs(literal) for clause in clauses for literal in clause), default=0)
    require(count == len(clauses) and used <= variables, "its header does not fit its clauses")
    return variables, clauses


def _encoding(data: bytes) -> str:
    """UTF-16 shows by its byte-order mark, or by a zero in every second byte."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if not any(data[1::2]):
        return "utf-16-le"
    if not any(data[0::2]):
        return "utf-16-be"
    return "utf-8-sig"


def _lines(data: bytes) -> list[bytes]:
    """The lines of a user's formula, in UTF-8 and without blanks at their ends."""
    text = data.decode(_encoding(data), "replace").encode()
    require(b"\0" not in text, "it has a zero byte, from which programs guess different encodings")
    text = text.strip().rstrip(_END_OF_FILE).rstrip()
    lines = [line.strip() for line in text.split(b"\n" if b"\n" in text else b"\r")]
    is_mixed = any(b"\r" in line for line in lines)
    require(not is_mixed, "its line ends are mixed, and programs differ on whether a lone CR ends a comment")
    return lines


def _statements(lines: list[bytes]) -> Iterator[list[bytes]]:
    """The words of each line that has any outside a comment. A comment is a line from c, or begins at the word c."""
    for line in lines:
        words = line.lower().split()
        if words and not words[0].startswith(b"c"):
            yield words[: words.index(b"c")] if b"c" in words else words


def _header_and_literals(lines: list[bytes]) -> tuple[int | None, list[int]]:
    """How many clauses the header declares, if there is one, and all the numbers after it."""
    declared = None
    numbers: list[int] = []
    statements = _statements(lines)
    for words in statements:
        if words[0].startswith(b"%"):  # SATLIB's files end in a line with % and a line with 0
            require(list(statements) in ([], [[b"0"]]), "it goes on after its line with %")
        elif words[0].startswith(b"p"):
            is_first = declared is None and not numbers
            is_header = is_first and _HEADER.fullmatch(b" ".join(words))
            require(is_header, "its header must be 'p cnf VARIABLES CLAUSES', once, on a line before the clauses")
            declared = int(words[3])
        else:
            require(all(map(_LITERAL.fullmatch, words)), "{!r} are not literals", b" ".join(words)[:40])
            numbers += map(int, words)
    return declared, numbers


def read_formula(data: bytes) -> list[Clause]:
    """A user's DIMACS file. It may be untidy, but whatever two programs could read as two formulas is rejected."""
    with reading("the formula"):
        declared, numbers = _header_and_literals(_lines(unpacked(data)))
        clauses: list[Clause] = []
        literals: list[int] = []
        for number in numbers:
            is_stray_zero = not literals and declared is not None and len(clauses) >= declared
            if number:
                literals.append(number)
            elif not is_stray_zero:
                clauses.append(tuple(literals))
                literals = []
        if declared is None:
            # Since 2022 WCNF has no header, and a clause begins with its weight.
            is_cnf = any(not clause or clause[0] < 0 for clause in clauses)
            require(is_cnf, "it needs the header 'p cnf VARIABLES CLAUSES', since it may be empty, or be WCNF")
        if literals:
            clauses.append(tuple(literals))
            require(len(clauses) >= (declared or 0), "it is cut off")
        return clauses
