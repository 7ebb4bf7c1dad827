"""A gadget as its designer gives it, by anchors, ports and prices; and what it then enforces."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import orjson

from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import MARGIN, MAX_PRICE, step
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, Sides, port_table
from maxtotal.solver.geometry.neighbours import meeting_pairs, overlapping_at_zero

NEAR = 1.02
"""Labels that never touch, but are less than so many pitches apart, were probably meant to."""

_TIE = 1e-4
"""Radians within which two totals count as equal. That is room for anchors of six decimals."""

_RELATIONS: dict[str, Callable[[str], bool]] = {
    "none: all states are equally good": lambda state: True,
    "all sides are equal": lambda state: len(set(state)) == 1,
    "the two sides differ": lambda state: state in ("lr", "rl"),
    "not all sides are equal": lambda state: len(set(state)) > 1,
    "exactly one side is r": lambda state: state.count("r") == 1,
    "exactly one side is l": lambda state: state.count("l") == 1,
    "an odd number of sides is r": lambda state: state.count("r") % 2 == 1,
    "an even number of sides is r": lambda state: state.count("r") % 2 == 0,
    "a crossover: ports 1 and 3 agree, and so do 2 and 4": lambda state: len(state) == 4 and state[:2] == state[2:],
}
"""The relations that have a name, each with the test for its states. The first that fits is reported."""


def letters(sides: Sides) -> str:
    return "".join(side[0] for side in sides)


@dataclass(frozen=True, eq=False)
class Design:
    """Anchors are in pitches. The ``price``, in degrees, is one for all ports or one for each.

    A port gains half its price if its side is right, and else pays it.
    """

    anchors: Sequence[complex]
    ports: Sequence[Port]
    price: float | Sequence[float] = 0.0
    margin: float = MARGIN

    @property
    def prices(self) -> list[float]:
        return list(self.price) if isinstance(self.price, Sequence) else [self.price] * len(self.ports)

    @property
    def price_remark(self) -> str:
        """A sentence for a caption, or nothing if there are no prices."""
        if not any(self.prices):
            return ""
        shown = [in_pi(math.radians(price)) for price in self.prices]
        if len(set(shown)) == 1:
            return f" Its links have a price of {shown[0]}."
        return f" Its ports have the prices {', '.join(shown)}."

    def _reward(self, sides: Sides) -> float:
        gained = (price if side == "right" else -price for side, price in zip(sides, self.prices, strict=True))
        return math.radians(sum(gained) / 2)

    @cached_property
    def table(self) -> PortTable:
        return port_table([(anchor.real, anchor.imag) for anchor in self.anchors], self.ports, margin=self.margin)

    @cached_property
    def losses(self) -> dict[Sides, float]:
        """What each state lacks of the best, with the price."""
        worth = {sides: total + self._reward(sides) for sides, total in self.table.totals.items()}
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
        states = list(map(letters, self.losses))
        good = set(map(letters, self.optimal))
        for name, holds in _RELATIONS.items():
            if good == set(filter(holds, states)):
                return name
        if len(good) == len(states) - 1:
            return f"a clause: anything but {(set(states) - good).pop()}"
        return f"{'one of' if len(good) > 1 else 'only'} {', '.join(sorted(good))}"

    def better_price(self) -> Design | None:
        """The gadget at the one price that makes the most states optimal, if those are more than now, but not all."""
        best: dict[int, float] = {}  # by the number of right sides, which is all that one price tells apart
        for sides, total in self.table.totals.items():
            rights = sides.count("right")
            best[rights] = max(best.get(rights, 0), total)
        # At these prices, the best states of two such numbers are worth the same.
        ties = {round(math.degrees(best[a] - best[b]) / (b - a), 4) for a, b in combinations(best, 2)}
        repriced = [replace(self, price=price) for price in sorted(ties, key=abs) if abs(price) <= MAX_PRICE]
        for design in repriced:
            vars(design)["table"] = self.table  # prices do not change it
        better = (one for one in repriced if len(self.optimal) < len(one.optimal) < len(self.losses))
        return max(better, key=lambda one: len(one.optimal), default=None)

    def name(self, label: int) -> str:
        return f"anchor {label}" if label < len(self.anchors) else f"port {label - len(self.anchors) + 1}"

    def _near_misses(self, meeting: set[tuple[int, int]]) -> list[str]:
        outside = [self.anchors[port.label] + port.length * step(port.direction) for port in self.ports]
        points = np.array([*self.anchors, *outside])
        apart = np.abs(points[:, None] - points)
        near = [(i, j) for i, j in np.argwhere(np.triu(apart < NEAR, 1)).tolist() if (i, j) not in meeting]
        return [
            f"{self.name(i)} and {self.name(j)} just miss: they are {apart[i, j]:.7g} pitches apart" for i, j in near
        ]

    def _stray_contacts(self, meeting: set[tuple[int, int]]) -> list[str]:
        size = len(self.anchors)
        stray = sorted((i, j) for i, j in meeting if j >= size and i != self.ports[j - size].label)
        return [f"{self.name(j)} also touches {self.name(i)}" for i, j in stray]

    def remarks(self) -> list[str]:
        """Overlaps at angle 0, ports whose next label touches more than its own, and near misses."""
        labels = self.table.instance.labels
        pairs = meeting_pairs(labels)
        overlapping = overlapping_at_zero(labels, pairs).tolist()
        overlaps = [f"{self.name(i)} and {self.name(j)} overlap at angle 0" for i, j in overlapping]
        meeting = {(i, j) for i, j in pairs.tolist()}
        return overlaps + self._stray_contacts(meeting) + self._near_misses(meeting)

    def to_json(self) -> bytes:
        document: dict[str, Any] = {
            "anchors": [[round(anchor.real, 12), round(anchor.imag, 12)] for anchor in self.anchors],
            "ports": [_port_row(port) for port in self.ports],
        }
        if isinstance(self.price, Sequence):
            document["prices"] = self.prices
        elif self.price:
            document["price"] = self.price
        return orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE)


def _port_row(port: Port) -> list[float]:
    return [port.label, port.direction] if port.length == 1 else [port.label, port.direction, port.length]
