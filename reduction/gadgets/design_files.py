"""Reading a user's gadget from a JSON file. Each error names the entry that is wrong."""

from __future__ import annotations

from typing import Any

import orjson

from maxtotal.reduction.gadgets.blocks import MARGIN, step
from maxtotal.reduction.gadgets.designs import Design
from maxtotal.reduction.gadgets.port_tables import Port
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import parse_json
from maxtotal.solver.files.streams import Source, naming, read_bytes

MAX_ANCHORS = 1000
"""A thin net of so many labels is tabulated in about a minute."""

MAX_PORTS = 8
"""Each port more doubles the states, and so the time."""

MAX_COORDINATE = 1e6
"""Further out, rounding would come near the margin by which neighbours touch."""

_NAMES_SHOWN = 30
"""Of a file's gadgets, in a message."""


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= MAX_COORDINATE


def _rows(document: dict[str, Any], key: str, form: str, widths: tuple[int, ...], most: int) -> list[list[Any]]:
    rows = document.get(key)
    if not isinstance(rows, list):
        raise InputError(f'"{key}" must be a list of {form}')
    if len(rows) > most:
        raise InputError(f'"{key}" has {len(rows):,} entries, past the limit of {most}')
    for index, row in enumerate(rows):
        if not isinstance(row, list) or len(row) not in widths or not all(map(_is_number, row)):
            shown = orjson.dumps(row).decode()[:40]
            raise InputError(f"{key}[{index}] must be {form}, with numbers of at most {MAX_COORDINATE:g}; not {shown}")
    return rows


def _is_gadget(entry: Any) -> bool:
    return isinstance(entry, dict) and ("anchors" in entry or "cells" in entry)


def _chosen(document: Any, name: str | None) -> dict[str, Any]:
    """The file has one gadget, or several by their names."""
    if not isinstance(document, dict):
        raise InputError('a gadget is an object with "anchors" and "ports"')
    several = {key: entry for key, entry in document.items() if _is_gadget(entry)}
    if name is None and (_is_gadget(document) or not several):
        return document
    if name is None and len(several) == 1:
        return several.popitem()[1]
    if name not in several:
        names = ", ".join(list(several)[:_NAMES_SHOWN]) or "none has a name"
        raise InputError(f"--name must be one of its gadgets: {names}")
    return several[name]


def _anchors(document: dict[str, Any]) -> list[complex]:
    """They are given in pitches, or else as cells of the triangular lattice."""
    if "cells" in document and "anchors" not in document:
        key = "cells"
        anchors = [a + b * step(60) for a, b in _rows(document, key, "[a, b]", (2,), MAX_ANCHORS)]
    else:
        key = "anchors"
        anchors = [complex(x, y) for x, y in _rows(document, key, "[x, y]", (2,), MAX_ANCHORS)]
    if not anchors:
        raise InputError(f'"{key}" is empty')
    return anchors


def _ports(document: dict[str, Any], anchor_count: int) -> list[Port]:
    rows = _rows(document, "ports", "[anchor, degrees] or [anchor, degrees, length]", (2, 3), MAX_PORTS)
    for index, (label, _, *length) in enumerate(rows):
        if label not in range(anchor_count):
            raise InputError(f"ports[{index}] leaves from anchor {label}, but they are 0 to {anchor_count - 1}")
        if length and not 0 < length[0] <= 1:
            raise InputError(f"ports[{index}] must have a length above 0 and at most 1, not {length[0]}")
    return [Port(int(label), *rest) for label, *rest in rows]


def _price(document: dict[str, Any], port_count: int) -> float | list[float]:
    if "prices" not in document:
        price: float = document.get("price", 0)
        if not _is_number(price):
            raise InputError('"price" must be a number of degrees; "prices" takes one for each port')
        return price
    if "price" in document:
        raise InputError('give "price" for all ports or "prices" for each, but not both')
    prices = document["prices"]
    if not isinstance(prices, list) or len(prices) != port_count or not all(map(_is_number, prices)):
        raise InputError(f'"prices" must be a list with a number of degrees for each of the {port_count} ports')
    return prices


def read_design(source: Source, name: str | None = None, margin: float = MARGIN) -> Design:
    data = read_bytes(source)
    with naming(source):
        document = _chosen(parse_json(data), name)
        anchors = _anchors(document)
        ports = _ports(document, len(anchors))
        return Design(anchors, ports, _price(document, len(ports)), margin)
