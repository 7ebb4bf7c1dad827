"""Where the name of a variable or a clause can stand: nearer to its own gadget than to any other of its kind."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from maxtotal.drawing.scene import Scene
from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.solver.model import Floats, Ints
from maxtotal.solver.support.arrays import groups

MAX_NAMES = 3000
"""More could not be read, and get none."""

_SOURCES = 12
"""About how many of a gadget's labels have places tried around them."""

_DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)


class Spots(NamedTuple):
    """Places for the name of the variable or clause with this ``number``, the nearest first. ``label`` is its first."""

    is_clause: bool
    number: int
    label: int
    places: Points


class Crowd:
    """Points, to find the nearest of."""

    def __init__(self, points: Points) -> None:
        self._tree = cKDTree(np.column_stack([points.real, points.imag]))

    def nearest(self, places: Points, norm: float = 2) -> tuple[Floats, Ints]:
        """The distance to the nearest point, and its index."""
        return self._tree.query(np.stack([places.real, places.imag], axis=-1), p=norm)


def valued_name(gadgets: GadgetMap, variable: int, values: list[bool] | None) -> str:
    """Such as ``x3=T``, or ``x3`` if there are no values."""
    name = gadgets.variable_name(variable)
    if not values:
        return name
    return f"{name}=T" if values[variable] else f"{name}=F"


def _around(own: Points, distances: Floats) -> Points:
    """Places all round some of a gadget's points, those in its middle first."""
    sources = own[:: len(own) // _SOURCES + 1]
    sources = sources[np.argsort(np.abs(sources - sources.mean()), kind="stable")]
    return (distances[:, None, None] * _DIRECTIONS + sources[:, None]).ravel()


def _beyond(own: Points, distances: Floats, direction: complex) -> Points:
    """Places in one direction from the gadget's farthest point that way."""
    farthest = own[(own / direction).real.argmax()]
    return farthest + distances * direction


def name_spots(scene: Scene, labels: Ints, points: Points, distances: Floats, up: complex) -> Iterator[Spots]:
    """Places at the ``distances`` from each gadget's labels. ``up`` is that direction among the ``points``.

    In a matrix, the first places are above a variable's column and to the right of a clause's row.
    """
    gadgets = scene.gadgets
    assert gadgets
    part = scene.part[labels]
    _, variable, clause = gadgets.part_columns[part].T
    in_variable = gadgets.has_role(*gadgets.variable_roles)[part]
    in_clause = gadgets.has_role("clause")[part]
    for is_clause, chosen, owner in ((False, in_variable, variable), (True, in_clause, clause)):
        numbers, gadget = np.unique(owner[chosen], return_inverse=True)
        if not 0 < len(numbers) <= MAX_NAMES:
            continue
        members = labels[chosen]
        crowd = Crowd(points[members])
        for index, own in enumerate(groups(gadget, len(numbers))):
            own_points = points[members[own]]
            places = _around(own_points, distances)
            if gadgets.is_matrix:
                places = np.append(_beyond(own_points, distances, 1 if is_clause else up), places)
            _, nearest = crowd.nearest(places)
            yield Spots(is_clause, int(numbers[index]), int(members[own[0]]), places[gadget[nearest] == index])
