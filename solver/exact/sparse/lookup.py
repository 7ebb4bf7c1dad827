"""Hashing and sorting inside compiled loops. Numba's dictionaries are slower, and its sort takes long to compile."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import inner, leaf, wide

NO_ROW = -1

_LOW_HALF = (1 << 31) - 1
_LOW_FACTOR, _HIGH_FACTOR = 0x4F1BBCDD, 0x2545F491
"""Odd numbers without a pattern. They have 31 bits, as have the halves of a word, so that no product overflows."""


@inner
def empty_index(rows: int) -> Ints:
    """The slots of a hash table with linear probing, for so many rows. Each holds the number of a row, or `NO_ROW`."""
    size = 4
    while size < 2 * rows:
        size *= 2
    return np.full(size, NO_ROW, np.int32)


@leaf
def _hash(rows: Ints, row: int, first: int, last: int) -> int:
    code = 0
    for column in range(first, last):
        word = rows[row, column]
        code = ((code ^ word) & _LOW_HALF) * _LOW_FACTOR + (word >> 31) * _HIGH_FACTOR
        code ^= code >> 29
    return ((code & _LOW_HALF) * _LOW_FACTOR) >> 27  # the middle of a product depends on all bits


@leaf
def slot_for(index: Ints, rows: Ints, row: int, first: int, last: int) -> int:
    """The slot of a row that equals this one in the columns from ``first`` to ``last``, or else a free slot for it."""
    wrap = len(index) - 1
    slot = _hash(rows, row, first, last) & wrap
    while index[slot] != NO_ROW:
        other = wide(index[slot])
        column = first
        while column < last and rows[other, column] == rows[row, column]:
            column += 1
        if column == last:
            break
        slot = (slot + 1) & wrap
    return slot


@inner
def in_order(count: int) -> Ints:
    order = np.empty(count, np.int64)
    for row in range(count):
        order[row] = row
    return order


@inner
def ranked(keys: Ints) -> Ints:
    """The indices that sort the keys, by Shell's method with gaps that shrink by about 9/4."""
    order = in_order(len(keys))
    gap = 1
    while gap < len(keys) // 6:
        gap = gap * 9 // 4 + 2
    while gap:
        for place in range(gap, len(keys)):
            moved = order[place]
            while place >= gap and keys[order[place - gap]] > keys[moved]:
                order[place] = order[place - gap]
                place -= gap
            order[place] = moved
        gap = 0 if gap == 1 else max(1, gap * 4 // 9)
    return order
