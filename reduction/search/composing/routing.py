"""A short wire between two ports, round the cells that are taken.

This is A* search. A state is the wire's open end and its parity, a step adds one of the pieces of `wires`, and the
estimate is the length with nothing in the way. Each state is continued only from the first wire that reaches it, so a
wire that has to wind closely round itself may be missed.

Invariant: each piece touches the earlier ones and the taken cells in just one link, at which the prices cancel. The
last has one more, to the goal.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from itertools import count

import numpy as np

from maxtotal.reduction.search.composing.wires import CELL, End, end_of, least_lengths, pieces_for
from maxtotal.reduction.search.goal import Priced
from maxtotal.reduction.search.lattice import TOUCHING, Cell


def contacts(cells: Iterable[Cell], taken: AbstractSet[Cell]) -> int:
    """The pairs of one of the cells and a taken one that are neighbours, or the same."""
    return sum((a + along_a, b + along_b) in taken for a, b in cells for along_a, along_b in TOUCHING)


@dataclass(frozen=True)
class _Wire:
    """``negated`` says whether the rest of the wire has to swap l and r."""

    pieces: Sequence[Priced]
    cells: frozenset[Cell]
    end: End
    negated: bool

    def extended(self, row: int) -> _Wire:
        pieces = pieces_for(self.end.direction, self.end.price)
        at_origin = pieces.placed[row]
        piece = Priced(at_origin.block.moved(self.end.cell), at_origin.prices)
        negated = self.negated != bool(pieces.negates[row])
        return _Wire([*self.pieces, piece], self.cells.union(piece.block.cells), end_of(piece, 1), negated)

    def continuations(self, goal: End, max_labels: int) -> Iterator[tuple[int, int, int]]:
        """For each piece that may follow: the least labels in all, those of them after the piece, and its row."""
        pieces = pieces_for(self.end.direction, self.end.price)
        ends = pieces.ends.copy()
        ends[:, CELL] += self.end.cell
        still_needed = least_lengths(goal, ends, pieces.negates != self.negated)
        in_all = len(self.cells) + pieces.sizes + still_needed
        rows = np.flatnonzero(in_all <= max_labels)
        return zip(in_all[rows].tolist(), still_needed[rows].tolist(), rows.tolist(), strict=True)

    def meets(self, goal: End) -> bool:
        return self.end == goal.mate and not self.negated


def route(
    start: End, goal: End, negated: bool, taken: Iterable[Cell], *, max_labels: int, max_steps: int
) -> list[Priced] | None:
    """The pieces in their order, each with its first port towards the start; or None if no wire is found.

    The two ports get the same side, as if they were joined directly, or opposite sides if the wire is ``negated``.
    The search gives up when it has tried ``max_steps`` pieces.

    >>> len(route(End((0, 0), 0, 0), End((5, 0), 180, 0), False, [], max_labels=9, max_steps=99))
    4
    """
    obstacles = {*taken, start.cell, goal.cell}
    wire = _Wire([], frozenset(), start, negated)
    if wire.meets(goal):
        return []
    arrival = count()  # breaks ties, so that wires are never compared
    queue: list[tuple[int, int, int, int, _Wire]] = []

    def enqueue_continuations(wire: _Wire) -> None:
        for in_all, still_needed, row in wire.continuations(goal, max_labels):
            heapq.heappush(queue, (in_all, still_needed, next(arrival), row, wire))

    enqueue_continuations(wire)
    reached = set()
    for _ in range(max_steps):
        if not queue:
            break
        _, _, _, row, shorter = heapq.heappop(queue)
        wire = shorter.extended(row)
        added = wire.pieces[-1].block.cells
        if (wire.end, wire.negated) in reached:
            continue
        if contacts(added, obstacles) + contacts(added, shorter.cells) != 1 + wire.meets(goal):
            continue
        if wire.meets(goal):
            return list(wire.pieces)
        reached.add((wire.end, wire.negated))
        enqueue_continuations(wire)
    return None
