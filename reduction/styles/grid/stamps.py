"""Millions of labels from a few wirings: each distinct gadget is laid once, and copied with NumPy."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.reduction.styles.grid.blocks import Block
from maxtotal.reduction.styles.grid.wiring import OUTSIDE, Tip, Wiring
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import expand


class _Stamp(NamedTuple):
    """A gadget that is laid from the origin, and its open ends."""

    number: int
    wiring: Wiring
    tips: tuple[Tip, ...]


class _Use(NamedTuple):
    stamp: int
    first_label: int
    part: int
    origin: complex


class Stamps:
    """Gadgets in the order of their labels. New ones belong to ``part``."""

    def __init__(self) -> None:
        self.size = 0
        self.part = 0
        self._stamps: dict[Hashable, _Stamp] = {}
        self._uses: list[_Use] = []
        self._joints: list[tuple[int, int]] = []

    def lay(self, tip: Tip, gadget: Callable[..., Any], *arguments: Hashable) -> list[Tip]:
        """Copy what ``gadget(wiring, tip, *arguments)`` lays, and return its tips. ``wiring.entry`` joins ``tip``."""
        name = gadget, tip.heading, tip.left, arguments
        if name not in self._stamps:
            wiring = Wiring()
            laid = gadget(wiring, Tip(0j, tip.heading, OUTSIDE, tip.left), *arguments)
            ends = (laid,) if isinstance(laid, Tip) else tuple(laid or ())
            self._stamps[name] = _Stamp(len(self._stamps), wiring, ends)
        number, wiring, ends = self._stamps[name]
        first = self.size
        self._uses.append(_Use(number, first, self.part, tip.at))
        self.size += wiring.size
        if tip.label != OUTSIDE and wiring.entry is not None:
            self.join(tip, first + wiring.entry)
        # A run of one link has no label, and ends at the tip where it began.
        return [
            Tip(tip.at + end.at, end.heading, tip.label if end.label == OUTSIDE else first + end.label, end.left)
            for end in ends
        ]

    def join(self, tip: Tip, label: int) -> None:
        self._joints.append((tip.label, label))

    def _copies(self, rows: list[Any], empty: Any) -> tuple[Ints, Any]:
        """Each stamp's rows, once for each use, and the use that each belongs to."""
        first = np.cumsum([0, *map(len, rows)])
        stamp = np.array([one.stamp for one in self._uses], np.int64)
        use, row = expand(first[stamp], first[stamp + 1])
        return use, np.concatenate([empty, *rows])[row]

    def geometry(self) -> tuple[Points, Ints]:
        """Every anchor, and every pair of labels that is meant to touch."""
        shapes = [stamp.wiring.geometry() for stamp in self._stamps.values()]
        use, anchors = self._copies([anchors for anchors, _ in shapes], np.empty(0, complex))
        anchors += np.array([one.origin for one in self._uses], complex)[use]
        use, links = self._copies([links for _, links in shapes], np.empty((0, 2), np.int64))
        links += np.array([one.first_label for one in self._uses], np.int64)[use, None]
        return anchors, np.concatenate([links, np.array(self._joints, np.int64).reshape(-1, 2)])

    def inventory(self) -> tuple[list[Block], Ints]:
        """The distinct blocks, and a row ``block, copies, phase, part`` for each piece."""
        numbers: dict[Block, int] = {}
        rows = []
        for stamp in self._stamps.values():
            own = [
                (numbers.setdefault(piece.block, len(numbers)), piece.copies, piece.phase)
                for piece in stamp.wiring.pieces
            ]
            rows.append(np.array(own, np.int64).reshape(-1, 3))
        use, pieces = self._copies(rows, np.empty((0, 3), np.int64))
        part = np.array([one.part for one in self._uses], np.int64)[use]
        return list(numbers), np.column_stack([pieces, part])
