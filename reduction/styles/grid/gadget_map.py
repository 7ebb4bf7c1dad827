"""The gadget map of the grid's styles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.gadgets.parts import Kind
from maxtotal.reduction.layout.layout import Layout
from maxtotal.reduction.styles.grid.blocks import GAP
from maxtotal.solver.model import Floats, Ints


class GridMap(GadgetMap):
    """It has a ``layout``, and no prices. A clause's literals are in the order of its states."""

    roles = ("variable", "reader", "pipe", "clause")
    variable_roles = ("variable", "reader")
    has_bit_states = False

    @staticmethod
    def gate_state(truths: Sequence[bool]) -> int:
        """A clause relies on its first true literal. In its last state, it has none."""
        return [*truths, True].index(True)

    @staticmethod
    def gate_states(literals: int) -> int:
        return literals + 1

    def deficits(self, state: Ints) -> Floats:
        last_state = np.array([len(kind.states) - 1 for kind in self.kinds], np.int64)[self.blocks.kind]
        return np.where(self.is_gate[self.blocks.part] & (state == last_state), GAP, 0.0)

    def _own_json(self) -> dict[str, Any]:
        assert self.layout
        return {"layout": {"x": self.layout.x, "y": self.layout.y}}

    @classmethod
    def _own_fields(cls, stored: dict[str, Any], formula: PlanarFormula, pieces: Ints) -> dict[str, Any]:
        unplaced = Layout.unplaced(formula.clauses)
        x = np.array(stored["layout"]["x"], np.int64).reshape(unplaced.x.shape)
        y = np.array(stored["layout"]["y"], np.int64).reshape(unplaced.y.shape)
        return {"layout": replace(unplaced, x=x, y=y)}

    @classmethod
    def _kind(cls, stored: dict[str, Any]) -> Kind:
        return Kind(str(stored["name"]), float(stored["best"]), np.array(stored["states"], float))
