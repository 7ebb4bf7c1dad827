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
"""Of one block. Each further wire doubles its bounds and its clauses."""

MAX_PARTIAL = 200_000
"""Partial choices that one block may need at a time. This limits the time and the memory for each label."""

_QUARTER = TURN // 4

# A set of soft obstacles is a number. Each slot has four bits in it: two for its conflict at k = 1, and two for that
# at k = 3. The second of each two serves only a conflict with two test angles.
_SLOT_BITS = 4
_AT_1, _AT_3 = 0b0001, 0b0100
_WHOLE_SLOT = 0b1111
_HARD = 0
"""In place of a bit, for an obstacle that no label may take."""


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
"""From which tick to which, and a bit that only one label may take, or `_HARD`."""


class Bounds(NamedTuple):
    """In ticks, for each number whose bit k is the value of the block's wire k."""

    upper: list[int]
    lower: list[int]


def wire_value(values: int, place: int) -> bool:
    """The value of a block's wire at this place, in a number that has a bit for each of them."""
    return bool((values >> place) & 1)


def _in_slot(bits: int, slot: int) -> int:
    return bits << (_SLOT_BITS * slot)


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
                least_free = min(set(range(len(taken) + 1)) - taken)
                opened[link[:2]] = least_free, conflict(link, zero)
            slot, enclosure = opened[link[:2]]
            contacts.append(Contact(enclosure, label == link.first, slot, known and slot >= len(wires)))
        for link, contact in zip(around[label], contacts, strict=True):
            if contact.closes:
                del opened[link[:2]]
        shape.append(tuple(contacts))
    return tuple(shape)


def _obstacles(contact: Contact, wires: int, above: bool) -> list[Obstacle]:
    """What one contact puts in its label's way: a hard conflict, and two soft ones."""
    inner, outer, middle = contact.conflict
    begin, end = inner if above else outer
    turn = 0 if contact.is_first else 2 * _QUARTER
    found = [(begin + turn, end + turn, _HARD)]
    if not above:
        soft = [outer]
    elif contact.slot < wires or wires == MAX_WIRES:
        soft = [(middle, middle)]  # looser than two test angles, but a block with many wires is otherwise slow
    else:
        soft = [(angle, angle) for angle in inner]
    for which, (begin, end) in enumerate(soft):
        for k, bit in ((1, _AT_1), (3, _AT_3)):
            found.append((begin + k * _QUARTER, end + k * _QUARTER, _in_slot(bit << which, contact.slot)))
    return found


def _ranges(obstacles: list[Obstacle]) -> dict[int, int]:
    """For each set of soft obstacles, the longest open range that meets just those, and no hard one.

    Any range that avoids the hard obstacles lies in one that starts where an obstacle ends and ends where one begins.
    """
    longest = {0: 0 if obstacles else TURN}
    for _, start, _ in obstacles:
        ahead = []
        for begin, end, bit in obstacles:
            inside = (start - begin) % TURN < end - begin
            distance = (begin - start - 1) % TURN + 1  # from 1 to a whole turn
            ahead.append((0 if inside else distance, bit))
        met = 0
        for length, bit in sorted(ahead):
            if length > longest.get(met, -1):
                longest[met] = length
            if bit == _HARD:
                break
            met |= bit
    return longest


def _beside(ranges: dict[int, int], held: int, closed: int) -> list[tuple[int, int]]:
    """Of the ranges that avoid the bits that are ``held``, the longest for each set of bits that stay open."""
    longest: dict[int, int] = {}
    for met, length in ranges.items():
        still_open = met & ~closed
        if not (met & held) and length > longest.get(still_open, -1):
            longest[still_open] = length
    # To take one more bit is of no use unless it brings a longer range.
    single_bits = (1 << place for place in range(max(longest).bit_length()))
    bits = [bit for bit in single_bits if any(met & bit for met in longest)]
    return [
        (met, length)
        for met, length in longest.items()
        if all(longest.get(met & ~bit, -1) < length for bit in bits if met & bit)
    ]


def _with_label(partial: dict[int, int], ranges: dict[int, int], closed: int) -> dict[int, int]:
    """The best totals with one more label, which has these ranges and closes these slots' bits."""
    # Only the slots that close here hold bits of an earlier label that this one could want.
    options = {held: _beside(ranges, held, closed) for held in {taken & closed for taken in partial}}
    extended: dict[int, int] = {}
    for taken, total in partial.items():
        still_open = taken & ~closed
        for met, length in options[taken & closed]:
            now_taken = still_open | met
            if total + length > extended.get(now_taken, -1):
                extended[now_taken] = total + length
        require(len(extended) <= MAX_PARTIAL, "a block is too wide to try all its choices")
    return extended


def _given_away(values: int, is_first: dict[int, bool]) -> int:
    """The bits of the conflicts that these values of the wires give to the other blocks."""
    return sum(
        _in_slot(_AT_3 if wire_value(values, slot) == first else _AT_1, slot) for slot, first in is_first.items()
    )


def _best_totals(shape: Shape, wires: int, above: bool) -> list[int]:
    """Dynamic programming over the labels: keep the best total for each set of taken bits that may still matter."""
    partial = {0: 0}
    is_first = {}  # for each wire's slot, whether this block has its first label
    for contacts in shape:
        ranges = _ranges([found for contact in contacts for found in _obstacles(contact, wires, above)])
        for contact in contacts:
            if contact.slot < wires:
                is_first[contact.slot] = contact.is_first
                both = _in_slot(_AT_1 | _AT_3, contact.slot)
                takes_both = any((met & both) == both for met in ranges)
                # This is why a wire has just two values.
                require(not takes_both, "a label at a wire could take both of its conflicts")
        closed = sum(_in_slot(_WHOLE_SLOT, contact.slot) for contact in contacts if contact.closes)
        partial = _with_label(partial, ranges, closed)
    totals = []
    for values in range(1 << wires):
        given_away = _given_away(values, is_first)
        totals.append(max(total for taken, total in partial.items() if not (taken & given_away)))
    return totals


@lru_cache(maxsize=2048)
def bounds(shape: Shape, wires: int) -> Bounds:
    """A wire's true test angles are the middles of its conflicts, and the ticks that stand for them may be one off.

    A range that avoids a middle loses at most that tick if it has to avoid the tick, and there are two for each wire.
    """
    upper = [total + 2 * wires for total in _best_totals(shape, wires, above=True)]
    return Bounds(upper, _best_totals(shape, wires, above=False))
