"""The gadget map of the bent style."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.gadgets.parts import Kind
from maxtotal.solver.model import TAU, Floats, Ints, Labeling
from maxtotal.solver.support.arrays import expand, starts


@dataclass(frozen=True, eq=False)
class BentMap(GadgetMap):
    """No two blocks lie alike. ``turns`` has for each the angle by which its kind is turned, and the angle by which
    it bends if it is a wire's label."""

    turns: Floats = field(kw_only=True)

    roles = ("variable", "pipe", "clause", "crossover")
    variable_roles = ("variable", "pipe")
    gates_called = "constraints"

    @cached_property
    def state_table(self) -> Floats:
        """The ranges of all blocks and states. A bend takes from the range on the left, and gives to the right."""
        of_kinds = self._ranges_of_kinds()
        first = super()._first_rows()
        block, row = expand(first, first + self._rows_of_kind[self.blocks.kind])
        turn, bend = self.turns[block].T
        on_left = row == first[block]
        start = (of_kinds[row, 0] + turn + np.where(on_left, bend, 0)) % TAU
        length = of_kinds[row, 1] + np.where(on_left, -bend, bend)
        return np.column_stack([start, length])

    def _first_rows(self) -> Ints:
        return starts(self._rows_of_kind[self.blocks.kind])[:-1]

    def dues(self, labeling: Labeling) -> Floats:
        """Prices move shares between neighbouring blocks, by the value that they carry."""
        state = self.states(self.values(labeling))
        return self.totals(self.ranges(state)) + self.deficits(state)

    def _own_json(self) -> dict[str, Any]:
        return {"turns": self.turns}

    @classmethod
    def _own_fields(cls, stored: dict[str, Any], formula: PlanarFormula, pieces: Ints) -> dict[str, Any]:
        return {"turns": np.array(stored["turns"], float).reshape(pieces[:, 1].sum(), 2)}

    @classmethod
    def _kind(cls, stored: dict[str, Any]) -> Kind:
        return super()._kind(stored)._replace(price=float(stored["price"]))
