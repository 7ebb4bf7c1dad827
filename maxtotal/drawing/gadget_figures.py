"""The figures that `maxtotal gadgets` writes."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from maxtotal.drawing.gadget_picture import (
    COLUMN,
    CROWDED,
    FONT,
    PADDING,
    GadgetPicture,
    conflict_band,
    conflicts,
    legend,
)
from maxtotal.drawing.scene import bounds
from maxtotal.drawing.svg import GREY, INK, SKY, Sheet, View, arc, xy
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction import single_gadgets
from maxtotal.reduction.construction.bent_gadgets import in_words
from maxtotal.reduction.construction.bent_gadgets import table_of as bent_table
from maxtotal.reduction.construction.single_gadgets import SingleGadget
from maxtotal.reduction.gadgets import bent_blocks, blocks
from maxtotal.reduction.gadgets.bent_blocks import BentBlock
from maxtotal.reduction.gadgets.blocks import LEFT, MARGIN, Pin, step
from maxtotal.reduction.gadgets.port_tables import PortTable, Sides
from maxtotal.reduction.gadgets.styles import style_named
from maxtotal.reduction.gadgets.wiring import INVERTER
from maxtotal.reduction.verification.lemmas import literals, signal, table_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import TAU

_WIDTH = COLUMN - 2 * PADDING
_CENTIMETRES = 8
_RINGS = "Rings are outer circles, drawn smaller."


def _finish(sheet: Sheet, top: float, text: str) -> str:
    return sheet.finish(COLUMN, sheet.paragraph(text, PADDING, top + 2, _WIDTH, FONT) + PADDING, _CENTIMETRES)


def _inventory(gadget: SingleGadget) -> str:
    """The ranges of each kind of block, for a gadget too large to have them written in."""
    lengths: dict[str, dict[str, None]] = {}
    for piece in gadget.wiring.pieces:
        shown = (in_pi(arc.radians(MARGIN)[1]) for arc in piece.block.states[0])
        lengths.setdefault(piece.block.name, {}).update(dict.fromkeys(shown))
    return "Ranges: " + "; ".join(f"{name} {', '.join(shown)}" for name, shown in lengths.items()) + "."


def _two_states(title: str, gadget: SingleGadget) -> str:
    table, size, sheet = table_of(gadget, MARGIN), gadget.wiring.size, Sheet(title)
    states = [table.labelings[signal(gadget, value)] for value in (True, False)]
    picture = GadgetPicture(sheet, table.instance, size, PADDING, PADDING, _WIDTH, 1.1 * COLUMN)
    picture.draw(states)
    text = f"{title}. Total {in_pi(table.best, 1e-3)}."
    if size < CROWDED:
        picture.write_lengths(states, range(size))
    else:
        text += f" {_inventory(gadget)} {_RINGS}"
    bands = any(piece.block.name in ("inverter", "shortened chain") for piece in gadget.wiring.pieces)
    return _finish(sheet, legend(sheet, ("true", "false"), picture.area[3] + PADDING, bands=bands), text)


def _write_inputs(picture: GadgetPicture, gadget: SingleGadget, texts: Sequence[str]) -> None:
    for port, (pin, text) in enumerate(zip(gadget.pins, texts, strict=True), gadget.wiring.size):
        picture.write_beside(port, text, pin.label)


def _clause() -> str:
    gadget, sheet = single_gadgets.clause(3, below=False), Sheet("Clause")
    table = table_of(gadget, MARGIN)
    states = [table.labelings[literals(gadget, values)] for values in ((False, True, False), (False, False, False))]
    picture = GadgetPicture(sheet, table.instance, gadget.wiring.size, PADDING, PADDING, _WIDTH, 1.1 * COLUMN)
    picture.draw(states)
    _write_inputs(picture, gadget, ("left", "middle", "right"))
    picture.write_lengths(states[:1], [pin.label for pin in gadget.pins])
    true, false = (in_pi(state.ranges[0, 1]) for state in states)
    text = f"Clause. The inner label has {true} if a pipe is true, and {false} if none is."
    return _finish(
        sheet, legend(sheet, ("middle pipe true", "all false"), picture.area[3] + PADDING), f"{text} {_RINGS}"
    )


def _clause_inputs() -> str:
    gadget, sheet = single_gadgets.clause(3, below=False), Sheet("The clause's eight inputs")
    table, top = table_of(gadget, MARGIN), float(PADDING)
    for number, values in enumerate(product((False, True), repeat=3)):
        left, sides = PADDING + number % 2 * _WIDTH / 2, literals(gadget, values)
        picture = GadgetPicture(sheet, table.instance, gadget.wiring.size, left + 4, top, _WIDTH / 2 - 8, COLUMN)
        picture.draw([table.labelings[sides]], marks=False)
        _write_inputs(picture, gadget, ["T" if value else "F" for value in values])
        lost = table.best - table.totals[sides]
        text = f"inner {in_pi(table.labelings[sides].ranges[0, 1])}, " + (
            f"loses {in_pi(lost)}" if lost > 1e-3 else "no loss"
        )
        sheet.text(text, complex(left + _WIDTH / 4, picture.area[3] + 0.8 * FONT), FONT, text_anchor="middle")
        top = picture.area[3] + 2.2 * FONT if number % 2 else top
    return _finish(
        sheet,
        legend(sheet, ("active range",), top, marks=False),
        f"The clause for all values of its three pipes. {_RINGS}",
    )


def _two_labels() -> str:
    labels, sheet = (
        np.array([[0, 0, 0, 1, 0, 1], [1.2, 0.3, 0, 1, 0, 1]], float),
        Sheet("Conflict ranges of two labels"),
    )
    anchors = labels[:, 0] + 1j * labels[:, 1]
    low, high = bounds(anchors, 1.55)
    view = View.fitting(low, high, PADDING, PADDING, _WIDTH / (high - low).real)
    points, radius = view(anchors).tolist(), math.sqrt(2) * view.scale
    for point in points:
        sheet.rect(
            (point.real, point.imag - view.scale, point.real + view.scale, point.imag),
            fill=SKY,
            fill_opacity=0.25,
            stroke=INK,
            stroke_width=0.8,
        )
        sheet.stroke(arc(point, radius, 0, TAU) + f"M{xy(point)}L{xy(point + cmath.rect(radius, -TAU / 8))}", GREY, 0.5)
    found = list(conflicts(labels))
    for label, hard, start, length in found:
        conflict_band(sheet, arc(points[label], radius, start + TAU / 8, length), hard, 4.5)
    sheet.dots(points, INK, 6)
    entries = [
        (name, lambda at, hard=hard: conflict_band(sheet, f"M{xy(at - 9)}h18", hard, 4.5))
        for hard, name in ((False, "soft conflict"), (True, "hard conflict"))
    ]
    top = sheet.legend(
        [*entries, ("anchor", lambda at: sheet.dots([at], INK, 6))], PADDING, view(low).imag, _WIDTH, FONT
    )
    text = f"Two unit squares conflict every π/2, for {in_pi(found[0][3])} each time."
    text += " Ranges are marked where the far corner passes."
    return _finish(sheet, top, text)


def table_figure(title: str, table: PortTable, states: Sequence[Sides], remark: str = "") -> str:
    """Any gadget in one or two states of its ports."""
    size, sheet = len(table.instance) - len(states[0]), Sheet(title)
    labelings = [table.labelings[sides] for sides in states]
    picture = GadgetPicture(sheet, table.instance, size, PADDING, PADDING, _WIDTH, 1.1 * COLUMN)
    picture.draw(labelings)
    for label, port in meeting_pairs(table.instance.labels).tolist():
        if label < size <= port:
            picture.write_beside(port, str(port - size + 1), label)
    if size < CROWDED:
        picture.write_lengths(labelings, range(size))
    names = [
        f"{''.join(side[0] for side in sides)}: {in_pi(table.totals[sides], 1e-3)}".lstrip(": ") for sides in states
    ]
    text = f"{title}. {remark} Ports are numbered; l or r is the side of the next label, looking out."
    return _finish(sheet, legend(sheet, names, picture.area[3] + PADDING), text + f" {_RINGS}" * (size >= CROWDED))


def _bent_figures() -> dict[str, str]:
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
    figures = {}
    for block, title in titles.items():
        bad = [sides for sides in block.states if sides not in block.good]
        remark = f"Best in all states but {bad[0]}." if len(bad) == 1 else f"Best in {', '.join(block.good)}."
        remark += f" Its links have a price of {in_pi(math.radians(block.price))}." * bool(block.price)
        states = [in_words(block.good[0]), in_words(bad[0] if len(bad) == 1 else block.good[-1])]
        figures[block.name] = table_figure(title, bent_table(block, MARGIN), states, remark)
    return figures


def gadget_figures(style: str = "paper") -> dict[str, str]:
    """An SVG document for each gadget, by name. Each is 8 cm wide."""
    if style == bent_blocks.BENT:
        return _bent_figures() | {"conflicts": _two_labels()}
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
    figures = {name: _two_states(*gadget) for name, gadget in gadgets.items()}
    return figures | {"clause": _clause(), "clause-inputs": _clause_inputs(), "conflicts": _two_labels()}
