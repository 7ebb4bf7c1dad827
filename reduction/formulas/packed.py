"""A circuit that fills a honeycomb: a gate at each black node, and a fan at each white one.

A *cell* is a white node's variable. Each gate sets the cell above it to the XOR of the two below, up to signs. But any
two of its cells fix the third, so the circuit runs equally well from three sides of the hexagon. The cells that stick
out on the other three sides are fixed, as they were in one planted run. A solver that propagates from any of the sides
has to guess about one cell for each ring before those can contradict it.

So far, Gaussian elimination would solve it. Therefore a few gates are left out, and each such *gap* adds one free bit.
Gates near the gap take that bit away again: they are *strict*, and forbid one of the four states of an XOR. That leaves
about as many models as before, but no linear equation says which.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from maxtotal.reduction.formulas.chance import pick, shuffled, signed
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.lattices import Node, exactly_one, exclusive_or, hexagon, is_black, neighbour


class Shape(NamedTuple):
    """What `benchmarks/packing.py` varies. The defaults resisted best there.

    ``depth`` is the number of layers of gates, as a multiple of a regular hexagon's; the width makes up for it.
    ``strict`` is the share of the gates that are strict, and ``strict_per_gap`` how many of them go with a gap.
    """

    depth: float = 1.0
    strict: float = 0.045
    strict_per_gap: float = 1 / math.log2(4 / 3)


BEST_SHAPE = Shape()

_REACH = 3
"""Steps from a gap to its strict gates. If they lie anywhere, some regions have too many, and are solved alone."""

_SPREAD = 0.6
"""Gaps keep this share of their mean distance from each other. In a crowd they would cut the circuit in two."""

_LEAST_SPACING = 2
"""Steps. No cell is at two gaps, so each is still read by two gates."""


class Gate(NamedTuple):
    """An odd number of the ``literals`` is true. In a strict gate, the one at the place ``never_alone`` is not the only
    true one."""

    literals: Clause
    never_alone: int | None = None

    @property
    def exactly_one(self) -> Clause:
        """Of a strict gate: three literals, of which it says just that one is true."""
        return tuple(literal if place == self.never_alone else -literal for place, literal in enumerate(self.literals))

    @property
    def clauses(self) -> list[Clause]:
        return exclusive_or(*self.literals) if self.never_alone is None else exactly_one(*self.exactly_one)


class PackedCircuit(NamedTuple):
    """The ``gates`` by their nodes, the ``plugs`` that are fixed to be true, and the ``planted`` model."""

    gates: dict[Node, Gate]
    plugs: list[int]
    planted: list[int]

    @property
    def clauses(self) -> list[Clause]:
        return [clause for gate in self.gates.values() for clause in gate.clauses] + [(plug,) for plug in self.plugs]


def _cells(node: Node) -> list[Node]:
    """The one above the gate, and the two below."""
    return [neighbour(node, edge) for edge in range(3)]


def _around(node: Node, steps: int) -> Iterator[Node]:
    """The nodes of the same colour within so many steps, and the node itself."""
    a, b, c = node
    for up, across in product(range(-steps, steps + 1), repeat=2):
        if abs(up + across) <= steps:
            yield a + up, b + across, c - up - across


def _outline(rings: int, depth: float) -> list[Node]:
    """About as many nodes as in a hexagon of so many rings. With 2h layers, r rings have h·(4r − h) gates."""
    height = max(1, round(depth * rings))
    return hexagon(round((3 * rings**2 / height + height) / 4), height)


def _gaps(black: list[Node], count: int, chance: random.Random) -> list[Node]:
    """At random, but spread out, and not at a cell that has only two gates."""
    present = set(black)
    spacing = max(_LEAST_SPACING, int(_SPREAD * math.sqrt(len(black) / count)))
    gaps: list[Node] = []
    too_close: set[Node] = set()
    for place in shuffled(range(len(black)), chance):
        node = black[place]
        if len(gaps) < count and node not in too_close and present.issuperset(_around(node, 1)):
            gaps.append(node)
            too_close.update(_around(node, spacing - 1))
    return gaps


def _planted_run(black: list[Node], gaps: list[Node], chance: random.Random) -> dict[Node, bool]:
    """Each cell's value, layer by layer. A cell that no gate sets gets a random one."""
    left_out = set(gaps)
    value: dict[Node, bool] = {}
    for node in black:
        above, *below = _cells(node)
        for cell in below:
            if cell not in value:
                value[cell] = chance.random() < 0.5
        value[above] = chance.random() < 0.5 if node in left_out else value[below[0]] == value[below[1]]
    return value


def _make_strict(gates: dict[Node, Gate], gap: Node, true: set[int], chance: random.Random) -> None:
    """Draw one of the gap's gates and a state to forbid, from all those that spare the planted run."""
    choices = [
        (node, place)
        for node in _around(gap, _REACH)
        if node in gates and gates[node].never_alone is None
        for place in range(3)
        if true.intersection(gates[node].literals) != {gates[node].literals[place]}
    ]
    if choices:
        node, place = choices[pick(len(choices), chance)]
        gates[node] = gates[node]._replace(never_alone=place)


def packed_circuit(rings: int, chance: random.Random, shape: Shape = BEST_SHAPE) -> PackedCircuit:
    nodes = _outline(rings, shape.depth)
    black = list(filter(is_black, nodes))
    gaps = _gaps(black, math.ceil(shape.strict * len(black) / shape.strict_per_gap), chance)
    value = _planted_run(black, gaps, chance)

    literal_of = dict(zip(value, signed(shuffled(range(1, len(value) + 1), chance), chance), strict=True))
    as_planted = {cell: literal if value[cell] else -literal for cell, literal in literal_of.items()}
    true = set(as_planted.values())

    gates = {node: Gate(tuple(literal_of[cell] for cell in _cells(node))) for node in black}
    for gap in gaps:
        del gates[gap]
    for turn in range(round(shape.strict_per_gap * len(gaps))):
        _make_strict(gates, gaps[turn % len(gaps)], true, chance)

    inside = set(nodes)
    plugs = [literal for cell, literal in as_planted.items() if cell not in inside]
    return PackedCircuit(gates, plugs, sorted(true, key=abs))
