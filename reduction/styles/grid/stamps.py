"""Millions of labels from a few wirings: each distinct gadget is laid once, and copied with NumPy."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.reduction.styles.grid.blocks import Block
from maxtotal.reduction.styles.grid.wiring import Tip, Wiring
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import expand


class _Stamp(NamedTuple):
    number: int
    wiring: Wiring
    tips: tuple[Tip, ...]


class Stamps:
    """Gadgets in the order of their labels. New ones belong to ``part``."""

    def __init__(self) -> None:
        self.size = 0
        self.part = 0
        self._stamps: dict[Hashable, _Stamp] = {}
        self._uses: list[tuple[int, int, int]] = []
        self._origins: list[complex] = []
        self._joints: list[tuple[int, int]] = []

    def lay(self, tip: Tip, gadget: Callable[..., Any], *arguments: Hashable) -> list[Tip]:
        """Copy what ``gadget(wiring, tip, *arguments)`` lays, and return its tips. ``wiring.entry`` joins ``tip``."""
        name = gadget, tip.heading, tip.left, arguments
        if name not in self._stamps:
            wiring = Wiring()
            tips = gadget(wiring, Tip(0j, tip.heading, -1, tip.left), *arguments) or ()
            self._stamps[name] = _Stamp(len(self._stamps), wiring, (tips,) if isinstance(tips, Tip) else tuple(tips))
        number, wiring, tips = self._stamps[name]
        first = self.size
        self._uses.append((number, first, self.part))
        self._origins.append(tip.at)
        self.size += wiring.size
        if tip.label >= 0 and wiring.entry is not None:
            self.join(tip, first + wiring.entry)
        return [Tip(tip.at + at, heading, tip.label if k < 0 else first + k, left) for at, heading, k, left in tips]

    def join(self, tip: Tip, label: int) -> None:
        self._joints.append((tip.label, label))

    def _copies(self, rows: list[Any], empty: Any) -> tuple[Ints, Any]:
        """Each stamp's rows, once for each use, and the use that each belongs to."""
        first = np.cumsum([0, *map(len, rows)])
        stamp = np.array([use[0] for use in self._uses], np.int64)
        use, row = expand(first[stamp], first[stamp + 1])
        return use, np.concatenate([empty, *rows])[row]

    def geometry(self) -> tuple[Points, Ints]:
        """Every anchor, and every pair of labels that is meant to touch."""
        shapes = [stamp.wiring.geometry() for stamp in self._stamps.values()]
        use, anchors = self._copies([anchors for anchors, _ in shapes], np.empty(0, complex))
        anchors += np.array(self._origins, complex)[use]
        use, links = self._copies([links for _, links in shapes], np.empty((0, 2), np.int64))
        links += np.array([first for _, first, _ in self._uses], np.int64)[use, None]
        return anchors, np.concatenate([links, np.array(self._joints, np.int64).reshape(-1, 2)])

    def inventory(self) -> tuple[list[Block], Ints]:
        """The distinct blocks, and a row ``block, copies, phase, part`` for each piece."""
        numbers: dict[Block, int] = {}
        rows = [
            np.array(
                [(numbers.setdefault(p.block, len(numbers)), p.copies, p.phase) for p in stamp.wiring.pieces], np.int64
            )
            for stamp in self._stamps.values()
        ]
        use, pieces = self._copies([some.reshape(-1, 3) for some in rows], np.empty((0, 3), np.int64))
        return list(numbers), np.column_stack([pieces, np.array([part for _, _, part in self._uses], np.int64)[use]])
