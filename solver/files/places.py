"""A list of places as a map. Real lists have some that cannot get a label, and those are skipped with a warning."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.projection import MAX_LATITUDE, project
from maxtotal.solver.model import Bools, Floats, Instance

_LIMITS = {"longitude": 360.0, "latitude": 90.000001}
"""Degrees. Longitudes may run from 0 to 360, and a pole that was once projected comes back a little off."""


def warn_of_skipped(wheres: Sequence[str], cause: str) -> None:
    """``wheres`` are the skipped places as messages name them, such as ``row 7``."""
    if len(wheres) == 1:
        warnings.warn(f"skipped {wheres[0]}, with {cause}", stacklevel=2)
    elif wheres:
        noun = wheres[0].split()[0]
        warnings.warn(f"skipped {len(wheres):,} {noun}s with {cause}, from {wheres[0]}", stacklevel=2)


def _require_degrees(positions: Floats, wheres: Sequence[str]) -> None:
    beyond = np.argwhere(np.abs(positions) > list(_LIMITS.values()))
    if len(beyond):
        row, column = beyond[0]
        what = list(_LIMITS)[column]
        raise InputError(
            f"{wheres[row]}: {positions[row, column]:g} is no {what}; are the two swapped, or not degrees?"
        )


def _usable(labels: Floats, wheres: Sequence[str]) -> Bools:
    """Which places can get a label. It is an error if none can."""
    causes = {
        "no position": np.isnan(labels[:, :2]).any(axis=1),
        f"a latitude beyond ±{MAX_LATITUDE:.2f}°, where Web Mercator ends": np.abs(labels[:, 1]) > MAX_LATITUDE,
        "neither a name nor a width": np.isnan(labels[:, 2:]).any(axis=1),
    }
    usable = np.ones(len(labels), bool)
    for cause, applies in causes.items():
        skipped = [wheres[row] for row in np.flatnonzero(applies & usable).tolist()]
        usable &= ~applies
        if skipped and not usable.any():
            raise InputError(f"no place can get a label: {skipped[0]} has {cause}")
        warn_of_skipped(skipped, cause)
    return usable


def map_of_places(labels: Floats, names: Sequence[str] | None, wheres: Sequence[str], zoom: float | None) -> Instance:
    """The map in pixels, from labels whose anchors are longitude and latitude. NaN stands for what is not known."""
    _require_degrees(labels[:, :2], wheres)
    usable = _usable(labels, wheres)
    kept_names = None if names is None else [names[row] for row in np.flatnonzero(usable).tolist()]
    return Instance(project(labels[usable], zoom), kept_names)
