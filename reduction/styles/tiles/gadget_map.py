"""The gadget map of the tiles style."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.gadgets.wires import Wires
from maxtotal.reduction.search.lattice import STEPS_IN_A_TURN
from maxtotal.reduction.styles.tiles.outline import outline
from maxtotal.reduction.styles.tiles.tile_set import TileSet, read_tile_set
from maxtotal.reduction.styles.tiles.tiling import Tiling
from maxtotal.solver.model import TAU, Floats, Instance, Ints, Labeling

GAP = TAU / STEPS_IN_A_TURN
"""One step of 30°, in radians. All totals on the lattice are multiples of it."""


@dataclass(frozen=True, eq=False)
class TileMap(GadgetMap):
    """The blocks are those of the tiles. ``formula.clauses`` has first what each row's end reads, and then, row by row,
    the two values that each crossing reads. A *reader* is the stretch of a column in a tile that has a literal."""

    tile_set: TileSet = field(kw_only=True)

    roles = ("variable", "reader", "pipe", "clause", "crossover")
    variable_roles = ("variable", "reader")
    is_matrix = True

    @cached_property
    def tiling(self) -> Tiling:
        return Tiling(self.tile_set, self.formula.source)

    def _joints_as_wires(self) -> Wires:
        """Without their literals. The side r is the value 1."""
        joints = self.tiling.joints
        ends = np.column_stack([joints.first, joints.second])
        left = np.radians(joints.direction) + TAU / 8
        return Wires(self.block_of_label, ends, np.empty(0, np.int64), joints.price.astype(np.float64) * GAP, left)

    def wires(self, instance: Instance) -> Wires:
        literals, proof = outline(self.tiling)
        return self._joints_as_wires()._replace(literal=literals, outline=proof)

    def values(self, labeling: Labeling) -> list[bool]:
        """A variable has the value that most links between the tiles of its column have. At K they all agree.

        A link has no vote if neither label holds a conflict. With a margin, that can cost a little less than the gap.
        """
        wires = self._joints_as_wires()
        says_true = wires.values(labeling.ranges)
        says_false = wires._replace(left=wires.left + TAU / 2).values(labeling.ranges)
        votes: Counter[int] = Counter()
        for place, joint in self.tiling.joints_at("bottom").items():
            votes[place % self.tiling.width] += int(says_true[joint]) - int(says_false[joint])
        return self.formula.extend(variable for variable, vote in votes.items() if vote > 0)

    def dues(self, labeling: Labeling) -> Floats:
        """A block that gains a price at its joint's side has that much less to find in its own ranges."""
        joints = self.tiling.joints
        paid = joints.price * self._joints_as_wires().values(labeling.ranges) * GAP
        dues = super().dues(labeling)
        np.subtract.at(dues, self.block_of_label[joints.first], paid)
        np.add.at(dues, self.block_of_label[joints.second], paid)
        return dues

    def part_name(self, part: int) -> str:
        role, _, clause = self.parts[part]
        if role != "crossover":
            return super().part_name(part)
        source = self.formula.source
        row, column = divmod(clause - len(source.clauses), source.variables)
        return f"crossover of {self.variable_name(column + 1)} and {self.clause_name(row)}"

    def validate(self, labels: int) -> None:
        super().validate(labels)
        source = self.formula.source
        gates = (source.variables + 1) * len(source.clauses)
        if self.tiling.size != labels or len(self.formula.clauses) != gates:
            raise ValueError("its tiles do not fit its formula")

    def _own_json(self) -> dict[str, Any]:
        return {"tiles": self.tile_set.stored}

    @classmethod
    def _own_fields(cls, stored: dict[str, Any], formula: PlanarFormula, pieces: Ints) -> dict[str, Any]:
        return {"tile_set": read_tile_set(stored["tiles"])}
