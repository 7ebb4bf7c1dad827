"""A block's best total for each value of its wires, from above and from below.

A *block* is a set of labels. A link between two blocks is a *wire*, and has a value: 1 gives its conflict at k = 1
to its first label and the one at k = 3 to its second, and 0 does the opposite.

From above, most of the rules are dropped. A label has to avoid just the inner part of its hard conflicts, and two
labels just must not both be shown at a few *test angles* inside their soft ones. From below, the rules are made
stricter. A label avoids the outer enclosure of a hard conflict, and that of a soft one is for one label alone.
Either way a label has finitely many longest ranges, and the best choice is found by trying them all.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import arb

from .conditions import require
from .contacts import TURN, Conflict, Link, conflict

MAX_WIRES = 4
MAX_PARTIAL = 200_000
"""Partial choices that one block may need at a time."""

_QUARTER = TURN // 4


class Contact(NamedTuple):
    """One end of a link. ``slot`` is a number that the two ends share, and no other link that is open with them.

    A wire's slot is its place among the block's wires. The end that comes last in its block ``closes`` the slot.
    """

    conflict: Conflict
    is_first: bool
    slot: int
    closes: bool


Shape = tuple[tuple[Contact, ...], ...]
"""Each label's contacts. The bounds depend on nothing else, so blocks of one shape are worked out once."""

Obstacle = tuple[int, int, int]
"""From which tick to which, and a bit that only one label may take; 0 if it is hard."""


class Bounds(NamedTuple):
    """In ticks, for each number whose bit k is the value of the block's wire k."""

    upper: list[int]
    lower: list[int]


def shape_of(labels: Sequence[int], around: dict[int, list[Link]], wires: Sequence[Link]) -> Shape:
    """Angles count from the direction of the block's first link, so that turning a block does not change its shape."""
    require(len(wires) <= MAX_WIRES, "the block of label {} has more than {} wires", labels[0], MAX_WIRES)
    zero = next((around[label][0].theta for label in labels if around[label]), arb(0))
    opened = {wire[:2]: (slot, conflict(wire, zero)) for slot, wire in enumerate(wires)}
    shape = []
    for label in labels:
        contacts = []
        for link in around[label]:
            known = link[:2] in opened
            if not known:
                taken = {slot for slot, _ in opened.values()}
                opened[link[:2]] = min(set(range(len(taken) + 1)) - taken), conflict(link, zero)
            slot, enclosure = opened[link[:2]]
            contacts.append(Contact(enclosure, label == link.first, slot, known and slot >= len(wires)))
        for link, contact in zip(around[label], contacts, strict=True):
            if contact.closes:
                del opened[link[:2]]
        shape.append(tuple(contacts))
    return tuple(shape)


def _obstacles(contact: Contact, wires: int, above: bool) -> list[Obstacle]:
    """Each slot has four bits: two for the conflict at k = 1, and two for that at k = 3."""
    (inner, outer, middle), low = contact.conflict, 1 << 4 * contact.slot
    if not above:
        soft = [(*outer, low)]
    elif contact.slot < wires or wires == MAX_WIRES:
        soft = [(middle, middle, low)]  # looser, but a block with many wires is otherwise slow
    else:
        soft = [(inner[0], inner[0], low), (inner[1], inner[1], 2 * low)]
    turn = 0 if contact.is_first else 2 * _QUARTER
    begin, end = inner if above else outer
    found = [(begin + turn, end + turn, 0)]
    return found + [(a + k * _QUARTER, b + k * _QUARTER, bit << k - 1) for a, b, bit in soft for k in (1, 3)]


def _ranges(obstacles: list[Obstacle]) -> dict[int, int]:
    """For each set of soft obstacles, the longest open range that meets just those, and no hard one.

    Any range that avoids the hard obstacles lies in one that starts where an obstacle ends and ends where one begins.
    """
    longest = {0: 0 if obstacles else TURN}
    for _, start, _ in obstacles:
        ahead = []
        for begin, end, bit in obstacles:
            inside = (start - begin) % TURN < end - begin
            ahead.append((0 if inside else (begin - start - 1) % TURN + 1, bit))
        met = 0
        for length, bit in sorted(ahead):
            if length > longest.get(met, -1):
                longest[met] = length
            if not bit:
                break
            met |= bit
    return longest


def _beside(ranges: dict[int, int], held: int, closed: int) -> list[tuple[int, int]]:
    """Of the ranges that avoid the bits that are ``held``, the longest for each set of bits that stay open."""
    longest: dict[int, int] = {}
    for met, length in ranges.items():
        if not met & held and length > longest.get(met & ~closed, -1):
            longest[met & ~closed] = length
    # To take one more bit is of no use unless it brings a longer range.
    bits = [1 << place for place in range(max(longest).bit_length()) if any(met >> place & 1 for met in longest)]
    return [
        (met, length)
        for met, length in longest.items()
        if all(longest.get(met ^ bit, -1) < length for bit in bits if met & bit)
    ]


def _best_totals(shape: Shape, wires: int, above: bool) -> list[int]:
    """Label by label, keep the best total for each set of bits that are taken and may still matter."""
    partial, sides = {0: 0}, [True] * wires
    for contacts in shape:
        ranges = _ranges([found for contact in contacts for found in _obstacles(contact, wires, above)])
        for contact in contacts:
            if contact.slot < wires:
                sides[contact.slot], both = contact.is_first, 0b101 << 4 * contact.slot
                # This is why a wire has just two values.
                require(all(met & both != both for met in ranges), "a label at a wire could take both of its conflicts")
        closed = sum(0b1111 << 4 * contact.slot for contact in contacts if contact.closes)
        # Only the slots that close here hold bits of an earlier label that this one could want.
        options = {held: _beside(ranges, held, closed) for held in {taken & closed for taken in partial}}
        extended: dict[int, int] = {}
        for taken, total in partial.items():
            for met, length in options[taken & closed]:
                if total + length > extended.get(left := taken & ~closed | met, -1):
                    extended[left] = total + length
        require(len(extended) <= MAX_PARTIAL, "a block is too wide to try all its choices")
        partial = extended
    totals = []
    for values in range(1 << wires):
        yielded = sum((0b100 if (values >> wire & 1) == sides[wire] else 0b001) << 4 * wire for wire in range(wires))
        totals.append(max(total for taken, total in partial.items() if not taken & yielded))
    return totals


@lru_cache(maxsize=2048)
def bounds(shape: Shape, wires: int) -> Bounds:
    """A wire's true test angles are the middles of its conflicts, and the ticks that stand for them may be one off.

    A range that avoids a middle loses at most that tick if it has to avoid the tick, and there are two for each wire.
    """
    upper = [total + 2 * wires for total in _best_totals(shape, wires, above=True)]
    return Bounds(upper, _best_totals(shape, wires, above=False))
