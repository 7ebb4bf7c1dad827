"""The gadgets that have a figure, each with its table and the states to show."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction import single_gadgets
from maxtotal.reduction.construction.single_gadgets import SingleGadget
from maxtotal.reduction.gadgets import bent_blocks, blocks
from maxtotal.reduction.gadgets.bent_blocks import BentBlock
from maxtotal.reduction.gadgets.blocks import LEFT, MARGIN, Pin, step
from maxtotal.reduction.gadgets.designs import Design, letters
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, Sides
from maxtotal.reduction.gadgets.styles import style_named
from maxtotal.reduction.gadgets.wiring import INVERTER
from maxtotal.reduction.verification.lemmas import literals, signal


@dataclass(frozen=True, eq=False)
class Exhibit:
    """``states`` has one or two states of the ports by their names, and ``good`` all those that the gadget allows.

    ``measured`` are the labels whose ranges are written in, if not all or none. ``inputs`` names each state of a
    clause by the values of its literals.
    """

    title: str
    table: PortTable
    states: dict[str, Sides]
    good: Sequence[Sides]
    remark: str
    port_names: Sequence[str] = ()
    measured: Sequence[int] | None = None
    design: Design | None = None
    inputs: Mapping[Sides, tuple[bool, ...]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.table.instance) - len(self.good[0])


def of_table(title: str, table: PortTable, good: Sequence[Sides], remark: str = "") -> Exhibit:
    """Two good states or, if just one state is bad, a good one and that."""
    bad = [sides for sides in table.totals if sides not in good]
    shown = good[0], bad[0] if len(bad) == 1 else good[-1]
    states = {f"{letters(sides)}: {in_pi(table.totals[sides], 1e-3)}".lstrip(": "): sides for sides in shown}
    listed = ", ".join(map(letters, good[:8])) + " and more" * (len(good) > 8)
    text = f"Best in {'all states' if len(bad) < 2 else listed}" + (
        f" but {letters(bad[0])}." if len(bad) == 1 else "."
    )
    text += f"{remark} A letter is the side of a port's next label, looking out."
    return Exhibit(title, table, states, good, text, [str(port + 1) for port in range(len(good[0]))])


def of_design(title: str, design: Design) -> Exhibit:
    remark = f" Its links have a price of {in_pi(math.radians(design.price))}." * bool(design.price)
    return replace(of_table(title, design.table, design.optimal, remark), design=design)


def _design(gadget: SingleGadget) -> Design:
    return Design(gadget.wiring.geometry()[0].tolist(), [Port(*pin) for pin in gadget.pins])


def _inventory(gadget: SingleGadget) -> str:
    """The ranges of each kind of block, for a gadget too large to have them written in."""
    lengths: dict[str, dict[str, None]] = {}
    for piece in gadget.wiring.pieces:
        shown = (in_pi(arc.radians(MARGIN)[1]) for arc in piece.block.states[0])
        lengths.setdefault(piece.block.name, {}).update(dict.fromkeys(shown))
    return " Ranges: " + "; ".join(f"{name} {', '.join(shown)}" for name, shown in lengths.items()) + "."


def _carrier(title: str, gadget: SingleGadget, crowded: int) -> Exhibit:
    design, states = _design(gadget), {"true": signal(gadget, True), "false": signal(gadget, False)}
    remark = f"Total {in_pi(design.table.best, 1e-3)}." + _inventory(gadget) * (gadget.wiring.size >= crowded)
    return Exhibit(title, design.table, states, list(states.values()), remark, design=design)


def _clause() -> Exhibit:
    gadget = single_gadgets.clause(3, below=False)
    design, values = _design(gadget), [(a, b, c) for a in (False, True) for b in (False, True) for c in (False, True)]
    states = {"middle pipe true": literals(gadget, values[2]), "all false": literals(gadget, values[0])}
    true, false = (in_pi(design.table.labelings[sides].ranges[0, 1]) for sides in states.values())
    remark = f"The inner label has {true} if a pipe is true, and {false} if none is."
    inputs, outer = {literals(gadget, some): some for some in values}, [pin.label for pin in gadget.pins]
    names = ("left", "middle", "right")
    return Exhibit("Clause", design.table, states, list(inputs)[1:], remark, names, outer, design, inputs)


def _bent() -> dict[str, Exhibit]:
    corner = BentBlock("wire", (0j, step(22.5), step(22.5) + step(67.5)), (Pin(0, 180), Pin(2, 90)), 540, ("lr", "rl"))
    titles = {
        corner: "Wire round a corner",
        bent_blocks.TERMINAL: "Terminal",
        bent_blocks.FAN: "Fan",
        bent_blocks.OR2: "Clause of two",
        bent_blocks.OR3: "Clause of three",
        bent_blocks.ONE: "Exactly one of three",
        bent_blocks.XOR: "XOR of three",
        bent_blocks.CROSSOVER: "Crossover",
    }
    return {
        block.name: of_design(title, Design(block.anchors, [Port(*port) for port in block.ports], block.price))
        for block, title in titles.items()
    }


def exhibits(style: str, crowded: int) -> dict[str, Exhibit]:
    """A gadget of ``crowded`` labels or more has its ranges in the caption."""
    if style == bent_blocks.BENT:
        return _bent()
    chosen = style_named(style)
    gadgets = {
        "chain": ("Inner chain", single_gadgets.run((1.0,) * 5)),
        "terminal": ("Terminal after a chain label", single_gadgets.single(blocks.TERMINAL, lead=1)),
        "inverter": ("Inverter", single_gadgets.run((1.0, *INVERTER, 1.0))),
        "turn": ("Turn", single_gadgets.single(blocks.TURN, lead=1)),
        "literal-reader": ("Literal reader", single_gadgets.reader(chosen, 1)),
        "variable": ("Variable with two readers", single_gadgets.variable(chosen, (1, -1), spacing=2)),
        "pipe": ("Left pipe that inverts its value", single_gadgets.pipe(chosen, LEFT, 1, (True, False))),
    }
    return {name: _carrier(*gadget, crowded) for name, gadget in gadgets.items()} | {"clause": _clause()}
