"""The points of a GeoJSON document (RFC 7946) as a map."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.label_tables import NAME_COLUMNS, sides
from maxtotal.solver.files.projection import project
from maxtotal.solver.files.spreadsheets import word
from maxtotal.solver.model import MAX_MAGNITUDE, Instance

_DEGREES = re.compile(r"CRS:?84|\b(4326|4258|4269)\b")


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and "format" not in document and isinstance(document.get("type"), str)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < MAX_MAGNITUDE


def _points(geometry: Any) -> Iterator[Any]:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    members = geometry.get("geometries" if kind == "GeometryCollection" else "coordinates") if kind else None
    if kind == "Point" or (kind == "MultiPoint" and not isinstance(members, list)):
        yield members
    elif kind == "MultiPoint":
        yield from members or ()
    elif kind == "GeometryCollection" and isinstance(members, list):
        for member in members:
            yield from _points(member)


def _size(properties: dict[str, Any], key: str) -> float | None:
    value = properties.get(key)
    if value is None or value == "":
        return None
    if isinstance(value, str) and re.fullmatch(r"\d{1,9}(\.\d+)?", value.strip(), re.ASCII):
        value = float(value)
    if not _is_number(value) or value <= 0:
        raise InputError(f"{value!r} is not a possible {key}")
    return float(value)


def _label(feature: Any) -> tuple[str, list[float]]:
    given = feature.get("properties")
    properties = {word(key): value for key, value in given.items()} if isinstance(given, dict) else {}
    name = next((str(properties[key]).strip() for key in NAME_COLUMNS if properties.get(key) is not None), "")
    return name, sides(name, _size(properties, "width"), _size(properties, "height"), properties.get("anchor") or "")


def parse_geojson(document: dict[str, Any], zoom: float | None) -> Instance:
    """A label for each point. The properties ``name``, ``width``, ``height`` and ``anchor`` are a table's columns."""
    if document.get("crs") is not None and not _DEGREES.search(str(document["crs"])):
        raise InputError('"crs" is not longitude and latitude; save the layer as WGS 84 (EPSG:4326)')
    kind = document["type"]
    if kind == "Topology":
        raise InputError("TopoJSON is not supported; convert it to GeoJSON")
    features = document.get("features") if kind == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise InputError('"features" must be a list')
    labels, names, numbers, skipped = [], [], [], []
    for number, feature in enumerate(features):
        points = list(_points(feature.get("geometry", feature) if isinstance(feature, dict) else None))
        skipped += [number] * (not points)
        for point in points:
            try:
                if not (isinstance(point, list) and len(point) >= 2 and all(map(_is_number, point[:2]))):
                    raise InputError(f"its coordinates must be a longitude and a latitude, not {str(point)[:40]}")
                name, distances = _label(feature)
            except InputError as error:
                raise InputError(f"feature {number}: {error}") from None
            labels.append([*point[:2], *distances])
            names.append(name)
            numbers.append(number)
    if skipped and not labels:
        raise InputError("the GeoJSON has no points, and only points get labels")
    if skipped:
        warnings.warn(f"skipped {len(skipped):,} features that are no points, from feature {skipped[0]}", stacklevel=2)
    return Instance(project(np.array(labels).reshape(-1, 6), zoom, lambda row: f"feature {numbers[row]}"), names)
