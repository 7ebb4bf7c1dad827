"""A reduction's labels split into blocks, and what each link between two blocks carries."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.reduction.construction.gadget_map import ROLES, GadgetMap
from maxtotal.reduction.gadgets.blocks import pitch
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import TAU, Bools, Floats, Instance, Ints
from maxtotal.solver.support.arrays import components
from maxtotal_checker.contacts import TURN


class Wires(NamedTuple):
    """Each label's block; and for each wire its ``ends``, the ``literal`` that is its value, and its price in ticks.

    ``left`` is the angle of the conflict that the wire's first label holds if its value is 1.
    """

    block_of: Ints
    ends: Ints
    literal: Ints
    prices: Ints
    left: Floats

    def values(self, ranges: Floats) -> Bools:
        """The values that fit a valid labeling."""
        first, second = (ranges[label] for label in self.ends.T)
        return _shown(first, self.left) | _shown(second, self.left + TAU / 2)


def _shown(ranges: Floats, angle: Floats) -> Bools:
    return (angle - ranges[:, 0]) % TAU < ranges[:, 1]


def wires_of(instance: Instance, gadgets: GadgetMap) -> Wires:
    """A block is a gadget, or a stretch of a variable between two readers. Blocks are never cut at a short link."""
    block, pairs = gadgets.block_of_label, meeting_pairs(instance.labels)
    part = gadgets.blocks.part[block]
    step = np.diff(instance.labels[pairs, :2], axis=1)[:, 0] @ [1, 1j]
    short = np.abs(step) < 0.999 * pitch(gadgets.margin)
    block_of = components(len(instance), pairs[(part[pairs[:, 0]] == part[pairs[:, 1]]) | short])[1]
    cut = block_of[pairs[:, 0]] != block_of[pairs[:, 1]]
    ends, left = pairs[cut], np.angle(step[cut]) + TAU / 8

    # At least one end carries a variable, and its range when that is true tells the sign.
    role, variable, _ = gadgets.part_columns[part[ends]].transpose(2, 0, 1)
    second = role[:, 0] >= ROLES.index("clause")
    is_gate = gadgets.part_columns[gadgets.blocks.part, 0] >= ROLES.index("clause")
    when_true = gadgets.ranges(np.where(is_gate, 0, gadgets.blocks.phase))[np.where(second, ends[:, 1], ends[:, 0])]
    literal = variable.max(axis=1, initial=0) * np.where(_shown(when_true, left) != second, 1, -1)
    price = np.array([kind.price or 0.0 for kind in gadgets.kinds])[gadgets.blocks.kind[block[ends]]]
    return Wires(block_of, ends, literal, np.rint(price @ [1, -1] * (TURN / TAU)).astype(np.int64), left)
