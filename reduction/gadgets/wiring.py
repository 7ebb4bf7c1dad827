"""Lay blocks end to end. Along any path, the side on which labels are active alternates from label to label."""

from __future__ import annotations

import math
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...solver.arrays import expand, groups
from ...solver.model import Ints
from .blocks import SHORTEST_LINK, TERMINAL, TURN, Block, chain, oriented, step

INVERTER = [SHORTEST_LINK] * 4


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
    part: int


def run_links(whole: int, less: float, odd: bool | None, inverters: bool) -> list[float] | None:
    """The links of a straight run of length ``whole - less``, an odd or even number if asked. None if it is too short.

    Short links take up the excess. They stay clear of both ends, where they would change the next block's ranges.
    With ``inverters``, parity is set by the paper's inverter alone; otherwise the short links share that work.
    """
    count = whole - math.floor(less + 1e-9)
    excess = max(0.0, round(less - math.floor(less + 1e-9), 12))
    inner: list[float] = []
    if odd is not None and count % 2 != odd:
        count += 1
        if inverters:
            inner = [*INVERTER, 1.0] if excess else INVERTER
        else:
            excess += 1
    if excess:
        short = math.ceil(excess / (1 - SHORTEST_LINK))
        inner = inner + [1 - excess / short] * short
    spare = count - len(inner)
    if spare < (2 if inner else 1):
        return None
    return [1.0] * (spare // 2) + inner + [1.0] * (spare - spare // 2)


class Wiring:
    """The pieces laid so far. Labels are numbered in this order, and new pieces belong to ``part``."""

    def __init__(self) -> None:
        self.pieces: list[Piece] = []
        self.size = 0
        self.part = 0
        self._joints: list[tuple[int, int]] = []

    def place(self, block: Block, origin: complex, phase: int = 0, copies: int = 1, stride: complex = 0j) -> int:
        """Add a piece, and return its first label."""
        self.pieces.append(Piece(block, origin, stride, copies, phase, self.part))
        self.size += copies * len(block.anchors)
        return self.size - copies * len(block.anchors)

    def join(self, tip: Tip, label: int) -> None:
        if tip.label >= 0:
            self._joints.append((tip.label, label))

    def attach(self, tip: Tip, block: Block, entry: int = 0) -> list[Tip]:
        """Put the block's pin ``entry`` one pitch ahead of the tip. Returns a tip for each of its pins."""
        block = oriented(block, (tip.heading + 180 - block.pins[entry].direction) % 360)
        pin = block.pins[entry]
        origin = tip.at + step(tip.heading) - block.anchors[pin.label]
        phase = int(block.leans_left(pin, 0) != tip.left)
        first = self.place(block, origin, phase)
        self.join(tip, first + pin.label)
        return [
            Tip(origin + block.anchors[pin.label], pin.direction, first + pin.label, block.leans_left(pin, phase))
            for pin in block.pins
        ]

    def start(self, at: complex, heading: float = 0) -> Tip:
        """A terminal whose open end is ``at``. The next label is active on the left when the variable is true."""
        return self.attach(Tip(at + step(heading), (heading + 180) % 360, -1, False), TERMINAL)[0]

    def end(self, tip: Tip) -> None:
        self.attach(tip, TERMINAL)

    def run(self, tip: Tip, links: list[float]) -> Tip:
        """A label after each link but the last, which leads to the next block."""
        ahead = step(tip.heading)
        for (behind, link), equal in groupby(pairwise(links)):
            copies, origin = sum(1 for _ in equal), tip.at + behind * ahead
            first = self.place(oriented(chain(behind, link), tip.heading), origin, int(tip.left), copies, link * ahead)
            self.join(tip, first)
            tip = Tip(origin + (copies - 1) * link * ahead, tip.heading, self.size - 1, tip.left ^ bool(copies % 2))
        return tip

    def bend(self, tip: Tip, way: int, backwards: bool = False) -> Tip:
        """30° to the left (1) or right (-1), by a turn whose spare branch ends in a terminal."""
        branch = 1 if (way > 0) != backwards else 2
        tips = self.attach(tip, TURN, branch if backwards else 0)
        self.end(tips[3 - branch])
        return tips[0 if backwards else branch]

    def blocks(self) -> tuple[list[Block], Ints]:
        """The distinct blocks, and each piece's number among them."""
        numbers: dict[Block, int] = {}
        kinds = [numbers.setdefault(piece.block, len(numbers)) for piece in self.pieces]
        return list(numbers), np.array(kinds, np.int64)

    def stamp(self) -> tuple[NDArray[np.complex128], Ints]:
        """Every anchor, and every pair of labels that is meant to touch. Each block is stamped once, everywhere."""
        blocks, kind = self.blocks()
        origin, stride = (np.array([piece[column] for piece in self.pieces], complex) for column in (1, 2))
        copies = np.array([piece.copies for piece in self.pieces], np.int64)
        sizes = copies * np.array([len(block.anchors) for block in blocks], np.int64)[kind]
        first = np.cumsum(sizes) - sizes
        anchors = np.empty(self.size, complex)
        links = [np.array(self._joints, np.int64).reshape(-1, 2)]
        for block, pieces in zip(blocks, groups(kind, len(blocks)), strict=True):
            row, copy = expand(np.zeros_like(pieces), copies[pieces])
            piece = pieces[row]
            base = (first[piece] + copy * len(block.anchors))[:, None]
            anchors[base + np.arange(len(block.anchors))] = (origin[piece] + copy * stride[piece])[:, None] + block.anchors
            links += [base + link for link in block.links] + [base[copy > 0] + (-1, 0)]
        return anchors, np.concatenate(links)
