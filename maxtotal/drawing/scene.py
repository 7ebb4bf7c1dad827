"""An instance as the drawings see it: anchors in the grid's frame, gadgets and their names, and a crop."""

from __future__ import annotations

import cmath
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maxtotal.drawing.sheet import BLUE, GREEN, INK, ORANGE, PURPLE, SKY
from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.reduction.gadgets.gadget_map import KEY, GadgetMap
from maxtotal.reduction.gadgets.parts import ROLES, Role
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Bools, Instance, Ints, Labeling

ROLE_COLOURS = dict(zip(ROLES, (BLUE, GREEN, SKY, ORANGE, PURPLE), strict=True))

_CROP_MARGIN = 8.0
_MATRIX_CROP_MARGIN = 3.0
"""Sides of a label that a crop shows around its gadget. The rows of a matrix are close, and have no need of more."""


@dataclass(frozen=True, eq=False)
class Scene:
    instance: Instance
    labeling: Labeling | None
    gadgets: GadgetMap | None

    @classmethod
    def of(cls, instance: Instance, labeling: Labeling | None) -> Scene:
        if labeling is not None:
            labeling.require_fit(instance)
        return cls(instance, labeling, gadget_map_of(instance) if KEY in instance.extra else None)

    @property
    def tilt(self) -> float:
        return self.gadgets.tilt if self.gadgets else 0.0

    @property
    def roles(self) -> tuple[Role, ...]:
        """The kinds of gadget in this style."""
        return self.gadgets.roles if self.gadgets else ()

    def anchors(self, angle: float) -> Points:
        """The anchors when the map is turned clockwise by the angle, which is how the labels stay level."""
        labels = self.instance.labels
        return (labels[:, 0] + 1j * labels[:, 1]) * cmath.rect(1, -angle)

    @cached_property
    def corners(self) -> Points:
        """From each anchor to its label's farthest corner, which traces the outer circle."""
        left, right, bottom, top = self.instance.labels[:, 2:].T
        return np.where(right >= left, right, -left) + 1j * np.where(top >= bottom, top, -bottom)

    @cached_property
    def part(self) -> Ints:
        assert self.gadgets
        return self.gadgets.part_of_label

    def colours(self, labels: Ints) -> list[tuple[str, Ints]]:
        """The labels by the colour of their gadget."""
        if not self.gadgets:
            return [(INK, labels)]
        role = self.gadgets.part_columns[self.part[labels], 0]
        return [(colour, labels[role == number]) for number, colour in enumerate(ROLE_COLOURS.values())]

    def active(self, angle: float) -> Bools:
        """Whether each label is shown at the angle. Without a labeling, all are."""
        if self.labeling is None:
            return np.ones(len(self.instance), bool)
        start, length = self.labeling.ranges.T
        past = (angle - start) % (2 * np.pi)
        has_begun = (past > 0) | (length >= 2 * np.pi)  # a range is open, unless it is the whole turn
        return has_begun & (past < length)

    def crop(self, variable: int | None, clause: int | None) -> Ints:
        """The labels around one of the user's variables or clauses, or all of them."""
        if variable is None and clause is None:
            return np.arange(len(self.instance))
        if variable is not None and clause is not None:
            raise InputError("crop to a variable or to a clause, not to both")
        gadgets = self.gadgets or gadget_map_of(self.instance)
        wanted = _parts_of_clause(gadgets, clause) if variable is None else _parts_of_variable(gadgets, variable)
        if not wanted.any():
            what = f"variable {variable}" if clause is None else f"clause {clause}"
            raise InputError(f"{what} has no gadget: it is not in the formula, or is unused, always true or a repeat")
        anchors = self.anchors(self.tilt)
        margin = _MATRIX_CROP_MARGIN if gadgets.is_matrix else _CROP_MARGIN
        inside = np.ones(len(anchors), bool)
        for axis in (anchors.real, anchors.imag):
            focus = axis[wanted[self.part]]
            inside &= (axis >= focus.min() - margin) & (axis <= focus.max() + margin)
        return np.flatnonzero(inside)


def _parts_of_variable(gadgets: GadgetMap, variable: int) -> Bools:
    _, variables, _ = gadgets.part_columns.T
    is_the_users = variable <= gadgets.formula.source.variables
    return gadgets.has_role(*gadgets.variable_roles) & (variables == variable) & is_the_users


def _parts_of_clause(gadgets: GadgetMap, clause: int | None) -> Bools:
    """Its gates or, in a matrix, its whole row."""
    _, _, clauses = gadgets.part_columns.T
    number = np.array([*gadgets.formula.origins, -1])[clauses] + 1  # in the user's file, or 0 for none
    belongs = (number == clause) & (number > 0)
    return belongs if gadgets.is_matrix else belongs & gadgets.has_role("clause")


def bounds(points: Points, margin: float) -> tuple[complex, complex]:
    """The lower-left and upper-right corner of a box around the points."""
    if not len(points):
        points = np.zeros(1, complex)
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    return low - complex(margin, margin), high + complex(margin, margin)


def coarse(points: Points, cell: float) -> str:
    """Path data for a pen as wide as ``cell``, which covers each cell of the sheet that has a point.

    Cells that lie side by side make one run, and each run starts from the end of the last, which keeps numbers short.
    """
    if not len(points):
        return ""
    column = (points.real / cell).astype(np.int64)
    row = (points.imag / cell).astype(np.int64)
    filled = np.zeros((row.max() + 1, column.max() + 2), np.int8)
    filled[row, column] = 1
    rows, columns = np.nonzero(np.diff(filled, axis=1, prepend=0))
    begin, end = columns.reshape(-1, 2).T
    across = begin - np.append(0, end[:-1])
    down = np.diff(rows[::2], prepend=0)
    runs = np.column_stack([across, down, end - begin]) * cell
    return f"M0 {cell / 2:g}" + "".join(f"m{dx:g} {dy:g}h{run:g}" for dx, dy, run in runs.tolist())
