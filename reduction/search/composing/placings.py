"""Where the next node might go: every variant at every place near the first edge that it hangs on.

There are tens of thousands, so they are rows of arrays. They are ranked by the least lengths of their wires, which
takes no routing.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.search.blocks import Flags
from maxtotal.reduction.search.composing.layouts import RAY, Layout
from maxtotal.reduction.search.composing.stages import Stage
from maxtotal.reduction.search.composing.wires import (
    CELL,
    PRICE,
    WAY,
    End,
    carried,
    least_lengths,
    near_ends,
    turned_by,
)
from maxtotal.reduction.search.lattice import OFFSETS, TOUCHING
from maxtotal.reduction.search.tables import Integers

_MOST_RANKED = 60_000
"""Of the placings with the shortest first wires, so many are ranked. That bounds the time for one layout."""

_MOST_TESTED = 1500
"""Of the best ranked, so many are tested for room."""

_NOISE = 2
"""Labels that are added to a rank at random, at most, so that the layouts of a beam differ."""

_NUMBERING = (2**20, 1)
"""Gives each cell (a, b) a number of its own."""

_OFFSETS = np.array(list(OFFSETS.values()))


class Placing(NamedTuple):
    """A variant, and the end that its first port shall be. ``rank`` is a guess at the labels that it leads to."""

    rank: float
    layout: Layout
    variant: int
    first: End


@dataclass(frozen=True, eq=False)
class _Rows:
    """For each placing: its variant, its first port as a row of `wires`, and the least labels up to that port."""

    stage: Stage
    variants: Integers
    firsts: Integers
    lengths: Integers

    def __getitem__(self, rows: Integers) -> _Rows:
        return _Rows(self.stage, self.variants[rows], self.firsts[rows], self.lengths[rows])

    def ends(self, edge: int) -> Integers:
        return carried(self.stage.variants.ends[self.variants, self._port(edge)], self.firsts)

    def swaps(self, edge: int) -> Flags:
        return self.stage.variants.swaps[self.variants, self._port(edge)]

    def _port(self, edge: int) -> int:
        return [*self.stage.joined, *self.stage.fresh].index(edge)

    def claimed_cells(self) -> Integers:
        """Those of the block, and of the rays from its fresh ports."""
        firsts = self.firsts[:, None]
        claimed = [firsts[..., CELL] + turned_by(self.stage.variants.cells[self.variants], firsts[..., WAY])]
        for edge in self.stage.fresh:
            ends = self.ends(edge)[:, None]
            claimed.append(ends[..., CELL] + _OFFSETS[ends[..., WAY]] * np.arange(1, RAY)[:, None])
        return np.concatenate(claimed, axis=1)


def _near_first_edge(layout: Layout, stage: Stage, reach: int) -> _Rows:
    start, swapped = layout.loose[stage.joined[0]]
    ends, negated, lengths = near_ends(start, reach)
    has_price = ends[:, None, PRICE] == stage.variants.ends[:, 0, PRICE]
    has_side = negated[:, None] == (stage.variants.swaps[:, 0] != swapped)
    places, variants = np.nonzero(has_price & has_side)
    lengths = lengths[places] + stage.variants.sizes[variants]
    shortest = np.argsort(lengths, kind="stable")[:_MOST_RANKED]
    return _Rows(stage, variants, ends[places], lengths)[shortest]


def _ring_to_come(layout: Layout, rows: _Rows, edges: tuple[int, int]) -> Integers:
    """A later node between two edges, and its wires, are guessed to be as long as one wire between them."""
    old, other = sorted(edges, key=rows.stage.fresh.__contains__)
    ends = rows.ends(other) if other in rows.stage.fresh else np.array(layout.loose[other].end.row)
    plain, negated = (least_lengths(layout.loose[old].end, ends, np.array(parity)) for parity in (False, True))
    return np.minimum(plain, negated)


def _ranks(layout: Layout, rows: _Rows) -> Integers:
    ranks = len(layout.cells) + rows.lengths
    for edge in rows.stage.joined[1:]:
        end, swapped = layout.loose[edge]
        ranks += least_lengths(end, rows.ends(edge), rows.swaps(edge) != swapped)
    for edges in rows.stage.closing:
        ranks += _ring_to_come(layout, rows, edges)
    return ranks


def _have_room(layout: Layout, rows: _Rows) -> Flags:
    near = np.array(layout.obstacles(rows.stage))[:, None] + TOUCHING
    mates = np.array([layout.loose[edge].end.mate.cell for edge in rows.stage.joined])
    blocked = np.setdiff1d(near @ _NUMBERING, mates @ _NUMBERING)
    return ~np.any(np.isin(rows.claimed_cells() @ _NUMBERING, blocked), axis=1)


def placings(layout: Layout, stage: Stage, reach: int, random: np.random.Generator) -> Iterator[Placing]:
    """The best first, of those whose first wire needs at most ``reach`` labels."""
    rows = _near_first_edge(layout, stage, reach)
    if not len(rows.variants):
        return
    ranks = _ranks(layout, rows) + _NOISE * random.random(len(rows.variants))
    best = np.argsort(ranks)[:_MOST_TESTED]
    for row in best[_have_room(layout, rows[best])].tolist():
        a, b, way, price = rows.firsts[row].tolist()
        yield Placing(ranks[row], layout, rows.variants[row], End((a, b), 60 * way, price))
