"""Laying a net out on the lattice: a small block for each node, and a wire for each edge.

The nodes are added in their `stages`. Of the `placings` of a node, the most promising are routed. Several `layouts`
are carried along, since a choice shows its cost only when a ring closes. This is beam search.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.search.composing.layouts import Layout, Loose
from maxtotal.reduction.search.composing.nets import Net
from maxtotal.reduction.search.composing.placings import Placing, placings
from maxtotal.reduction.search.composing.stages import Stage, final_edge, stages_of
from maxtotal.reduction.search.composing.wires import attached, end_of
from maxtotal.reduction.search.exhaustion import require_time
from maxtotal.reduction.search.goal import Goal, Priced
from maxtotal.reduction.search.tables import block_of
from maxtotal.solver.support.deadline import Deadline

_WIDTH = 10
"""Layouts in the beam. The time grows in proportion."""

_MOST_OF_A_LAYOUT = 24
"""Placings that one layout may offer, so that a dead end does not crowd the others out."""

_MOST_ROUTED = 8 * _WIDTH
"""Placings that are routed before the next room is tried. One that fails costs a whole search for a wire."""


class _Room(NamedTuple):
    """Wires first go straight for ``lead`` labels. ``reach`` is that of `placings`, and ``detour`` that of a wire."""

    lead: int
    reach: int
    detour: int


_ROOMS = _Room(0, 6, 4), _Room(0, 12, 4), _Room(4, 12, 10), _Room(9, 12, 16), _Room(18, 12, 24)
"""Each is tried if those before have given no layout."""


def _first_layouts(stage: Stage, random: np.random.Generator) -> Iterator[Layout]:
    variants = stage.variants
    smallest_first = np.argsort(variants.sizes + random.random(len(variants.sizes)))
    for row in smallest_first[:_WIDTH]:
        node = variants.blocks[row]
        ends = (Loose(end_of(node, port), swapped) for port, swapped in enumerate(variants.swaps[row].tolist()))
        yield Layout(node.block.cells, dict(zip(stage.fresh, ends, strict=True)))


def _grown(
    beam: Sequence[Layout], stage: Stage, room: _Room, random: np.random.Generator, deadline: Deadline
) -> Iterator[Layout]:
    offered: list[Placing] = []
    for layout in beam:
        require_time(deadline)
        roomy = layout.led_out(stage.joined, room.lead)
        offered += islice(placings(roomy, stage, room.reach, random), _MOST_OF_A_LAYOUT)
    offered.sort(key=lambda placing: placing.rank)
    for _, layout, variant, first in offered[:_MOST_ROUTED]:
        require_time(deadline)
        node = attached(stage.variants.blocks[variant], first.mate)
        if grown := layout.with_node(stage, node, stage.variants.swaps[variant].tolist(), room.detour):
            yield grown


def _next_beam(beam: Sequence[Layout], stage: Stage, random: np.random.Generator, deadline: Deadline) -> list[Layout]:
    closes_a_ring = len(stage.joined) > 1  # for which the least room is hardly ever enough
    for room in _ROOMS[1:] if closes_a_ring else _ROOMS:
        if layouts := list(islice(_grown(beam, stage, room, random, deadline), _WIDTH)):
            return layouts
    return []


def compose(net: Net, goal: Goal, seed: int, deadline: Deadline) -> Priced | None:
    """A gadget for the goal, or None if this seed leads to a dead end. Raises `Stopped` if time runs out."""
    random = np.random.default_rng(seed)
    first, *stages = stages_of(net, goal, Random(seed))
    beam = list(_first_layouts(first, random))
    for stage in stages:
        beam = _next_beam(beam, stage, random, deadline)
    if not beam:
        return None
    smallest = min(beam, key=lambda layout: len(layout.cells))
    edges = [final_edge(port) for port in range(goal.port_count)]
    prices = tuple(smallest.loose[edge].end.price for edge in edges)
    return Priced(block_of(smallest.cells, smallest.ports(edges)), prices)
