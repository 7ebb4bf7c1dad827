"""The lemmas of the bent style. Together they are the proof in docs/bent.md."""

from __future__ import annotations

import math
import random
from itertools import product

from maxtotal.reduction.gadgets.blocks import MAX_PRICE, Pin, half_conflict
from maxtotal.reduction.gadgets.enclosures import enclosures
from maxtotal.reduction.gadgets.lemma import EQUAL, Lemma, confirmed
from maxtotal.reduction.gadgets.port_tables import Port, port_table
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.blocks import GAP, WIRE, BentBlock
from maxtotal.reduction.styles.bent.placement import in_words, table_of
from maxtotal.solver.errors import InputError


def _wire_law(margin: float) -> Lemma:
    """A label that bends left by b has 180° + b on its right and 180° − b on its left.

    If b is the mean of its links' prices, those make both sides worth 180°. Between neighbours on different sides
    of the wire, it loses 90° − |p| or more, for the greater of the prices p.
    """
    holds, least = True, math.inf
    prices = [0.0, MAX_PRICE, -MAX_PRICE, *(MAX_PRICE * (2 * random.Random(seed).random() - 1) for seed in range(5))]
    share = math.radians(WIRE - 2 * half_conflict(1, margin))
    for behind, ahead in product(prices, repeat=2):
        bend = (behind + ahead) / 2
        table = port_table([(0, 0)], [Port(0, 180), Port(0, bend)], margin=margin)
        for (back, front), total in table.totals.items():
            reward = behind * (1 if back == "left" else -1) + ahead * (1 if front == "right" else -1)
            lost = share - total - math.radians(reward / 2)
            if back != front:
                holds &= abs(lost) < EQUAL
            else:
                holds &= lost > math.radians(90 - max(abs(behind), abs(ahead))) - EQUAL
                least = min(least, lost)
        holds &= confirmed(table)
    statement = f"a bend is free, and a break loses at least 90° − |price| ({len(prices) ** 2} pairs of prices)"
    straight = enclosures(port_table([(0, 0)], [Port(0, 180), Port(0, 0)], margin=margin))["left", "right"]
    return Lemma("wire law", statement, holds and least > GAP - EQUAL, None, share, least, straight)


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
    name = block.name + ", mirrored" * (block.true in ("l", "lll"))
    statement = f"is at its best just in {', '.join(block.good)}"
    try:
        table = table_of(block, margin)
        holds, bounds = confirmed(table), enclosures(table)
    except InputError as error:
        return Lemma(name, f"{statement}; not shown, since {error}", False, None, 0.0, None)
    priced = {sides: table.totals[in_words(sides)] + block.reward(sides) for sides in block.states}
    costs = [block.share(margin) - total for sides, total in priced.items() if sides not in block.good]
    holds &= all(abs(priced[sides] - block.share(margin)) < EQUAL for sides in block.good)
    holds &= min(costs, default=GAP) > GAP - EQUAL
    lower, upper = (max(bounds[in_words(sides)][end] + block.reward(sides) for sides in priced) for end in (0, 1))
    enclosure = math.nextafter(lower, -math.inf), math.nextafter(upper, math.inf)
    return Lemma(name, statement, holds, None, max(priced.values()), min(costs, default=None), enclosure)


def lemmas(margin: float) -> list[Lemma]:
    return [_wire_law(margin), _ports_yield(margin), *(_block(block, margin) for block in blocks.BLOCKS)]
