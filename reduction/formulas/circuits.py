"""A planar reversible circuit with every other input and output fixed, as they were in one planted run.

Its wires run upward in every other column of a grid. Most layers add neighbouring wires to each other, and some have
Toffoli gates, which no linear algebra undoes.

The circuit is run while it is built. So each new variable gets its value in that run, and the formula has a model.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Literal, NamedTuple

from maxtotal.reduction.formulas.chance import pick, sign
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.lattices import exactly_one, exclusive_or

_DEPTH = 2
"""Layers for each wire: enough for most outputs to depend on most inputs."""

_PERIOD = 13
"""Layers from one with Toffoli gates to the next."""

NodeKind = Literal["xor", "one", "or", "copy"]

_CLAUSES: dict[NodeKind, Callable[..., list[Clause]]] = {
    "xor": exclusive_or,
    "one": exactly_one,
    "or": lambda *literals: [literals],
    "copy": lambda *_: [],
}

_WIRE_SPACING = 2
_MIX_HEIGHT = 2
_TOFFOLI_HEIGHT = 5
"""Columns from wire to wire, and the rows that the two kinds of gate take."""


class Signal(NamedTuple):
    """A piece of wire between two nodes, and the literal that a node reads from it."""

    piece: int
    literal: int

    def __neg__(self) -> Signal:
        return Signal(self.piece, -self.literal)


class Node(NamedTuple):
    """A constraint or a ``copy`` at a grid point. ``origin`` is the index of its first clause."""

    relation: NodeKind
    at: complex
    signals: tuple[Signal, ...]
    origin: int


class Circuit:
    """``planted`` has the true literal of each variable."""

    def __init__(self, wires: int, chance: random.Random) -> None:
        self.clauses: list[Clause] = []
        self.planted: list[int] = []
        self.nodes: list[Node] = []
        self.pieces = 0
        self._chance = chance
        line = [self._new(chance.random() < 0.5) for _ in range(wires)]  # each wire's signal above the last layer
        self._ends(line, row=0, fixed=0)
        row = 1
        first_toffoli = min(wires, _PERIOD) - 1
        for layer in range(_DEPTH * wires):
            if layer % _PERIOD == first_toffoli:
                self._layer(line, row, self._toffoli, width=3, first=pick(3, chance) % (wires - 2))
                row += _TOFFOLI_HEIGHT
            else:
                self._layer(line, row, self._mix, width=2, first=layer % 2)
                row += _MIX_HEIGHT
        self._ends(line, row, fixed=1)

    def _layer(self, line: list[Signal], row: int, gate: Callable[..., list[Signal]], width: int, first: int) -> None:
        """Gates side by side from the wire ``first`` on. Each faces right (``way`` 1) or left (-1), at random."""
        for left in range(first, len(line) - width + 1, width):
            wires = range(left, left + width)
            way = sign(self._chance)
            if way < 0:
                wires = wires[::-1]
            corner = complex(_WIRE_SPACING * wires[0], row)
            outputs = gate(corner, way, *(line[wire] for wire in wires))
            for wire, output in zip(wires, outputs, strict=True):
                line[wire] = output

    def _holds(self, signal: Signal) -> bool:
        return self.planted[abs(signal.literal) - 1] == signal.literal

    def _piece(self, literal: int) -> Signal:
        self.pieces += 1
        return Signal(self.pieces - 1, literal)

    def _new(self, value: bool) -> Signal:
        """A literal of a new variable, with a random sign, that has this value in the planted run."""
        literal = (len(self.planted) + 1) * sign(self._chance)
        self.planted.append(literal if value else -literal)
        return self._piece(literal)

    def _node(self, relation: NodeKind, at: complex, *signals: Signal) -> None:
        self.nodes.append(Node(relation, at, signals, len(self.clauses)))
        self.clauses += _CLAUSES[relation](*(signal.literal for signal in signals))

    def _ends(self, line: list[Signal], row: int, fixed: int) -> None:
        """Fix the wires whose numbers have the parity ``fixed`` to their planted values, and leave the others open."""
        for wire, signal in enumerate(line):
            true = signal if self._holds(signal) else -signal
            self._node("or" if wire % 2 == fixed else "copy", complex(_WIRE_SPACING * wire, row), true)

    def _tap(self, at: complex, signal: Signal) -> tuple[Signal, Signal]:
        """Two copies of the signal."""
        one = self._piece(signal.literal)
        other = self._piece(signal.literal)
        self._node("copy", at, signal, one, other)
        return one, other

    def _sum(self, at: complex, a: Signal, b: Signal) -> Signal:
        total = self._new(self._holds(a) != self._holds(b))
        self._node("xor", at, a, b, -total)
        return total

    def _mix(self, at: complex, way: int, a: Signal, b: Signal) -> list[Signal]:
        """Add each wire to the other, so that both change."""
        a, to_b = self._tap(at, a)
        b = self._sum(at + 2 * way, to_b, b)
        b, to_a = self._tap(at + 2 * way + 1j, b)
        a = self._sum(at + 1j, a, to_a)
        return [a, b]

    def _toffoli(self, at: complex, way: int, a: Signal, b: Signal, c: Signal) -> list[Signal]:
        """Add b ∧ ¬a to c, with no crossing: b splits into its parts with and without a, which then join again."""
        with_a = self._new(self._holds(b) and self._holds(a))
        without_a = self._new(self._holds(b) and self._holds(-a))
        a, first_a = self._tap(at + 1j, a)
        b, first_b = self._tap(at + 2 * way, b)
        self._node("one", at + 2 * way + 1j, -b, with_a, without_a)  # b is true just if one of its parts is

        with_a, both = self._tap(at + 2 * way + 2j, with_a)
        self._node("or", at + way + 1j, -first_a, -first_b, both)  # a and b imply with_a
        a, second_a = self._tap(at + 3j, a)
        with_a, only = self._tap(at + 2 * way + 3j, with_a)
        self._node("or", at + way + 3j, second_a, -only)  # with_a implies a

        without_a, to_c = self._tap(at + 3 * way + 3j, without_a)
        b = self._sum(at + 2 * way + 4j, with_a, without_a)
        c = self._sum(at + 4 * way + 3j, to_c, c)
        return [a, b, c]
