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
        return (past < length) & ((past > 0) | (length >= 2 * np.pi))

    def crop(self, variable: int | None, clause: int | None) -> Ints:
        """The labels around one of the user's variables or clauses, or all of them."""
        if variable is None and clause is None:
            return np.arange(len(self.instance))
        if variable is not None and clause is not None:
            raise InputError("crop to a variable or to a clause, not to both")
        gadgets = self.gadgets or gadget_map_of(self.instance)
        role, variables, clauses = gadgets.part_columns.T
        if variable is not None:
            wanted = (
                gadgets.has_role(*gadgets.variable_roles)
                & (variables == variable)
                & (variable <= gadgets.formula.source.variables)
            )
        else:
            numbers = np.array([*gadgets.formula.origins, -1]) + 1
            wanted = (role == ROLES.index("clause")) & (numbers[clauses] == clause) & (numbers[clauses] > 0)
        if not wanted.any():
            what = f"variable {variable}" if clause is None else f"clause {clause}"
            raise InputError(f"{what} has no gadget: it is not in the formula, or is unused, always true or a repeat")
        anchors = self.anchors(self.tilt)
        inside = np.ones(len(anchors), bool)
        for axis in (anchors.real, anchors.imag):
            focus = axis[wanted[self.part]]
            inside &= (axis >= focus.min() - _CROP_MARGIN) & (axis <= focus.max() + _CROP_MARGIN)
        return np.flatnonzero(inside)


def bounds(points: Points, margin: float) -> tuple[complex, complex]:
    """The lower-left and upper-right corner of a box around the points."""
    points = points if len(points) else np.zeros(1, complex)
    around = complex(margin, margin)
    return complex(points.real.min(), points.imag.min()) - around, complex(
        points.real.max(), points.imag.max()
    ) + around


def coarse(points: Points, cell: float) -> str:
    """Path data for a pen as wide as ``cell``, which covers each cell of the sheet that has a point."""
    if not len(points):
        return ""
    column, row = (points.real / cell).astype(np.int64), (points.imag / cell).astype(np.int64)
    filled = np.zeros((row.max() + 1, column.max() + 2), np.int8)
    filled[row, column] = 1
    rows, columns = np.nonzero(np.diff(filled, axis=1, prepend=0))
    x, width, y = columns[::2], columns[1::2] - columns[::2], rows[::2]
    steps = np.column_stack([x - np.append(0, (x + width)[:-1]), np.diff(y, prepend=0), width]) * cell
    return f"M0 {cell / 2:g}" + "".join(f"m{dx:g} {dy:g}h{run:g}" for dx, dy, run in steps.tolist())
