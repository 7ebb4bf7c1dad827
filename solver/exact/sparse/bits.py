"""Names for the engine's bit operations. A set of atoms is an integer with a bit for each."""

from __future__ import annotations

from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import leaf

WORD = 64
"""Bits in a word. A *position* counts bits along a row of words."""


@leaf
def only(bit: int) -> int:
    """The set with one member."""
    return 1 << bit


@leaf
def has(bits: int, bit: int) -> bool:
    return (bits >> bit) & 1 == 1


@leaf
def first_bits(count: int) -> int:
    """The set of the lowest so many bits."""
    return (1 << count) - 1


@leaf
def count_bits(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1  # clears the lowest
        count += 1
    return count


@leaf
def sum_over(bits: int, values: Ints, first: int) -> int:
    """The sum of ``values[first + bit]`` over the set."""
    total = 0
    while bits:
        total += values[first] if bits & 1 else 0
        bits >>= 1
        first += 1
    return total


@leaf
def word_of(position: int) -> int:
    return position >> 6


@leaf
def bit_of(position: int) -> int:
    return position & (WORD - 1)


@leaf
def packed(high: int, low: int) -> int:
    """Two numbers below 2³¹ in one word."""
    return (high << 32) | low


@leaf
def unpacked(word: int) -> tuple[int, int]:
    return word >> 32, word & 0xFFFFFFFF
