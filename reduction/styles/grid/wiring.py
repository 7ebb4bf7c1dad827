"""Lay blocks end to end. Along any path, the side on which labels are active alternates from label to label."""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.gadgets.blocks import Points, step
from maxtotal.reduction.styles.grid.blocks import (
    APEX,
    LEFT_BRANCH,
    RIGHT_BRANCH,
    SHORTEST_LINK,
    TERMINAL,
    TURN,
    Block,
    chain,
    oriented,
)
from maxtotal.solver.model import Ints

Links = tuple[float, ...]

INVERTER = [SHORTEST_LINK] * 4

OUTSIDE = -1
"""The label of a tip that leads into a wiring."""

ROUNDING = 1e-9
"""Pitches within which a length counts as a whole number."""

_EXCESS_DIGITS = 12
"""Runs that differ by rounding alone get the same links."""


class Tip(NamedTuple):
    """The open end of a wire: its last label, and whether that is active on the left when the variable is true."""

    at: complex
    heading: float
    label: int
    left: bool


class Piece(NamedTuple):
    """Copies of a block, ``stride`` apart. The first is in state ``phase`` when the variable is true."""

    block: Block
    origin: complex
    stride: complex
    copies: int
    phase: int


@lru_cache(maxsize=1 << 14)
def run_links(whole: int, less: float, odd: bool | None, inverters: bool, at_apex: bool = False) -> Links | None:
    """The links of a straight run of length ``whole - less``, an odd or even number if asked. None if it is too short.

    Short links take up the excess. They stay clear of both ends, where they would change the next block's ranges,
    unless the run starts ``at_apex`` of a T-turn: then they come first.
    With ``inverters``, parity is set by the paper's inverter alone; otherwise the short links share that work.
    """
    skipped = math.floor(less + ROUNDING)
    count = whole - skipped
    excess = max(0.0, round(less - skipped, _EXCESS_DIGITS))  # by which so many full links would be too long
    inner: list[float] = []  # from the first short link to the last
    if odd is not None and count % 2 != odd:
        count += 1
        if inverters:
            inner = [*INVERTER, 1.0] if excess else INVERTER
        else:
            excess += 1
    if excess:
        short = math.ceil(excess / (1 - SHORTEST_LINK))
        inner = inner + [1 - excess / short] * short
    full = count - len(inner)
    ends_to_keep_clear = 2 if inner and not at_apex else 1
    if full < ends_to_keep_clear:
        return None
    before = 0 if at_apex else full // 2
    return (*[1.0] * before, *inner, *[1.0] * (full - before))


class Wiring:
    """The pieces laid so far, in the labels' order. ``entry`` is the label that the `OUTSIDE` tip joins."""

    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self.size = 0
        self.entry: int | None = None
        self._joints: list[tuple[int, int]] = []

    def place(self, block: Block, origin: complex, phase: int = 0, copies: int = 1, stride: complex = 0j) -> int:
        """Add a piece, and return its first label."""
        self.pieces.append(Piece(block, origin, stride, copies, phase))
        first = self.size
        self.size += copies * len(block.anchors)
        return first

    def join(self, tip: Tip, label: int) -> None:
        if tip.label == OUTSIDE:
            self.entry = label
        else:
            self._joints.append((tip.label, label))

    def attach(self, tip: Tip, block: Block, entry: int = 0) -> list[Tip]:
        """Put the block's pin ``entry`` one pitch ahead of the tip. Returns a tip for each of its pins."""
        block = oriented(block, (tip.heading + 180 - block.pins[entry].direction) % 360)
        pin = block.pins[entry]
        origin = tip.at + step(tip.heading) - block.anchors[pin.label]
        # Neighbours take opposite sides. They face each other, so each sees its own on the same hand.
        phase = int(block.leans_left(pin, 0) != tip.left)
        first = self.place(block, origin, phase)
        self.join(tip, first + pin.label)
        return [
            Tip(origin + block.anchors[pin.label], pin.direction, first + pin.label, block.leans_left(pin, phase))
            for pin in block.pins
        ]

    def start(self, at: complex, left: bool = False) -> Tip:
        """A terminal whose open end is ``at`` and points right."""
        return self.attach(Tip(at + 1, 180, OUTSIDE, left), TERMINAL)[0]

    def end(self, tip: Tip) -> None:
        self.attach(tip, TERMINAL)

    def run(self, tip: Tip, links: Links) -> Tip:
        """A label after each link but the last, which leads to the next block."""
        ahead = step(tip.heading)
        for (behind, link), equal in groupby(pairwise(links)):
            copies = sum(1 for _ in equal)
            origin = tip.at + behind * ahead
            block = oriented(chain(behind, link), tip.heading)
            self.join(tip, self.place(block, origin, int(tip.left), copies, link * ahead))
            left = tip.left if copies % 2 == 0 else not tip.left
            tip = Tip(origin + (copies - 1) * link * ahead, tip.heading, self.size - 1, left)
        return tip

    def bend(self, tip: Tip, way: int, backwards: bool = False) -> Tip:
        """30° to the left (1) or right (-1), by a turn whose spare branch ends in a terminal.

        The turn is entered at its apex or, ``backwards``, at a branch.
        """
        used, spare = (LEFT_BRANCH, RIGHT_BRANCH) if (way > 0) != backwards else (RIGHT_BRANCH, LEFT_BRANCH)
        entry, onward = (used, APEX) if backwards else (APEX, used)
        tips = self.attach(tip, TURN, entry)
        self.end(tips[spare])
        return tips[onward]

    def geometry(self) -> tuple[Points, Ints]:
        """Every anchor, and every pair of labels that is meant to touch."""
        anchors = [np.empty(0, complex)]
        links = list(self._joints)
        first = 0
        for block, origin, stride, copies, _ in self.pieces:
            anchors.append((origin + stride * np.arange(copies)[:, None] + block.anchors).ravel())
            links += [(first + i, first + j) for i, j in block.links]
            links += pairwise(range(first, first + copies))
            first += len(anchors[-1])
        return np.concatenate(anchors), np.array(links, np.int64).reshape(-1, 2)
