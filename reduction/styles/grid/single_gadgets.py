"""Single gadgets, laid by the code that lays them in a reduction. The lemmas and the figures start from these."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from maxtotal.reduction.gadgets.blocks import Pin, step
from maxtotal.reduction.styles.grid.blocks import LEFT, MIDDLE, RIGHT, Block
from maxtotal.reduction.styles.grid.gadget_extents import approach, corner, fitting
from maxtotal.reduction.styles.grid.styles import PAPER, Style, literal_reader
from maxtotal.reduction.styles.grid.wiring import OUTSIDE, ROUNDING, Links, Tip, Wiring


@dataclass(frozen=True, eq=False)
class SingleGadget:
    """``leans[k]`` says whether pin k's label is on the left, looking out, when the signal is true."""

    wiring: Wiring
    pins: tuple[Pin, ...]
    leans: tuple[bool, ...]

    @classmethod
    def with_ends(cls, wiring: Wiring, tips: list[Tip]) -> SingleGadget:
        return cls(wiring, tuple(Pin(tip.label, tip.heading) for tip in tips), tuple(tip.left for tip in tips))

    @property
    def anchors(self) -> list[complex]:
        anchors, _ = self.wiring.geometry()
        return anchors.tolist()

    def claim(self, margin: float) -> float:
        """What the gadget adds to K."""
        return sum(piece.copies * piece.block.best(margin) for piece in self.wiring.pieces)


def _wired(lay: Callable[[Wiring, Tip], Iterable[Tip]], heading: float = 0) -> SingleGadget:
    """What is laid from a tip with this heading. Its pins are its entry, and then the tips that are returned."""
    wiring = Wiring()
    tips = list(lay(wiring, Tip(-step(heading), heading, OUTSIDE, False)))
    assert wiring.entry is not None
    entry = Tip(0j, (heading + 180) % 360, wiring.entry, False)
    return SingleGadget.with_ends(wiring, [entry, *tips])


def run(links: Links) -> SingleGadget:
    """The labels of a straight run, which begins and ends with a full link."""
    return _wired(lambda wiring, tip: [wiring.run(tip, links)])


def single(block: Block, lead: int = 0) -> SingleGadget:
    """A block, after ``lead`` chain labels."""
    return _wired(lambda wiring, tip: wiring.attach(wiring.run(tip, (1.0,) * (lead + 1)), block)[1:])


def _run(less: float, style: Style, inverted: bool) -> Links:
    """The shortest run of a pipe, as it comes or with its parity flipped. Longer ones only have more full links."""
    whole = math.ceil(less + style.arm + ROUNDING)
    while True:
        links = style.pipe_links(whole, less, None)
        if links and inverted:
            links = style.pipe_links(whole, less, len(links) % 2 == 0)
        if links:
            return links
        whole += 1


def reader(style: Style, way: int) -> SingleGadget:
    """The reader alone: in the paper's style, without the turns that make its pipe vertical."""
    if style is PAPER:
        return _wired(lambda wiring, tip: literal_reader(wiring, tip, way))
    return _wired(lambda wiring, tip: style.reader(wiring, tip, way, 1.0))


def pipe(style: Style, slot: int, rising: int, inverted: tuple[bool, bool]) -> SingleGadget:
    """A pipe to a clause above its middle variable, its vertical and its horizontal run ``inverted`` or not.

    One that starts with a short link comes with its reader.
    """
    leg = fitting(style, (rising, 1, rising)).legs[slot]
    upward = _run(leg.rise, style, inverted[0])
    across = _run(leg.span, style, inverted[1])
    with_reader = upward[0] < 1

    def lay(wiring: Wiring, tip: Tip) -> list[Tip]:
        tips = []
        if with_reader:
            through, tip = style.reader(wiring, tip, rising, upward[0])
            tips.append(through)
        tip = wiring.run(tip, upward)
        if leg.way:
            tip = corner(wiring, tip, style, leg, across[0])
            tip = wiring.run(tip, across)
            tip = approach(wiring, tip, leg, mirrored=False)
        return [*tips, tip]

    return _wired(lay, 0 if with_reader else 90 * rising % 360)


def pipes(style: Style) -> list[SingleGadget]:
    """A pipe for each slot and direction, with each of its runs in both parities."""
    ways = (MIDDLE, 1), (LEFT, 1), (LEFT, -1), (RIGHT, 1), (RIGHT, -1)
    return [pipe(style, *way, (inverted, inverted)) for way in ways for inverted in (False, True)]


def variable(style: Style, ways: Iterable[int], spacing: int = 1) -> SingleGadget:
    """A variable with a reader going up or down for each of ``ways``."""
    wiring = Wiring()
    tip = wiring.start(-1 + 0j)
    pipes = []
    for way in ways:
        tip, start = style.reader(wiring, wiring.run(tip, (1.0,) * spacing), way, 1.0)
        pipes.append(start)
    wiring.end(tip)
    return SingleGadget.with_ends(wiring, pipes)


def clause(legs: int, below: bool) -> SingleGadget:
    """A clause above the variables or ``below`` them. A pin leans as its pipe's last label does for a true literal."""
    wiring = Wiring()
    block = fitting(PAPER, (-1 if below else 1,) * legs).block
    wiring.place(block, 0j)
    return SingleGadget(wiring, block.pins, (not below,) * legs)
