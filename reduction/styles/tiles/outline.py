"""The tiles' argument, as a certificate needs it: what each wire carries, and why good states satisfy the formula.

Down a column, each tile hands on the variable. Along a row, a tile lets out true only if true came in or its literal
is true. The row starts at false and ends at true, so one of its literals is true.
"""

from __future__ import annotations

import numpy as np

from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.wires import Outline, Step
from maxtotal.reduction.styles.tiles import signals
from maxtotal.reduction.styles.tiles.signals import CASES, COLUMN, INCOMING, NEVER, Signal, Variables, negated
from maxtotal.reduction.styles.tiles.tile_set import End, Tile
from maxtotal.reduction.styles.tiles.tiling import Tiling, occurrences
from maxtotal.solver.model import Ints


class _Literals:
    """A literal for each signal of one placed tile. Those that no variable carries yet are defined when asked for."""

    def __init__(self, formula: PlanarFormula, tile: Tile, variables: Variables) -> None:
        self._formula = formula
        self._variables = variables
        self._known = {
            signals.outgoing(tile): variables.outgoing,
            INCOMING: variables.incoming,
            COLUMN: variables.column,
            NEVER: variables.never,
        }

    def of(self, signal: Signal) -> int:
        if negated(signal) in self._known:
            return -self._known[negated(signal)]
        if signal not in self._known:
            self._known[signal] = self._defined(signal)
        return self._known[signal]

    def _defined(self, signal: Signal) -> int:
        """One case is a conjunction of two literals. Any other signal says that none of its false cases is the one."""
        if sum(signal) == 1:
            case = signal.index(True)
            column, incoming = self._variables.column, self._variables.incoming
            return self._formula.define(column if COLUMN[case] else -column, incoming if INCOMING[case] else -incoming)
        false_cases = (tuple(other == case for other in CASES) for case in CASES if not signal[case])
        return self._formula.define(*(-self.of(just_that) for just_that in false_cases))


def _wire_literals(tiling: Tiling) -> tuple[Ints, PlanarFormula]:
    rows = signals.rows_of(tiling.formula)
    tiles = dict(tiling.tiles())
    literals = {place: _Literals(rows.formula, tile, rows.variables_at(place)) for place, tile in tiles.items()}
    joints = tiling.joints
    found = [
        literals[place].of(signals.signal_at(tiles[place], End(block, port)))
        for place, block, port in zip(joints.place.tolist(), joints.block.tolist(), joints.port.tolist(), strict=True)
    ]
    return np.array(found, np.int64), rows.formula


class _Argument:
    """The steps, as they are collected."""

    def __init__(self, tiling: Tiling) -> None:
        self.steps: list[Step] = []
        self._tiling = tiling
        self._rightwards = self._wires_at("right")
        self._downwards = self._wires_at("bottom")
        self.wire_of_variable = [self._downwards[variable] for variable in range(1, tiling.width - 1)]
        self._ties: dict[int, list[int]] = {variable: [] for variable in range(1, tiling.width - 1)}
        """For each variable, the steps which say that its column still has the top's value."""

    def _wires_at(self, port: str) -> dict[int, int]:
        return {place: joint + 1 for place, joint in self._tiling.joints_at(port).items()}

    def _add(self, goal: list[int], place: int | None, earlier: list[int]) -> int:
        """A step that needs the blocks of one tile, or of none."""
        first = self._tiling.first_blocks
        blocks = () if place is None else range(first[place], first[place + 1])
        self.steps.append(Step(tuple(goal), blocks, earlier))
        return len(self.steps) - 1

    def _renamed(self, literal: int) -> int:
        wire = self.wire_of_variable[abs(literal) - 1]
        return wire if literal > 0 else -wire

    def _hand_on(self, place: int, variable: int) -> None:
        top = self._renamed(variable)
        below = self._downwards[place]
        ties = self._ties[variable]
        self._ties[variable] = [self._add([-top, below], place, ties), self._add([top, -below], place, ties)]

    def _derive_clause(self, start: int, clause: Clause) -> None:
        """``start`` is the place of the row's first tile."""
        leaving = self._rightwards
        end = start + self._tiling.width - 1
        along = [self._add([-leaving[start]], start, []), self._add([leaving[end - 1]], end, [])]
        literals = {abs(literal): self._renamed(literal) for literal in clause}
        for variable, place in enumerate(range(start + 1, end), 1):
            goal = [-leaving[place], leaving[place - 1]]
            if variable in literals:
                goal.append(literals[variable])
            along.append(self._add(goal, place, self._ties[variable]))
        self._add(list(literals.values()), None, along)

    def add_row(self, row: int, clause: Clause) -> None:
        start = row * self._tiling.width
        if "both" not in occurrences(clause).values():  # a tautology needs no proof
            self._derive_clause(start, clause)
        for variable in self._ties:
            self._hand_on(start + variable, variable)


def outline(tiling: Tiling) -> tuple[Ints, Outline]:
    """The literal of each joint, and the proof's outline."""
    literals, formula = _wire_literals(tiling)
    argument = _Argument(tiling)
    for row, clause in enumerate(tiling.formula.clauses, 1):
        argument.add_row(row, clause)
    return literals, Outline(formula, argument.wire_of_variable, argument.steps)
