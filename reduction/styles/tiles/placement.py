"""A tiling as labels and a gadget map.

The anchors lie on the lattice, drawn together by the margin. Each conflict then is an interval of half-width δ round
its multiple of 30°, and each label's range loses δ at both ends. So K is k·π/6, less 2δ for each label.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.blocks import pitch
from maxtotal.reduction.gadgets.parts import Kind, Part
from maxtotal.reduction.styles.interface import Placement
from maxtotal.reduction.styles.tiles import signals
from maxtotal.reduction.styles.tiles.gadget_map import GAP, TileMap
from maxtotal.reduction.styles.tiles.signals import CASES, COLUMN, INCOMING, NEVER, Rows, Signal, negated
from maxtotal.reduction.styles.tiles.tables import block_best, block_table
from maxtotal.reduction.styles.tiles.tile_set import TILES, End, Tile
from maxtotal.reduction.styles.tiles.tiling import Tiling
from maxtotal.solver.model import TAU, Floats, Ints

_ARCSINE_TERMS = 6
"""At the largest margin, the sine of δ is 0.0103, and the next term of the series is below 10⁻²⁵."""


def half_conflict(margin: float) -> float:
    """δ in radians (Lemma 5). Machines differ in the last digit of their `asin`, but not in that of a root or a sum."""
    near = 1 / pitch(margin)
    sine = (near - math.sqrt(1 - near * near)) / math.sqrt(2)
    term = sine
    total = 0.0
    for odd in range(1, 2 * _ARCSINE_TERMS, 2):
        total += term / odd
        term *= sine * sine * odd / (odd + 1)
    return total


def labels_at(cells: Ints, margin: float) -> Floats:
    """Unit squares that are anchored at their lower left corners. No link lies along their diagonal, so no tilt."""
    a, b = cells.T
    labels = np.zeros((len(cells), 6))
    labels[:, 0] = (a + b / 2) * pitch(margin)
    labels[:, 1] = b * (math.sqrt(3) / 2 * pitch(margin))
    labels[:, [3, 5]] = 1
    return labels


class _Use(NamedTuple):
    """What a block does in its tile: the ``part`` that it belongs to, and a case of the tile for each of its states.

    The part is "crossover", "clause", or the field of `signals.Variables` that the block carries.
    """

    part: str
    cases: tuple[int, ...]


def _carrier(name: str, signal: Signal) -> _Use:
    """A block that carries one signal has two states: for a case in which that is true, and for one in which it is
    false. `NEVER` has no true case, so both of its states are the same."""
    when_true = signal.index(True) if True in signal else 0
    return _Use(name, (when_true, signal.index(False)))


def _use(tile: Tile, number: int) -> _Use:
    block = tile.blocks[number]
    totals = [block_table(block)[states[number]].total for states in signals.block_states(tile)]
    if tile.kind == "end" and min(totals) < block_best(block):
        return _Use("clause", (INCOMING.index(False), INCOMING.index(True)))
    at_ports = {signals.signal_at(tile, End(number, port)) for port in range(len(block.ports))}
    varying = at_ports - {NEVER, negated(NEVER)}
    carried = {"never": NEVER, "column": COLUMN, "incoming": INCOMING, "outgoing": signals.outgoing(tile)}
    for name, signal in carried.items():
        if varying <= {signal, negated(signal)}:
            return _carrier(name, signal)
    return _Use("crossover", tuple(CASES))


def _kind(tile: Tile, number: int, use: _Use, margin: float) -> Kind:
    block = tile.blocks[number]
    found = [block_table(block)[signals.block_states(tile)[case][number]] for case in use.cases]
    delta = half_conflict(margin)
    ranges = np.array([spans for _, spans in found]) * GAP
    ranges[..., 0] = (ranges[..., 0] - TAU / 8 + delta) % TAU  # the diagonal is at 45° when the map is at 0
    ranges[..., 1] -= 2 * delta
    best = block_best(block)
    deficits = tuple((best - total) * GAP for total, _ in found)
    return Kind(block.role, best * GAP - 2 * delta * len(block.cells), ranges, deficits)


def _part(name: str, tile: Tile, place: int, tiling: Tiling, rows: Rows) -> Part:
    row, column = divmod(place, tiling.width)
    clause = row - 1
    if name == "clause":
        return Part("clause", 0, clause)
    if name == "crossover":
        return Part("crossover", 0, len(tiling.formula.clauses) + clause * tiling.formula.variables + column - 1)
    variable = getattr(rows.variables_at(place), name)
    if name != "column":
        return Part("pipe", variable, clause if tile.kind not in ("top", "bottom") else -1)
    if tile.kind in ("plain", "negated", "both"):
        return Part("reader", variable, clause)
    return Part("variable", variable, -1)


def _with_gates(rows: Rows, tiling: Tiling) -> PlanarFormula:
    """The formula with what each gate reads, in the order that `TileMap` states."""
    leaving = rows.leaving.reshape(tiling.height, tiling.width)[1:-1].tolist()
    ends: list[Clause] = [(row[-1],) for row in leaving]
    crossings: list[Clause] = [
        (variable, row[variable - 1]) for row in leaving for variable in range(1, tiling.width - 1)
    ]
    origins = [*range(len(ends)), *[-1] * len(crossings)]
    return replace(rows.formula, clauses=ends + crossings, origins=origins, crossovers=len(crossings))


def _gadget_map(tiling: Tiling, margin: float) -> TileMap:
    kinds: list[Kind] = []
    part_names: dict[Tile, list[str]] = {}
    part_of_kind: list[int] = []  # within its tile
    kind_counts: list[int] = []
    for tile in tiling.tile_set.tiles:
        blocks = range(len(tile.blocks) if tiling.counts[tile.kind] else 0)
        uses = [_use(tile, number) for number in blocks]
        kinds += [_kind(tile, number, use, margin) for number, use in enumerate(uses)]
        part_names[tile] = list(dict.fromkeys(use.part for use in uses))
        part_of_kind += [part_names[tile].index(use.part) for use in uses]
        kind_counts.append(len(uses))

    rows = signals.rows_of(tiling.formula)
    parts: list[Part] = []
    first_part = np.zeros(tiling.width * tiling.height, np.int64)
    for place, tile in tiling.tiles():
        first_part[place] = len(parts)
        parts += [_part(name, tile, place, tiling, rows) for name in part_names[tile]]

    places, kind = tiling.copies(kind_counts)
    part = first_part[places] + np.array(part_of_kind, np.int64)[kind]
    pieces = np.column_stack([kind, np.ones_like(kind), np.zeros_like(kind), part])
    return TileMap(TILES, margin, 0.0, _with_gates(rows, tiling), kinds, parts, pieces, tile_set=tiling.tile_set)


def placement(tiling: Tiling, margin: float) -> Placement:
    return Placement(labels_at(tiling.cells, margin), tiling.links(), _gadget_map(tiling, margin), GAP)
