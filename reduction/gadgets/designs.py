"""A gadget as a file: anchors and ports in, and what it enforces out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import orjson

from maxtotal.reduction.gadgets.blocks import MARGIN, MAX_PRICE, step
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, Sides, port_table
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import parse_json
from maxtotal.solver.files.streams import Source, naming, read_bytes
from maxtotal.solver.geometry.neighbours import meeting_pairs, overlapping_at_zero

MAX_ANCHORS, MAX_PORTS, MAX_COORDINATE = 500, 8, 1e6

NEAR = 1.02
"""Labels that never touch, but are less than so many pitches apart, were probably meant to."""

_TIE = 1e-4
"""Radians within which two totals count as equal. That is room for anchors of six decimals."""


def letters(sides: Sides) -> str:
    return "".join(side[0] for side in sides)


@dataclass(frozen=True, eq=False)
class Design:
    """Anchors are in pitches. Each port adds half the ``price``, in degrees, if its side is right, and else pays it."""

    anchors: Sequence[complex]
    ports: Sequence[Port]
    price: float = 0.0
    margin: float = MARGIN

    @cached_property
    def table(self) -> PortTable:
        return port_table([(anchor.real, anchor.imag) for anchor in self.anchors], self.ports, margin=self.margin)

    @cached_property
    def losses(self) -> dict[Sides, float]:
        """What each state lacks of the best, with the price."""
        worth = {
            sides: total + math.radians(self.price / 2 * (sides.count("right") - sides.count("left")))
            for sides, total in self.table.totals.items()
        }
        best = max(worth.values())
        return {sides: 0.0 if best - total < _TIE else best - total for sides, total in worth.items()}

    @property
    def optimal(self) -> list[Sides]:
        return [sides for sides, lost in self.losses.items() if not lost]

    @property
    def gap(self) -> float | None:
        return min(filter(None, self.losses.values()), default=None)

    @property
    def relation(self) -> str:
        """The optimal states in words."""
        states, good = list(map(letters, self.losses)), set(map(letters, self.optimal))
        named = {
            "none: all states are equally good": lambda s: True,
            "all sides are equal": lambda s: len(set(s)) == 1,
            "the two sides differ" if len(self.ports) == 2 else "not all sides are equal": lambda s: len(set(s)) > 1,
            "exactly one side is r": lambda s: s.count("r") == 1,
            "exactly one side is l": lambda s: s.count("l") == 1,
            "an odd number of sides is r": lambda s: s.count("r") % 2 == 1,
            "an even number of sides is r": lambda s: s.count("r") % 2 == 0,
            "a crossover: ports 1 and 3 agree, and so do 2 and 4": lambda s: len(s) == 4 and s[:2] == s[2:],
        }
        for name, holds in named.items():
            if good == set(filter(holds, states)):
                return name
        if len(good) == len(states) - 1:
            return f"a clause: anything but {(set(states) - good).pop()}"
        return f"{'one of' if len(good) > 1 else 'only'} {', '.join(sorted(good))}"

    def better_price(self) -> Design | None:
        """The gadget at the price that makes the most states optimal, if those are more than now, but not all."""
        best: dict[int, float] = {}
        for sides, total in self.table.totals.items():
            best[sides.count("right")] = max(best.get(sides.count("right"), 0), total)
        ties = {round(math.degrees(best[a] - best[b]) / (b - a), 4) for a, b in combinations(best, 2)}
        found = [replace(self, price=price) for price in sorted(ties, key=abs) if abs(price) <= MAX_PRICE]
        for design in found:
            vars(design)["table"] = self.table
        better = (one for one in found if len(self.optimal) < len(one.optimal) < len(self.losses))
        return max(better, key=lambda one: len(one.optimal), default=None)

    def name(self, label: int) -> str:
        return f"anchor {label}" if label < len(self.anchors) else f"port {label - len(self.anchors) + 1}"

    def remarks(self) -> list[str]:
        """Overlaps at angle 0, near misses, and ports whose next label touches more than its own."""
        labels, size = self.table.instance.labels, len(self.anchors)
        pairs, name = meeting_pairs(labels), self.name
        found = [f"{name(i)} and {name(j)} overlap at angle 0" for i, j in overlapping_at_zero(labels, pairs).tolist()]
        meeting = set(map(tuple, pairs.tolist()))
        stray = sorted((i, j) for i, j in meeting if j >= size and i != self.ports[j - size].label)
        found += [f"{name(j)} also touches {name(i)}" for i, j in stray]
        points = np.array([*self.anchors, *(self.anchors[p.label] + p.length * step(p.direction) for p in self.ports)])
        apart = np.abs(points[:, None] - points)
        near = [(i, j) for i, j in np.argwhere(np.triu(apart < NEAR, 1)).tolist() if (i, j) not in meeting]
        return found + [f"{name(i)} and {name(j)} just miss: they are {apart[i, j]:.7g} pitches apart" for i, j in near]

    def to_json(self) -> bytes:
        document = {
            "anchors": [[round(anchor.real, 12), round(anchor.imag, 12)] for anchor in self.anchors],
            "ports": [[port.label, port.direction, *[port.length] * (port.length != 1)] for port in self.ports],
            **({"price": self.price} if self.price else {}),
        }
        return orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE)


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


def _chosen(document: Any, name: str | None) -> dict[str, Any]:
    """The file has one gadget, or several by their names."""
    if not isinstance(document, dict):
        raise InputError('a gadget is an object with "anchors" and "ports"')
    several = {key: one for key, one in document.items() if isinstance(one, dict) and "anchors" in one}
    if name is None and ("anchors" in document or not several):
        return document
    if name is None and len(several) == 1:
        return several.popitem()[1]
    if name not in several:
        raise InputError(f"--name must be one of its gadgets: {', '.join(list(several)[:30]) or 'none has a name'}")
    return several[name]


def read_design(source: Source, name: str | None = None, margin: float = MARGIN) -> Design:
    data = read_bytes(source)
    with naming(source):
        document = _chosen(parse_json(data), name)
        anchors = _rows(document, "anchors", "[x, y]", (2,), MAX_ANCHORS)
        ports = _rows(document, "ports", "[anchor, degrees] or [anchor, degrees, length]", (2, 3), MAX_PORTS)
        if not anchors:
            raise InputError('"anchors" is empty')
        for index, (label, _, *length) in enumerate(ports):
            if label not in range(len(anchors)):
                raise InputError(f"ports[{index}] leaves from anchor {label}, but they are 0 to {len(anchors) - 1}")
            if length and not 0 < length[0] <= 1:
                raise InputError(f"ports[{index}] must have a length above 0 and at most 1, not {length[0]}")
        if not _is_number(price := document.get("price", 0)):
            raise InputError('"price" must be a number of degrees')
    return Design([complex(*row) for row in anchors], [Port(int(row[0]), *row[1:]) for row in ports], price, margin)
