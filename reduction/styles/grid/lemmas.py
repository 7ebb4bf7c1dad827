"""The gadget lemmas of Section 4, re-proved from the coordinates that the generator uses."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from maxtotal.reduction.gadgets.blocks import half_conflict
from maxtotal.reduction.gadgets.lemma import EQUAL, Lemma, best_enclosure, confirmed
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, Sides, port_table
from maxtotal.reduction.styles.grid import blocks, single_gadgets
from maxtotal.reduction.styles.grid.single_gadgets import SingleGadget
from maxtotal.reduction.styles.grid.styles import PAPER, Style
from maxtotal.reduction.styles.grid.wiring import INVERTER
from maxtotal.solver.errors import InputError
from maxtotal.solver.geometry.validity import check
from maxtotal.solver.model import TAU, Labeling


def table_of(gadget: SingleGadget, margin: float) -> PortTable:
    anchors = [(point.real, point.imag) for point in gadget.anchors]
    return port_table(anchors, [Port(*pin) for pin in gadget.pins], margin=margin)


def _sides(lefts: Iterator[bool]) -> Sides:
    return tuple("left" if left else "right" for left in lefts)


def signal(gadget: SingleGadget, value: bool) -> Sides:
    """The ports when the gadget carries a value: each leans the other way than its pin's label."""
    return _sides(lean != value for lean in gadget.leans)


def literals(gadget: SingleGadget, values: tuple[bool, ...]) -> Sides:
    """A clause's ports for the values of its literals."""
    return _sides(lean == value for lean, value in zip(gadget.leans, values, strict=True))


def _states_are_valid(gadget: SingleGadget, table: PortTable, margin: float) -> bool:
    """Whether the stored states, which `encode` copies, are free of conflicts."""
    pieces = gadget.wiring.pieces
    for flip in range(len(pieces[0].block.states)):
        ranges = [
            arc.radians(margin)
            for block, _, _, copies, phase in pieces
            for copy in range(copies)
            for arc in block.states[(phase + copy + flip) % len(block.states)]
        ]
        if not check(table.instance, Labeling(ranges + [(0, 0)] * len(gadget.pins))).valid:
            return False
    return True


def _carries(name: str, statement: str, cases: list[SingleGadget], margin: float, paper: float | None = None) -> Lemma:
    """Each case reaches its share of K for the two values, and loses the gap in every other state of its ports."""
    try:
        tables = [table_of(case, margin) for case in cases]
        enclosed = all(map(confirmed, tables))
    except InputError as error:
        return Lemma(name, f"{statement}; not shown, since {error}", False, paper, 0.0, None)
    costs = [table.best - table.next_best for table in tables if table.next_best is not None]
    holds = enclosed and all(cost > blocks.GAP - EQUAL for cost in costs)
    for case, table in zip(cases, tables, strict=True):
        holds &= set(table.optimal) == {signal(case, True), signal(case, False)}
        holds &= abs(table.best - case.claim(margin)) < EQUAL
        holds &= _states_are_valid(case, table, margin)
    if paper is not None:
        # The paper's labels meet at single angles. Ours lose half a contact at both ends of each range.
        contacts = 2 * cases[0].wiring.size * math.radians(half_conflict(1, margin))
        holds &= abs(tables[0].best + contacts - paper) < EQUAL
    cost = min(costs, default=None)
    return Lemma(name, statement, holds, paper, tables[0].best, cost, best_enclosure(tables[0]))


def _clause(legs: int, below: bool, margin: float) -> Lemma:
    case = single_gadgets.clause(legs, below)
    table = table_of(case, margin)
    claim = case.claim(margin)
    lost = {values: claim - table.totals[literals(case, values)] for values in product((False, True), repeat=legs)}
    holds = all(abs(loss - (0 if any(values) else blocks.GAP)) < EQUAL for values, loss in lost.items())
    # The paper gives 2π/3 for the inner label and 3π/4 for each outer one. The three terminals add 5π/2 each.
    paper = TAU / 3 + 3 * (3 * TAU / 8 + 5 * TAU / 4) if legs == 3 else None
    name = f"clause of {legs} {'below' if below else 'above'}"
    cases = f"{len(lost)} cases" if legs else "1 case"
    statement = f"loses just when all literals are false ({cases}; Lemma 8)"
    holds &= _states_are_valid(case, table, margin) and confirmed(table)
    return Lemma(name, statement, holds, paper, table.best, lost[(False,) * legs], best_enclosure(table))


def _style_lemmas(style: Style, margin: float) -> Iterator[Lemma]:
    readers = [single_gadgets.reader(style, way) for way in (1, -1)]
    yield _carries(f"{style.name} reader", "copies its value to a pipe, above or below", readers, margin)
    variable = single_gadgets.variable(style, (1, -1, 1))
    yield _carries(f"{style.name} variable", "gives all its pipes one value", [variable], margin)
    pipes = single_gadgets.pipes(style)
    yield _carries(f"{style.name} pipes", "carry a value to each slot, in either parity", pipes, margin)


def _inverter(margin: float) -> Lemma:
    inverter = single_gadgets.run((1.0, *INVERTER, 1.0))
    plain = single_gadgets.run((1.0,) * 5)
    lemma = _carries("inverter", "flips the value of the four labels that it replaces", [inverter], margin)
    same_span = abs(inverter.anchors[-1] - plain.anchors[-1]) < EQUAL
    flips = inverter.leans[1] != plain.leans[1]
    return replace(lemma, holds=lemma.holds and same_span and flips)


def lemmas(styles: list[Style], margin: float) -> list[Lemma]:
    chains = [single_gadgets.run((1.0,) * links) for links in (2, 3, 4, 5)]
    turns = [single_gadgets.single(blocks.TURN, lead=1), single_gadgets.single(blocks.TURN)]
    found = [
        _carries("inner chain", "alternates, π for each label (Lemma 6)", chains, margin, paper=math.pi),
        _carries("terminal", "accepts both values", [single_gadgets.single(blocks.TERMINAL)], margin),
        _inverter(margin),
        _carries("turn", "has two optimal states (Lemma 7)", turns, margin, paper=21 * math.pi / 6),
    ]
    if any(style is not PAPER for style in styles):
        found.append(_carries("T-turn", "has two optimal states", [single_gadgets.single(blocks.T_TURN)], margin))
    for style in styles:
        found += _style_lemmas(style, margin)
    found += [_clause(legs, below, margin) for legs in (3, 2, 1) for below in (False, True)]
    found.append(_clause(0, False, margin))
    return found
