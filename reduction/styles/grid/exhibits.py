"""The grid's gadgets that have a figure."""

from __future__ import annotations

from itertools import product

from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.gadgets.designs import Design
from maxtotal.reduction.gadgets.exhibits import CROWDED, Exhibit
from maxtotal.reduction.gadgets.port_tables import Port
from maxtotal.reduction.styles.grid import blocks, single_gadgets
from maxtotal.reduction.styles.grid.blocks import LEFT
from maxtotal.reduction.styles.grid.lemmas import literals, signal
from maxtotal.reduction.styles.grid.single_gadgets import SingleGadget
from maxtotal.reduction.styles.grid.styles import Style
from maxtotal.reduction.styles.grid.wiring import INVERTER


def _design(gadget: SingleGadget) -> Design:
    return Design(gadget.anchors, [Port(*pin) for pin in gadget.pins])


def _inventory(gadget: SingleGadget) -> str:
    """The ranges of each kind of block, for a gadget too large to have them written in."""
    lengths: dict[str, dict[str, None]] = {}
    for piece in gadget.wiring.pieces:
        shown = (in_pi(arc.radians(MARGIN)[1]) for arc in piece.block.states[0])
        lengths.setdefault(piece.block.name, {}).update(dict.fromkeys(shown))
    return " Ranges: " + "; ".join(f"{name} {', '.join(shown)}" for name, shown in lengths.items()) + "."


def _carrier(title: str, gadget: SingleGadget) -> Exhibit:
    design = _design(gadget)
    states = {"true": signal(gadget, True), "false": signal(gadget, False)}
    remark = f"Total {in_pi(design.table.best, 1e-3)}."
    if gadget.wiring.size >= CROWDED:
        remark += _inventory(gadget)
    return Exhibit(title, design.table, states, list(states.values()), remark, design=design)


def _clause() -> Exhibit:
    gadget = single_gadgets.clause(3, below=False)
    design = _design(gadget)
    inputs = {literals(gadget, values): values for values in product((False, True), repeat=3)}
    middle_true = literals(gadget, (False, True, False))
    all_false = literals(gadget, (False, False, False))
    states = {"middle pipe true": middle_true, "all false": all_false}
    good = [sides for sides in inputs if sides != all_false]
    true, false = (in_pi(design.table.labelings[sides].ranges[0, 1]) for sides in states.values())
    remark = f"The inner label has {true} if a pipe is true, and {false} if none is."
    outer = [pin.label for pin in gadget.pins]
    return Exhibit("Clause", design.table, states, good, remark, ("left", "middle", "right"), outer, design, inputs)


def exhibits(style: Style) -> dict[str, Exhibit]:
    gadgets = {
        "chain": ("Inner chain", single_gadgets.run((1.0,) * 5)),
        "terminal": ("Terminal after a chain label", single_gadgets.single(blocks.TERMINAL, lead=1)),
        "inverter": ("Inverter", single_gadgets.run((1.0, *INVERTER, 1.0))),
        "turn": ("Turn", single_gadgets.single(blocks.TURN, lead=1)),
        "literal-reader": ("Literal reader", single_gadgets.reader(style, 1)),
        "variable": ("Variable with two readers", single_gadgets.variable(style, (1, -1), spacing=2)),
        "pipe": ("Left pipe that inverts its value", single_gadgets.pipe(style, LEFT, 1, (True, False))),
    }
    return {name: _carrier(*gadget) for name, gadget in gadgets.items()} | {"clause": _clause()}
