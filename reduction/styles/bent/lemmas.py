"""The lemmas of the bent style. Together they are the proof in docs/bent.md."""

from __future__ import annotations

import math
import random
from itertools import product

from maxtotal.reduction.gadgets.blocks import MAX_PRICE, Pin, half_conflict
from maxtotal.reduction.gadgets.enclosures import enclosures
from maxtotal.reduction.gadgets.lemma import EQUAL, Lemma, confirmed
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, port_table
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.blocks import GAP, WIRE, BentBlock
from maxtotal.reduction.styles.bent.placement import in_words, table_of
from maxtotal.solver.errors import InputError

_RANDOM_PRICES = 5
"""The wire law is proved for all prices in docs/bent.md. It is tried here at 0, at the limits, and at a few others."""


def _bead_table(bend: float, margin: float) -> PortTable:
    return port_table([(0, 0)], [Port(0, 180), Port(0, bend)], margin=margin)


def _wire_law(margin: float) -> Lemma:
    """A label that bends left by b has 180° + b on its right and 180° − b on its left.

    If b is the mean of its links' prices, those make both sides worth 180°. Between neighbours on different sides
    of the wire, it loses 90° − |p| or more, for the greater of the prices p.
    """
    prices = [0.0, MAX_PRICE, -MAX_PRICE]
    prices += [MAX_PRICE * (2 * random.Random(seed).random() - 1) for seed in range(_RANDOM_PRICES)]
    share = math.radians(WIRE - 2 * half_conflict(1, margin))
    holds = True
    cheapest_break = math.inf
    for behind, ahead in product(prices, repeat=2):
        table = _bead_table((behind + ahead) / 2, margin)
        for (back, front), total in table.totals.items():
            reward = (behind if back == "left" else -behind) + (ahead if front == "right" else -ahead)
            lost = share - total - math.radians(reward / 2)
            if back != front:  # each looking out, and so on the same side of the wire
                holds &= abs(lost) < EQUAL
            else:
                holds &= lost > math.radians(90 - max(abs(behind), abs(ahead))) - EQUAL
                cheapest_break = min(cheapest_break, lost)
        holds &= confirmed(table)
    holds &= cheapest_break > GAP - EQUAL
    statement = f"a bend is free, and a break loses at least 90° − |price| ({len(prices) ** 2} pairs of prices)"
    straight = enclosures(_bead_table(0, margin))["left", "right"]
    return Lemma("wire law", statement, holds, None, share, cheapest_break, straight)


def _ports_yield(margin: float) -> Lemma:
    """The checker tries every range of every label at a port, and refuses a block in which one takes both."""
    holds = True
    for block in (*blocks.BLOCKS, *_wire_labels()):
        try:
            enclosures(table_of(block, margin))
        except InputError:
            holds = False
    statement = "no label at a port can take both conflicts, so one that yields both counts as either side"
    return Lemma("ports", statement, holds, None, 0.0, None)


def _wire_labels() -> list[BentBlock]:
    return [BentBlock("wire", (0j,), (Pin(0, 180), Pin(0, bend)), WIRE, ()) for bend in (-MAX_PRICE, 0, MAX_PRICE)]


def _block(block: BentBlock, margin: float) -> Lemma:
    """With its prices, the block has its share of K in the good states, and loses the gap in all others."""
    name = f"{block.name}, {blocks.VARIANTS[block]}" if block in blocks.VARIANTS else block.name
    statement = f"is at its best just in {', '.join(block.good)}"
    try:
        table = table_of(block, margin)
        holds = confirmed(table)
        bounds = enclosures(table)
    except InputError as error:
        return Lemma(name, f"{statement}; not shown, since {error}", False, None, 0.0, None)
    share = block.share(margin)
    priced = {sides: table.totals[in_words(sides)] + block.reward(sides) for sides in block.states}
    costs = [share - total for sides, total in priced.items() if sides not in block.good]
    holds &= all(abs(priced[sides] - share) < EQUAL for sides in block.good)
    holds &= all(cost > GAP - EQUAL for cost in costs)
    lower = max(bounds[in_words(sides)][0] + block.reward(sides) for sides in block.states)
    upper = max(bounds[in_words(sides)][1] + block.reward(sides) for sides in block.states)
    enclosure = math.nextafter(lower, -math.inf), math.nextafter(upper, math.inf)  # the sums were rounded
    return Lemma(name, statement, holds, None, max(priced.values()), min(costs, default=None), enclosure)


def lemmas(margin: float) -> list[Lemma]:
    return [_wire_law(margin), _ports_yield(margin), *(_block(block, margin) for block in blocks.BLOCKS)]
