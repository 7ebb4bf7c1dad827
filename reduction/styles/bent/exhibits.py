"""The bent style's blocks that have a figure."""

from __future__ import annotations

from maxtotal.reduction.gadgets.blocks import Pin, step
from maxtotal.reduction.gadgets.designs import Design
from maxtotal.reduction.gadgets.exhibits import Exhibit, of_design
from maxtotal.reduction.gadgets.port_tables import Port
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.blocks import BentBlock


def exhibits() -> dict[str, Exhibit]:
    corner = BentBlock("wire", (0j, step(22.5), step(22.5) + step(67.5)), (Pin(0, 180), Pin(2, 90)), 540, ("lr", "rl"))
    titles = {
        corner: "Wire round a corner",
        blocks.TERMINAL: "Terminal",
        blocks.FAN: "Fan",
        blocks.OR2: "Clause of two",
        blocks.OR3: "Clause of three",
        blocks.ONE: "Exactly one of three",
        blocks.XOR: "XOR of three",
        blocks.CROSSOVER: "Crossover",
    }
    return {
        block.name: of_design(title, Design(block.anchors, [Port(*port) for port in block.ports], block.price))
        for block, title in titles.items()
    }
