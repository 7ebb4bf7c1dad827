"""Longitude and latitude as Web Mercator pixels.

A flat map cuts the globe open along one meridian, and labels on the two sides of that cut never meet. The cut stays
where the file has it, at ±180° as a rule, unless that would part neighbours.
"""

from __future__ import annotations

import math
import warnings

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Floats

TILE = 256
"""Pixels round the equator at zoom 0."""

MAX_ZOOM = 30
MAX_LATITUDE = math.degrees(math.atan(math.sinh(math.pi)))
"""Where Web Mercator ends: 85.05°."""

_LONE_ZOOM = 10
"""Suggested for a single place, which any zoom suits."""

_SAMPLE = 2000
"""Points whose nearest neighbours tell the spacing of a map well enough."""

_FEW = 500
"""Up to so many points, comparing all pairs is quicker than loading SciPy."""

_CRAMPED = 3
"""Typical neighbours that are this many times closer than a label is high hint at mixed units."""

_LOST = 200
"""So do those that are this many times farther apart than a label is long."""


def _mercator(degrees: Floats, zoom: float) -> Floats:
    northing = np.arcsinh(np.tan(np.radians(degrees[:, 1]))) / math.tau
    return (np.column_stack([degrees[:, 0] / 360, northing]) + 0.5) * (TILE * 2.0**zoom)


def _cut_at_widest_gap(degrees: Floats) -> Floats:
    """The same places, with whole turns added to longitudes so that they span as few degrees as they can."""
    longitudes = degrees[:, 0]
    eastward = longitudes[np.argsort(longitudes % 360)]
    gap_before = np.diff(eastward % 360, prepend=eastward[-1] % 360 - 360)
    westmost = eastward[gap_before.argmax()]
    turns = np.ceil((westmost - longitudes) / 360)
    return np.column_stack([longitudes + 360 * turns, degrees[:, 1]])


def _gathered(degrees: Floats) -> Floats:
    """Places that fit into half of the globe are brought together, as those of Fiji must be."""
    if len(degrees) == 0 or np.ptp(degrees[:, 0]) <= 180:
        return degrees
    recut = _cut_at_widest_gap(degrees)
    return recut if np.ptp(recut[:, 0]) < 180 else degrees


def _parted_by_cut(degrees: Floats, sides: Floats, zoom: float) -> int:
    """How many labels could meet one of the map's copy, which lies a turn of the globe to the east."""
    anchors = _mercator(degrees, zoom)
    copies = anchors + np.array([TILE * 2.0**zoom, 0])
    reach = np.hypot(sides[:, :2].max(axis=1), sides[:, 2:].max(axis=1))
    near = copies[:, 0] <= anchors[:, 0].max() + 2 * reach.max()
    if not near.any():
        return 0
    from scipy.spatial import cKDTree  # slow to load, and few maps need it

    distance = cKDTree(copies[near]).query(anchors, distance_upper_bound=2 * reach.max())[0]
    return int((distance <= reach + reach[near].max()).sum())


def _with_harmless_cut(degrees: Floats, sides: Floats, zoom: float) -> Floats:
    """The places, cut open where no labels meet. Warns if there are some even at the widest gap."""
    if len(degrees) == 0 or not _parted_by_cut(degrees, sides, zoom):
        return degrees
    recut = _cut_at_widest_gap(degrees)
    if parted := _parted_by_cut(recut, sides, zoom):
        warnings.warn(
            f"the places go round the globe, which is cut open at longitude {recut[:, 0].min():g}; "
            f"up to {parted:,} labels could meet others across the cut, and those conflicts are not seen",
            stacklevel=2,
        )
    return recut


def _to_nearest(some: Floats, points: Floats) -> Floats:
    """From some of the points to the nearest other one, along the axis on which that is farther."""
    if len(points) <= _FEW:
        distances = np.sort(np.abs(some[:, None] - points).max(axis=2), axis=1)
    else:
        from scipy.spatial import cKDTree

        distances, _ = cKDTree(points).query(some, 2, p=np.inf)
    return distances[:, 1]


def _spacing(points: Floats) -> float | None:
    """The median distance to the nearest other point, if there are two different points."""
    points = np.unique(points, axis=0)
    if len(points) < 2:
        return None
    return float(np.median(_to_nearest(points[:: len(points) // _SAMPLE + 1], points)))


def suggested_zoom(degrees: Floats, sides: Floats) -> int:
    """The zoom at which neighbours are about one label's length apart."""
    spacing = _spacing(_mercator(degrees, 0))
    if not spacing:
        return _LONE_ZOOM
    length = np.median(sides[:, 0] + sides[:, 1])
    return min(MAX_ZOOM, max(0, round(math.log2(length / spacing))))


def project(labels: Floats, zoom: float | None) -> Floats:
    """The labels with pixels for longitude and latitude."""
    degrees = _gathered(labels[:, :2])
    sides = labels[:, 2:]
    if zoom is None:
        raise InputError(
            "the positions are longitudes and latitudes, so --zoom is needed to project them; "
            f"try --zoom {suggested_zoom(degrees, sides)}"
        )
    if not 0 <= zoom <= MAX_ZOOM:
        raise InputError(f"the zoom must lie between 0 and {MAX_ZOOM}, not {zoom:g}")
    degrees = _with_harmless_cut(degrees, sides, zoom)
    projected = np.hstack([_mercator(degrees, zoom), sides])
    if _spacing_in_labels(projected) < 1 / _CRAMPED:
        better = suggested_zoom(degrees, sides)
        warnings.warn(f"at zoom {zoom:g} the labels lie on top of each other; try --zoom {better}", stacklevel=2)
    return projected


def _sizes(labels: Floats) -> Floats:
    """Each label's width and height."""
    return labels[:, 2::2] + labels[:, 3::2]


def _spacing_in_labels(labels: Floats) -> float:
    """How many label heights apart neighbours are; 1 if that cannot be told."""
    spacing = _spacing(labels[:, :2])
    return spacing / float(np.median(_sizes(labels).min(axis=1))) if spacing else 1.0


def _typical_aspect(labels: Floats) -> float:
    sizes = _sizes(labels)
    return float(np.median(sizes.max(axis=1) / sizes.min(axis=1)))


def warn_of_mixed_units(labels: Floats) -> None:
    """Positions in degrees or metres with sizes in pixels make a map that is solved, but means nothing."""
    apart = _spacing_in_labels(labels)
    cramped = apart < 1 / _CRAMPED
    lost = len(labels) > 2 and apart > _LOST * _typical_aspect(labels)
    could_be_degrees = (np.abs(labels[:, :2]) <= [360, MAX_LATITUDE]).all()
    if cramped and could_be_degrees:
        zoom = suggested_zoom(labels[:, :2], labels[:, 2:])
        doubt = f"degrees and pixels seem mixed. If x and y are longitude and latitude, try --zoom {zoom}"
    elif cramped or lost:
        doubt = "positions and sizes seem to be in different units"
    else:
        return
    warnings.warn(f"neighbours are {apart:,.3g} label heights apart: {doubt}", stacklevel=2)
