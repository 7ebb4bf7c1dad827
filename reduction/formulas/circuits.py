"""A planar reversible circuit with every other input and output fixed, as they were in one planted run.

Its wires run upward in every other column of a grid. Most layers add neighbouring wires to each other, and some have
Toffoli gates, which no linear algebra undoes.
"""

from __future__ import annotations

import random
from typing import NamedTuple

from maxtotal.reduction.formulas.chance import pick
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.lattices import exactly_one, exclusive_or

_DEPTH = 2
"""Layers for each wire: enough for most outputs to depend on most inputs."""

_PERIOD = 13
"""Layers from one with Toffoli gates to the next."""

_CLAUSES = {"xor": exclusive_or, "one": exactly_one, "or": lambda *literals: [literals], "copy": lambda *_: []}


class Signal(NamedTuple):
    """A piece of wire between two nodes, and the literal that a node reads from it."""

    piece: int
    literal: int

    def __neg__(self) -> Signal:
        return Signal(self.piece, -self.literal)


class Node(NamedTuple):
    """A constraint or a ``copy`` at a grid point. ``origin`` is the index of its first clause."""

    relation: str
    at: complex
    signals: tuple[Signal, ...]
    origin: int


class Circuit:
    """``planted`` has the true literal of each variable."""

    def __init__(self, wires: int, chance: random.Random) -> None:
        self.clauses: list[Clause] = []
        self.planted: list[int] = []
        self.nodes: list[Node] = []
        self.pieces, self._chance, row = 0, chance, 1
        line = [self._new(chance.random() < 0.5) for _ in range(wires)]
        self._ends(line, 0, 0)
        for layer in range(_DEPTH * wires):
            nonlinear = layer % _PERIOD == min(wires, _PERIOD) - 1
            width, gate = (3, self._toffoli) if nonlinear else (2, self._mix)
            for first in range(pick(3, chance) % (wires - 2) if nonlinear else layer % 2, wires - width + 1, width):
                way = 1 - 2 * pick(2, chance)
                corner = complex(2 * first + (way < 0) * 2 * (width - 1), row)
                line[first : first + width] = gate(corner, way, *line[first : first + width][::way])[::way]
            row += 5 if nonlinear else 2
        self._ends(line, row, 1)

    def _holds(self, signal: Signal) -> bool:
        return self.planted[abs(signal.literal) - 1] == signal.literal

    def _piece(self, literal: int) -> Signal:
        self.pieces += 1
        return Signal(self.pieces - 1, literal)

    def _new(self, value: bool) -> Signal:
        """A literal of a new variable, with a random sign, that has this value in the planted run."""
        literal = (len(self.planted) + 1) * (1 - 2 * pick(2, self._chance))
        self.planted.append(literal if value else -literal)
        return self._piece(literal)

    def _node(self, relation: str, at: complex, *signals: Signal) -> None:
        self.nodes.append(Node(relation, at, signals, len(self.clauses)))
        self.clauses += _CLAUSES[relation](*(signal.literal for signal in signals))  # type: ignore[operator]

    def _ends(self, line: list[Signal], row: int, fixed: int) -> None:
        for wire, signal in enumerate(line):
            self._node(
                "or" if wire % 2 == fixed else "copy",
                complex(2 * wire, row),
                signal if self._holds(signal) else -signal,
            )

    def _tap(self, at: complex, signal: Signal) -> tuple[Signal, Signal]:
        one, other = self._piece(signal.literal), self._piece(signal.literal)
        self._node("copy", at, signal, one, other)
        return one, other

    def _sum(self, at: complex, a: Signal, b: Signal) -> Signal:
        total = self._new(self._holds(a) != self._holds(b))
        self._node("xor", at, a, b, -total)
        return total

    def _mix(self, at: complex, way: int, a: Signal, b: Signal) -> list[Signal]:
        """Add each wire to the other, so that both change."""
        a, to_b = self._tap(at, a)
        b, to_a = self._tap(at + 2 * way + 1j, self._sum(at + 2 * way, to_b, b))
        return [self._sum(at + 1j, a, to_a), b]

    def _toffoli(self, at: complex, way: int, a: Signal, b: Signal, c: Signal) -> list[Signal]:
        """Add b ∧ ¬a to c, with no crossing: b splits into its parts with and without a, which then join again."""
        with_a, without = (self._new(self._holds(b) and self._holds(side)) for side in (a, -a))
        (a, first_a), (b, first_b) = self._tap(at + 1j, a), self._tap(at + 2 * way, b)
        self._node("one", at + 2 * way + 1j, -b, with_a, without)
        with_a, both = self._tap(at + 2 * way + 2j, with_a)
        self._node("or", at + way + 1j, -first_a, -first_b, both)
        (a, second_a), (with_a, only) = self._tap(at + 3j, a), self._tap(at + 2 * way + 3j, with_a)
        self._node("or", at + way + 3j, second_a, -only)
        without, to_c = self._tap(at + 3 * way + 3j, without)
        return [a, self._sum(at + 2 * way + 4j, with_a, without), self._sum(at + 4 * way + 3j, to_c, c)]
