"""All connected sets of so many cells, each once up to moving, turning and mirroring: the free polyhexes.

This is Redelmeier's method ("Counting polyominoes: yet another attack", 1981). A set grows from its least cell. Cells
join a queue when they first touch the set, and each cell of the set stands later in that queue than the one before.
So every set is reached in just one way, and nothing needs to be remembered. Of its twelve images under the lattice's
symmetries, only the one with the greatest picture is kept.

The work is cut into shares, which need nothing of each other.
"""

from __future__ import annotations

import numpy as np

from maxtotal.reduction.search.lattice import OFFSETS, mirrored, turned
from maxtotal.reduction.search.tables import Integers
from maxtotal.solver.support.compiled import compiled, leaf

MAX_CELLS = 14
"""There are 15,796,897 sets of so many cells, and each cell more makes five times as many."""

_SHARED_SIZE = 8
"""The 16,689 sets of this size, before symmetry, are dealt out to the shares with all that grows from them."""

_GROWTH = 5
"""A cell more makes about so many times as many sets. As many more shares keep each at about 1,300 sets."""

_USUAL_SHARE = 4096
"""Room for the sets of nearly every share. A larger one is listed again."""

_AXES = (1, 0), (0, 1)
_SYMMETRIES = np.array(
    [[turned(axis, turn) for axis in axes] for axes in (_AXES, tuple(map(mirrored, _AXES))) for turn in OFFSETS]
)
"""The images of the two axes. The identity is first."""

# The plane is a flat array in which cell (a, b) has the place _ORIGIN + a·_ROW + b. Earlier places are never used.
_ROW = 2 * MAX_CELLS + 1
_ORIGIN = MAX_CELLS
_PLACES = _ROW * (MAX_CELLS + 1)
_TO_NEIGHBOURS = np.array([a * _ROW + b for a, b in OFFSETS.values()])


@leaf
def _draw(cells: Integers, symmetry: int, pictures: Integers) -> None:
    """The picture of an image has a number for each a, with a bit for each b. Both are counted from their least."""
    axes = _SYMMETRIES[symmetry]
    least_a = 0  # the origin is a cell of every set
    least_b = 0
    for cell in range(len(cells)):
        a = cells[cell, 0] * axes[0, 0] + cells[cell, 1] * axes[1, 0]
        b = cells[cell, 0] * axes[0, 1] + cells[cell, 1] * axes[1, 1]
        least_a = a if a < least_a else least_a
        least_b = b if b < least_b else least_b
        pictures[symmetry, cell] = 0
    for cell in range(len(cells)):
        a = cells[cell, 0] * axes[0, 0] + cells[cell, 1] * axes[1, 0]
        b = cells[cell, 0] * axes[0, 1] + cells[cell, 1] * axes[1, 1]
        pictures[symmetry, a - least_a] |= 1 << (b - least_b)


@leaf
def _is_greatest(cells: Integers, pictures: Integers) -> bool:
    """Pictures are compared from the highest a down. So the greatest is long in a, and narrow for a pass along it."""
    for symmetry in range(len(_SYMMETRIES)):
        _draw(cells, symmetry, pictures)
        a = len(cells) - 1
        while a > 0 and pictures[symmetry, a] == pictures[0, a]:
            a -= 1
        if pictures[symmetry, a] > pictures[0, a]:
            return False
    return True


@leaf
def _enqueue_neighbours(place: int, queue: Integers, length: int, queued: Integers) -> int:
    """Returns the queue's new length."""
    for way in range(len(_TO_NEIGHBOURS)):
        other = place + _TO_NEIGHBOURS[way]
        if other > _ORIGIN and not queued[other]:
            queued[other] = 1
            queue[length] = other
            length += 1
    return length


@compiled
def _grow(share: int, shares: int, found: Integers, cells: Integers, pictures: Integers, scratch: Integers) -> int:
    """Count a share's sets, and write the places of their cells to ``found`` as far as it has room."""
    queue = scratch[0]
    queued = scratch[1]
    chosen = scratch[2]  # for each cell of the set, its position in the queue
    lengths = scratch[3]  # and the length that the queue had before it
    queue[0] = _ORIGIN
    lengths[0] = 1
    last = 0
    dealt = 0
    count = 0
    while last >= 0:
        if chosen[last] == lengths[last]:  # no cell is left to try here, so go back by one
            for position in range(lengths[last - 1] if last else 0, lengths[last]):
                queued[queue[position]] = 0
            last -= 1
            continue
        place = queue[chosen[last]]
        chosen[last] += 1
        if last + 1 == _SHARED_SIZE:
            dealt += 1
            if dealt % shares != share:
                continue
        cells[last, 0] = place // _ROW
        cells[last, 1] = place % _ROW - _ORIGIN
        if last + 1 < len(cells):
            lengths[last + 1] = _enqueue_neighbours(place, queue, lengths[last], queued)
            chosen[last + 1] = chosen[last]
            last += 1
        elif _is_greatest(cells, pictures):
            for cell in range(len(cells) if count < len(found) else 0):
                found[count, cell] = queue[chosen[cell] - 1]
            count += 1
    return count


def share_count(size: int) -> int:
    return _GROWTH ** max(0, size - _SHARED_SIZE)


def connected_sets(size: int, share: int | None = None) -> Integers:
    """``sets[s, cell]`` is (a, b), with the cells in ascending order. A ``share`` is below ``share_count(size)``.

    >>> [len(connected_sets(size)) for size in range(1, 8)]
    [1, 1, 3, 7, 22, 82, 333]
    """
    if not 1 <= size <= MAX_CELLS:
        raise ValueError(f"sets of 1 to {MAX_CELLS} cells can be listed, not of {size}")
    if share is None:
        return np.concatenate([connected_sets(size, share) for share in range(share_count(size))])
    room = _USUAL_SHARE
    while True:
        shapes = (room, size), (size, 2), (len(_SYMMETRIES), size), (4, _PLACES)
        found, cells, pictures, scratch = (np.zeros(shape, np.int64) for shape in shapes)
        count = _grow(share, share_count(size), found, cells, pictures, scratch)
        if count <= room:
            a, b = np.divmod(np.sort(found[:count]), _ROW)
            return np.stack([a, b - _ORIGIN], axis=-1)
        room = count
