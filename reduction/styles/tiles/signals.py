"""What each wire of a tile carries when the map stands for an assignment.

A tile depends on two values: its column's variable, and whether its row is true so far. So there are four *cases*,
and whatever a wire carries is a *signal*: a truth value for each case.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.styles.tiles.tables import tile_table
from maxtotal.reduction.styles.tiles.tile_set import End, Tile
from maxtotal.reduction.styles.tiles.tiling import occurrences
from maxtotal.solver.model import Ints

Signal = tuple[bool, ...]

CASES = range(4)
COLUMN: Signal = (False, True, False, True)
INCOMING: Signal = (False, False, True, True)
NEVER: Signal = (False, False, False, False)


def case_of(column: bool, incoming: bool) -> int:
    """As in any gate's state, the first value is the lowest bit."""
    return int(column) + 2 * int(incoming)


def negated(signal: Signal) -> Signal:
    return tuple(not value for value in signal)


def outgoing(tile: Tile) -> Signal:
    """The row as it leaves a tile: true if it was, or if the tile's literal is."""
    if tile.kind == "start":
        return NEVER
    literal = {"plain": COLUMN, "negated": negated(COLUMN), "both": negated(NEVER)}.get(tile.kind, NEVER)
    return tuple(before or here for before, here in zip(INCOMING, literal, strict=True))


def port_states(tile: Tile) -> list[str]:
    """For each case, the state of the tile's own ports."""
    at_port = {"top": COLUMN, "bottom": COLUMN, "left": INCOMING, "right": outgoing(tile)}
    return ["".join("r" if at_port[name][case] else "l" for name in tile.outer) for case in CASES]


@cache
def block_states(tile: Tile) -> list[tuple[str, ...]]:
    """For each case, the state of each of the tile's blocks."""
    return [tile_table(tile)[state].choices for state in port_states(tile)]


@cache
def signal_at(tile: Tile, end: End) -> Signal:
    return tuple(states[end.block][end.port] == "r" for states in block_states(tile))


class Variables(NamedTuple):
    """The variables that carry a tile's signals `COLUMN`, `INCOMING`, `outgoing` and `NEVER`."""

    column: int
    incoming: int
    outgoing: int
    never: int


@dataclass(frozen=True, eq=False)
class Rows:
    """The formula with a variable added for each stretch of a row, between two of its literals.

    ``leaving[place]`` is the variable that leaves a place to the right. ``formula`` has no clauses yet.
    """

    formula: PlanarFormula
    leaving: Ints
    never: int

    def variables_at(self, place: int) -> Variables:
        """On the rim, those that the tile does not have mean nothing."""
        column = place % (self.formula.source.variables + 2)
        return Variables(column, int(self.leaving[place - 1]), int(self.leaving[place]), self.never)


def rows_of(source: Formula) -> Rows:
    """A definition is a conjunction, so "a or b" is defined as the negation of "neither a nor b"."""
    formula = PlanarFormula(source)
    always = formula.define()
    never = formula.define(-always)
    leaving = np.full((len(source.clauses) + 2, source.variables + 2), never)
    for row, clause in enumerate(source.clauses, 1):
        so_far = never
        for variable, kind in occurrences(clause).items():
            literal = {"plain": variable, "negated": -variable, "both": always}[kind]
            neither = formula.define(-so_far, -literal)
            so_far = formula.define(-neither)
            leaving[row, variable] = so_far
    # Later definitions have greater numbers, so a running maximum carries each across the tiles that only cross.
    return Rows(formula, np.maximum.accumulate(leaving, axis=1).ravel(), never)
