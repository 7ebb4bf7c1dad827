"""From a sketch to an exact drawing with few labels. This module decides how many beads each wire has.

`from_sketch` finds a first exact drawing. It shrinks the sketch, gives each wire the parity that its literal needs, and
settles. Wires that keep the drawing from settling get two more beads, and it tries again.

With some ``effort``, a local search follows. It takes beads out, settles, and keeps the change if that succeeds.

Invariant: only a drawing that `settle` has found exact is kept, and each wire of it has the parity in `Assembly.odd`.
"""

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

# All work is counted in steps and not in seconds, so that the same input always gives the same map.

_MAX_SKETCHES = 6
_WIRES_PER_SKETCH = 8
_SKETCH_BUDGET = 600
"""Several sketches are made, to start from the shortest. A graph of few wires has few different ones, and all sketches
together may have only so many wires."""

_FEWEST_ROUNDS = 24
_MOST_ROUNDS = 120
_SHRINKING_BUDGET = 12_000_000
"""Labels times rounds. It decides between the fewest and the most rounds of shrinking."""

_EASING_ROUNDS = 6
"""Enough for newly spaced beads to find their distances, which gives settling a good start."""

_BEADS_BELOW_LENGTH = 0.9
"""Settling cannot pull blocks far. So a wire of n pitches gets at least the n − 1 beads that span it."""

_SWAP_PASSES = 2
"""Swapping one block's sides can make a swap of an earlier block pay."""

_REPAIRS = 12
_STRAINED = 8
"""A repair lengthens the wires whose strain is within this factor of the worst."""

_SETTLING_STEPS = 60
_TRIAL_STEPS = 30
"""The search gives a drawing fewer steps to settle, since it can as well try another."""

_EFFORT_PER_START = 400
"""Effort for which one more sketch is made exact and tightened."""

_LEEWAY = 2
"""Labels by which the search may be above its best drawing, so that it can leave a local optimum."""

_SHORTEN = 0.3
_MOVE_PAIR = 0.5
_SWAP_AND_SAVE = 0.9
"""The search draws a lot between 0 and 1, and makes the first change whose limit is above it. Past the last, it makes
a swap that may cost a bead."""

_FREE_PORTS: dict[blocks.BentBlock, list[tuple[int, ...]]] = {
    blocks.FAN: [(0, 1, 2)],
    blocks.TERMINAL: [(0,)],
    blocks.CROSSOVER: [(0, 2), (1, 3)],
}
"""The ports of a block at which true and false may swap sides, all at once. That changes the parity of their wires."""


def _swaps(state: Assembly) -> list[Ints]:
    """The numbers of the wires' ends at each group of `_FREE_PORTS`."""
    end_at = state.frame.end_at()
    return [
        np.array([end_at[number, port] for port in ports])
        for number, node in enumerate(state.frame.graph.nodes)
        for ports in _FREE_PORTS.get(node.block, ())
    ]


def _lacks_parity(count: Ints, odd: Bools) -> Bools:
    return count % 2 != odd


def _counted(state: Assembly) -> Assembly:
    """Give each wire enough beads and the right parity, after swapping sides wherever that saves a bead."""
    to_span = np.ceil(state.lengths - _BEADS_BELOW_LENGTH).astype(np.int64)
    least = np.maximum(needed(state), to_span)
    sides = state.sides.copy()
    for ends in _swaps(state) * _SWAP_PASSES:
        wires = ends // 2
        wrong = _lacks_parity(least[wires], sides[wires, 0] != sides[wires, 1])
        if 2 * wrong.sum() > len(wires):
            sides.flat[ends] = ~sides.flat[ends]
    state = replace(state, sides=sides)
    return state.respaced(least + _lacks_parity(least, state.odd))


def made_exact(state: Assembly) -> Assembly | None:
    """Settle, and give two more beads, which keep the parity, to the wires that prevent it. None if that fails."""
    state = _counted(state)
    for _ in range(_REPAIRS):
        report(f"settling {len(state):,} labels")
        state = eased(state, _EASING_ROUNDS)
        settled = settle(state, _SETTLING_STEPS)
        if settled.is_exact:
            return settled.state
        strained = settled.strain > settled.strain.max() / _STRAINED
        state = state.respaced(np.where(strained, state.count + 2, state.count))
    return None


def _shrinking_rounds(labels: int) -> int:
    useful = 30 + 2 * math.isqrt(labels)  # a drawing's width goes with the root of its labels
    affordable = max(_FEWEST_ROUNDS, _SHRINKING_BUDGET // labels)
    return min(_MOST_ROUNDS, useful, affordable)


def from_sketch(graph: BlockGraph, sketch: Sketch) -> Assembly | None:
    """An exact drawing. If the shrunk sketch is too cramped to settle, the sketch is tried at its own size."""
    state = assemble(graph, sketch)
    return made_exact(shrunk(state, _shrinking_rounds(len(state)))) or made_exact(eased(state, _EASING_ROUNDS))


def _fewest_beads(frame: Frame) -> Ints:
    """Two blocks may touch directly if neither sets a price, and a fan is there to tell the value."""
    is_fan = np.array([node.block is blocks.FAN for node in frame.graph.nodes])
    may_touch = is_fan[frame.node].any(axis=1) & (frame.price == 0).all(axis=1)
    return np.where(may_touch, 0, 1)


def _altered(state: Assembly, swaps: list[Ints], changes: int, chance: np.random.Generator) -> Assembly | None:
    """A neighbour of the drawing, not yet settled. None if a wire of it would have too few beads.

    A single change shortens a wire by two beads, moves two beads to another wire, or swaps a block's sides. Several
    changes at once all shorten.
    """
    count = state.count.copy()
    sides = state.sides.copy()
    for lot in chance.random(changes) * (1 if changes == 1 else _SHORTEN):
        if lot < _MOVE_PAIR or not swaps:
            weight = np.maximum(count - 1, 0.01)  # long wires first; the least keeps the sum above 0
            count[chance.choice(len(count), p=weight / weight.sum())] -= 2
            receiver = chance.integers(len(count))
            if lot > _SHORTEN:
                count[receiver] += 2
        else:
            # Each of the block's wires changes its parity. Half get a bead, and the others lose one.
            ends = swaps[chance.integers(len(swaps))]
            sides.flat[ends] = ~sides.flat[ends]
            growing = len(ends) // 2 if lot <= _SWAP_AND_SAVE else (len(ends) + 1) // 2
            np.add.at(count, chance.permutation(ends // 2), np.where(np.arange(len(ends)) < growing, 1, -1))
    if (count < _fewest_beads(state.frame)).any():
        return None
    return replace(state, sides=sides).respaced(count)


def _tightened(state: Assembly, steps: int, chance: np.random.Generator) -> Assembly:
    """The smallest drawing on a random walk over exact ones. While beads come out, a step takes out twice as many."""
    swaps = _swaps(state)
    best = state
    changes = 1
    for number in range(steps):
        report(f"tightening {len(best):,} labels, step {number + 1:,} of {steps:,}")
        trial = _altered(state, swaps, changes, chance)
        settled = None
        if trial is not None and len(trial) <= len(best) + _LEEWAY:
            settled = settle(trial, _TRIAL_STEPS)
        if settled is None or not settled.is_exact:
            changes = max(1, changes // 2)
            continue
        changes = 2 * changes if len(settled.state) < len(state) else 1
        state = settled.state
        best = min(best, state, key=len)
    return best


class Drafts:
    """A graph's sketches, shortest first. They tell the size of the map before the slow work of `drawn` is done."""

    def __init__(self, graph: BlockGraph, effort: int) -> None:
        self._graph = graph
        self._effort = effort
        self._starts = 1 + effort // _EFFORT_PER_START
        report(f"laying out {len(graph.nodes):,} blocks")
        self._sketches = [Sketch([], [])]
        if graph.wires:
            for_a_start = max(1, min(_MAX_SKETCHES, graph.wires // _WIRES_PER_SKETCH, _SKETCH_BUDGET // graph.wires))
            sketches = map(Sketcher(graph).sketch, range(for_a_start * self._starts))
            self._sketches = sorted(sketches, key=lambda sketch: round(sketch.length, 6))

    @property
    def estimate(self) -> int:
        """About how many labels there will be: the blocks', two at each port, and half of the sketch's length."""
        at_blocks = sum(len(node.block.anchors) + 2 * len(node.legs) for node in self._graph.nodes)
        return at_blocks + int(self._sketches[0].length / 2)

    def drawn(self) -> Assembly:
        """An exact drawing. Half of the effort is spread over the starts, and the rest goes to the best of them."""
        if not self._graph.wires:
            frame = Frame.of(self._graph)
            nowhere = np.empty(0, complex)
            return Assembly(frame, nowhere, np.empty(0), np.empty(0, np.int64), nowhere, frame.true_sides())
        chance = np.random.default_rng(0)
        found: list[Assembly] = []
        for sketch in self._sketches:
            if len(found) == self._starts:
                break
            if state := from_sketch(self._graph, sketch):
                found.append(_tightened(state, self._effort // (2 * self._starts), chance))
        if not found:
            raise ConstructionError("the wires of the bent style could not be made to fit")
        return _tightened(min(found, key=len), self._effort - self._effort // 2, chance)
