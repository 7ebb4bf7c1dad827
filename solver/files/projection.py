"""Places on the globe as labels on a web map: Web Mercator pixels, and sizes that fit the names."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable

import numpy as np
from scipy.spatial import cKDTree
from wcwidth import wcwidth

from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Bools, Floats

TILE = 256
"""Pixels round the equator at zoom 0."""

MAX_ZOOM = 30
MAX_LATITUDE = math.degrees(math.atan(math.sinh(math.pi)))
"""Where Web Mercator ends: 85.05°."""

TEXT_HEIGHT = 14.0
"""Pixels. A letter is half as wide as that, and a wide one as wide."""

_LONE_ZOOM = 10
_CRAMPED, _LOST = 3, 200
"""Typical neighbours this many times closer than a label is high, or farther than it is long, hint at mixed units."""


def text_size(name: str, height: float = TEXT_HEIGHT) -> tuple[float, float]:
    """The width and height of a label for the name. ``height`` is that of one line.

    >>> text_size("Köln"), text_size("東京")
    ((28.0, 14.0), (28.0, 14.0))
    """
    lines = name.splitlines() or [""]
    cells = max(sum(max(wcwidth(letter), 0) for letter in line) for line in lines)
    return cells * height / 2, len(lines) * height


def _mercator(degrees: Floats, zoom: float) -> Floats:
    northing = np.arcsinh(np.tan(np.radians(degrees[:, 1]))) / math.tau
    return (np.column_stack([degrees[:, 0] / 360, northing]) + 0.5) * (TILE * 2.0**zoom)


def _off_the_map(degrees: Floats) -> Bools:
    return np.abs(degrees) > [360, MAX_LATITUDE]


def _spacing(points: Floats) -> float | None:
    """The median distance to the nearest other point, if there are two different points."""
    points = np.unique(points, axis=0)
    if len(points) < 2:
        return None
    sample = points[:: len(points) // 2000 + 1]
    return float(np.median(cKDTree(points).query(sample, 2, p=np.inf)[0][:, 1]))


def suggested_zoom(degrees: Floats, sides: Floats) -> int:
    """The zoom at which neighbours are about one label's length apart."""
    spacing = _spacing(_mercator(degrees, 0))
    if not spacing:
        return _LONE_ZOOM
    return min(MAX_ZOOM, max(0, round(math.log2(np.median(sides[:, 0] + sides[:, 1]) / spacing))))


def project(labels: Floats, zoom: float | None, place: Callable[[int], str]) -> Floats:
    """The labels with pixels for longitude and latitude. ``place`` names a label's row in messages."""
    for row, column in np.argwhere(_off_the_map(labels[:, :2]))[:1].tolist():
        what = ("longitude", f"latitude in Web Mercator, which ends at ±{MAX_LATITUDE:.2f}°")[column]
        raise InputError(f"{place(row)}: {labels[row, column]:g} is no {what}; are the two swapped, or not degrees?")
    if zoom is None:
        raise InputError(
            "the positions are longitudes and latitudes, so --zoom is needed to project them; "
            f"try --zoom {suggested_zoom(labels[:, :2], labels[:, 2:])}"
        )
    if not 0 <= zoom <= MAX_ZOOM:
        raise InputError(f"the zoom must lie between 0 and {MAX_ZOOM}, not {zoom:g}")
    projected = np.hstack([_mercator(labels[:, :2], zoom), labels[:, 2:]])
    if _spacing_in_labels(projected) < 1 / _CRAMPED:
        better = suggested_zoom(labels[:, :2], labels[:, 2:])
        warnings.warn(f"at zoom {zoom:g} the labels lie on top of each other; try --zoom {better}", stacklevel=2)
    return projected


def _spacing_in_labels(labels: Floats) -> float:
    """How many label heights apart neighbours are; 1 if that cannot be told."""
    spacing = _spacing(labels[:, :2])
    sizes = labels[:, 2::2] + labels[:, 3::2]
    return spacing / float(np.median(sizes.min(axis=1))) if spacing else 1.0


def warn_of_mixed_units(labels: Floats) -> None:
    """Positions in degrees or metres with sizes in pixels make a map that is solved, but means nothing."""
    apart = _spacing_in_labels(labels)
    if apart < 1 / _CRAMPED and not _off_the_map(labels[:, :2]).any():
        zoom = suggested_zoom(labels[:, :2], labels[:, 2:])
        doubt = f"degrees and pixels seem mixed. If x and y are longitude and latitude, try --zoom {zoom}"
    elif apart < 1 / _CRAMPED or (len(labels) > 2 and apart > _LOST * np.median(_aspect(labels))):
        doubt = "positions and sizes seem to be in different units"
    else:
        return
    warnings.warn(f"neighbours are {apart:,.3g} label heights apart: {doubt}", stacklevel=2)


def _aspect(labels: Floats) -> Floats:
    sizes = labels[:, 2::2] + labels[:, 3::2]
    return sizes.max(axis=1) / sizes.min(axis=1)
