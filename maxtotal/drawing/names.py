"""Where the name of a variable or a clause can stand: nearer to its own gadget than to any other of its kind."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from maxtotal.drawing.scene import Scene
from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.reduction.gadgets.parts import ROLES
from maxtotal.solver.model import Floats, Ints
from maxtotal.solver.support.arrays import groups

MAX_NAMES = 3000
"""More could not be read, and get none."""

_SOURCES = 12
_DIRECTIONS = np.exp(2j * np.pi * np.arange(16) / 16)


class Spots(NamedTuple):
    """Places for the name of the variable or clause with this ``number``, the nearest first. ``label`` is its first."""

    is_clause: bool
    number: int
    label: int
    places: Points


class Crowd:
    def __init__(self, points: Points) -> None:
        self._tree = cKDTree(np.column_stack([points.real, points.imag]))

    def nearest(self, places: Points, norm: float = 2) -> tuple[Floats, Ints]:
        """The distance to the nearest point, and its index."""
        return self._tree.query(np.stack([places.real, places.imag], axis=-1), p=norm)


def name_spots(scene: Scene, labels: Ints, points: Points, distances: Floats) -> Iterator[Spots]:
    """Places at the ``distances`` from a gadget's labels. In the bent style, a variable's wires are part of it."""
    assert scene.gadgets
    role, variable, clause = scene.gadgets.part_columns[scene.part[labels]].T
    carries = scene.gadgets.has_role(*scene.gadgets.variable_roles)[scene.part[labels]]
    for is_clause, kind, owner in ((False, carries, variable), (True, role == ROLES.index("clause"), clause)):
        numbers, index = np.unique(owner[kind], return_inverse=True)
        if not 0 < len(numbers) <= MAX_NAMES:
            continue
        members, crowd = labels[kind], Crowd(points[labels[kind]])
        for at, mine in enumerate(groups(index, len(numbers))):
            own = points[members[mine]]
            own = own[:: len(own) // _SOURCES + 1]
            own = own[np.argsort(np.abs(own - own.mean()), kind="stable")]
            places = (distances[:, None, None] * _DIRECTIONS + own[:, None]).ravel()
            yield Spots(
                is_clause, int(numbers[at]), int(members[mine[0]]), places[index[crowd.nearest(places)[1]] == at]
            )
