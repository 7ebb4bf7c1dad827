"""From a sketch to an exact drawing with few labels. No step is trusted: only a drawing that settles is kept."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.assembly import Assembly, Frame, assemble
from maxtotal.reduction.styles.bent.block_graph import BlockGraph
from maxtotal.reduction.styles.bent.settling import settle
from maxtotal.reduction.styles.bent.shrinking import eased, needed, shrunk
from maxtotal.reduction.styles.bent.sketch import Sketch, Sketcher
from maxtotal.solver.errors import ConstructionError
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.progress import report

_ROUNDS = 24, 120
"""The fewest and the most rounds of shrinking. Between them, a drawing gets `_SHRINKING` labels times rounds."""

_SHRINKING = 12_000_000
_MAX_SKETCHES, _SKETCHING = 6, 600
_REPAIRS = 12
_STEPS_FOR_A_START = 400
"""Effort for which one more sketch is tried."""

_FREE_PORTS: dict[blocks.BentBlock, list[tuple[int, ...]]] = {
    blocks.FAN: [(0, 1, 2)],
    blocks.TERMINAL: [(0,)],
    blocks.CROSSOVER: [(0, 2), (1, 3)],
}
"""The ports of a block whose sides may be swapped together."""


def _swaps(state: Assembly) -> list[Ints]:
    """The ends, as twice the wire plus the end, of each group of `_FREE_PORTS`."""
    at, nodes = state.frame.end_at(), enumerate(state.frame.graph.nodes)
    return [np.array([at[k, port] for port in ports]) for k, node in nodes for ports in _FREE_PORTS.get(node.block, ())]


def _with_parity(least: Ints, odd: Bools) -> Ints:
    return least + (least + odd) % 2


def _counted(state: Assembly) -> Assembly:
    """Give each wire enough labels and the right parity, after swapping sides wherever that saves one."""
    least, sides = np.maximum(needed(state), np.ceil(state.lengths - 0.9).astype(np.int64)), state.sides.copy()
    for ends in _swaps(state) * 2:
        wrong = (least[ends >> 1] + (sides.flat[ends] != sides.flat[ends ^ 1])) % 2
        sides.flat[ends] ^= 2 * wrong.sum() > len(ends)
    state = replace(state, sides=sides)
    return state.respaced(_with_parity(least, state.odd))


def made_exact(state: Assembly) -> Assembly | None:
    """Settle, and give two more labels to the wires that keep it from settling."""
    state = _counted(state)
    for _ in range(_REPAIRS):
        report(f"settling {len(state):,} labels")
        state = eased(state, 6)
        settled, strain = settle(state, 60)
        if not strain.any():
            return settled
        state = state.respaced(state.count + 2 * (strain > strain.max() / 8))
    return None


def _altered(state: Assembly, swaps: list[Ints], moves: int, chance: np.random.Generator) -> Assembly | None:
    """A neighbour with no more labels: wires shortened by a pair, a pair moved, or a block's sides swapped."""
    count, sides = state.count.copy(), state.sides.copy()
    for kind in chance.random(moves) * (1 if moves == 1 else 0.3):
        if kind < 0.5 or not swaps:
            weight = np.maximum(count - 1, 0.01)
            count[chance.choice(len(count), p=weight / weight.sum())] -= 2
            count[chance.integers(len(count))] += 2 * (kind > 0.3)
        else:
            ends = swaps[chance.integers(len(swaps))]
            sides.flat[ends] ^= True
            change = np.where(np.arange(len(ends)) < (len(ends) + (kind > 0.9)) // 2, 1, -1)
            np.add.at(count, chance.permutation(ends >> 1), change)
    # Two blocks may touch directly if neither sets a price, and a fan is there to tell the value.
    frame = state.frame
    fan = np.array([node.block is blocks.FAN for node in frame.graph.nodes])[frame.node].any(axis=1)
    if (count < 1 - (fan & (frame.price == 0).all(axis=1))).any():
        return None
    return replace(state, sides=sides).respaced(count)


def _tightened(state: Assembly, steps: int, chance: np.random.Generator) -> Assembly:
    """Try so many changes. While they succeed, several are made at once."""
    swaps, best, moves = _swaps(state), state, 1
    for number in range(steps):
        report(f"tightening {len(best):,} labels, step {number + 1:,} of {steps:,}")
        trial = _altered(state, swaps, moves, chance)
        if trial is not None and len(trial) <= len(best) + 2:
            settled, strain = settle(trial, 30)
            if not strain.any():
                state, best, moves = settled, min(best, settled, key=len), 2 * moves if len(settled) < len(state) else 1
                continue
        moves = max(1, moves // 2)
    return best


def from_sketch(graph: BlockGraph, sketch: Sketch) -> Assembly | None:
    state = assemble(graph, sketch)
    rounds = min(_ROUNDS[1], 30 + 2 * math.isqrt(len(state)), max(_ROUNDS[0], _SHRINKING // len(state)))
    return made_exact(shrunk(state, rounds)) or made_exact(eased(state, 6))


class Drafts:
    """A graph's sketches, shortest first."""

    def __init__(self, graph: BlockGraph, effort: int) -> None:
        self._graph, self._effort = graph, effort
        self._starts = 1 + effort // _STEPS_FOR_A_START
        report(f"laying out {len(graph.nodes):,} blocks")
        self._sketches = [Sketch([], [])]
        if graph.wires:
            count = max(1, min(_MAX_SKETCHES, graph.wires // 8, _SKETCHING // graph.wires)) * self._starts
            self._sketches = sorted(
                map(Sketcher(graph).sketch, range(count)), key=lambda sketch: round(sketch.length, 6)
            )

    @property
    def estimate(self) -> int:
        """About how many labels there will be."""
        return sum(len(node.block.anchors) + 2 * len(node.legs) for node in self._graph.nodes) + int(
            self._sketches[0].length / 2
        )

    def drawn(self) -> Assembly:
        """Half of the effort is spread over the starts, and the rest goes to the best of them."""
        if not self._graph.wires:
            frame, nowhere = Frame.of(self._graph), np.empty(0, complex)
            return Assembly(frame, nowhere, np.empty(0), np.empty(0, np.int64), nowhere, frame.true_sides())
        chance = np.random.default_rng(0)
        found: list[Assembly] = []
        for sketch in self._sketches:
            if len(found) < self._starts and (state := from_sketch(self._graph, sketch)):
                found.append(_tightened(state, self._effort // (2 * self._starts), chance))
        if not found:
            raise ConstructionError("the wires of the bent style could not be made to fit")
        return _tightened(min(found, key=len), self._effort - self._effort // 2, chance)
