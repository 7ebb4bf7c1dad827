"""The points of GeoJSON as a map: one document (RFC 7946), or a sequence of them (RFC 8142, or one to a line)."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import parse_json
from maxtotal.solver.files.label_sizes import (
    NAME_COLUMNS,
    NO_SIZE,
    Size,
    are_label_sizes,
    has_unit,
    sides,
    warn_of_ground_sizes,
)
from maxtotal.solver.files.places import map_of_places, warn_of_skipped
from maxtotal.solver.files.spreadsheets import word
from maxtotal.solver.files.streams import marked_encoding
from maxtotal.solver.model import MAX_MAGNITUDE, Instance

_GEOGRAPHIC = {*range(4001, 4801), *range(4905, 5000), 6318, 6319, 6667, 6668, 7843, 7844}
"""EPSG's codes for degrees from Greenwich, with or without heights. Between its two runs lie other prime meridians.

The few systems in metres among them fail the test of their coordinates. The last six are the present systems of the
United States, Japan and Australia.
"""

_OSM_KEYS = ("@id", "osm_id")
"""These mark an export of OpenStreetMap, as does an object of ``tags``. There, sizes are metres by definition."""

_SIZE = ("width", "height")
_BETWEEN_DOCUMENTS = re.compile(r"[ \t\r\n\x1e]*")


class _Place(NamedTuple):
    """A point, with its feature's properties under the words that a table's columns have."""

    where: str
    position: list[float]
    properties: dict[str, Any]
    is_from_osm: bool

    @property
    def name(self) -> str:
        # In OpenStreetMap, `place` holds a kind such as "village".
        keys = NAME_COLUMNS[:1] if self.is_from_osm else NAME_COLUMNS
        texts = (str(self.properties[key]).strip() for key in keys if key in self.properties)
        return next(filter(None, texts), "")


def _is_object(document: Any) -> bool:
    return isinstance(document, dict) and "format" not in document and isinstance(document.get("type"), str)


def is_geojson(document: Any) -> bool:
    """Whether it is a GeoJSON object, or a list that starts with one."""
    return _is_object(document[0] if isinstance(document, list) and document else document)


def parse_sequence(data: bytes) -> list[Any] | None:
    """The documents that follow each other in the data, or None unless a whole GeoJSON object comes first."""
    try:
        text = data.decode(marked_encoding(data) or "utf-8")
    except UnicodeDecodeError:
        return None
    if '"coordinates"' not in text:  # spares a large damaged instance file a second reading
        return None
    decoder = json.JSONDecoder()
    documents: list[Any] = []
    start = _next_document(text, 0)
    while start < len(text):
        try:
            _, end = decoder.raw_decode(text, start)
            documents.append(parse_json(text[start:end].encode()))  # which is stricter
        except (ValueError, RecursionError):
            if not is_geojson(documents):
                return None
            line = text.count("\n", 0, start) + 1
            raise InputError(
                f"line {line}: what follows {len(documents):,} GeoJSON objects is not valid JSON"
            ) from None
        start = _next_document(text, end)
    return documents if is_geojson(documents) else None


def _next_document(text: str, start: int) -> int:
    between = _BETWEEN_DOCUMENTS.match(text, start)
    return between.end() if between else start


def _is_in_degrees(crs: Any) -> bool:
    codes = map(int, re.findall(r"\b\d{4}\b", str(crs)))
    return re.search(r"CRS:?(84|83|27)", str(crs)) is not None or not _GEOGRAPHIC.isdisjoint(codes)


def _features(document: Any) -> list[Any]:
    if not isinstance(document, dict):
        return [document]
    if document.get("crs") is not None and not _is_in_degrees(document["crs"]):
        raise InputError('"crs" is not longitude and latitude; save the layer as WGS 84 (EPSG:4326)')
    if document.get("type") == "Topology":
        raise InputError("TopoJSON is not supported; convert it to GeoJSON")
    if document.get("type") != "FeatureCollection":
        return [document]
    if not isinstance(document.get("features"), list):
        raise InputError('"features" must be a list')
    return document["features"]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < MAX_MAGNITUDE


def _is_unknown(coordinates: Any) -> bool:
    return coordinates in (None, []) or (isinstance(coordinates, list) and None in coordinates[:2])


def _points(geometry: Any) -> Iterator[Any]:
    """The coordinates of each point, unchecked. An empty geometry has none."""
    if not isinstance(geometry, dict):
        return
    kind = geometry.get("type")
    coordinates = geometry.get("coordinates")
    if kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list):
        for member in geometry["geometries"]:
            yield from _points(member)
    elif kind == "MultiPoint" and isinstance(coordinates, list):
        yield from coordinates
    elif kind in ("Point", "MultiPoint") and not _is_unknown(coordinates):
        yield coordinates


def _places(feature: Any, where: str) -> Iterator[_Place]:
    if not isinstance(feature, dict):
        return
    given = feature.get("properties")
    if not isinstance(given, dict):
        given = {}
    tags = given["tags"] if isinstance(given.get("tags"), dict) else {}
    properties = {word(key): value for key, value in [*tags.items(), *given.items()] if value not in (None, "")}
    is_from_osm = bool(tags) or any(key in given for key in _OSM_KEYS)
    for point in _points(feature.get("geometry", feature)):
        if not (isinstance(point, list) and len(point) >= 2 and all(map(_is_number, point[:2]))):
            raise InputError(f"{where}: its coordinates must be a longitude and a latitude, not {str(point)[:40]}")
        yield _Place(where, point[:2], properties, is_from_osm)


def _length(place: _Place, key: str) -> float:
    value = place.properties.get(key)
    if value is None:
        return math.nan
    if isinstance(value, str) and re.fullmatch(r"-?\d{1,9}(\.\d+)?", value.strip(), re.ASCII):
        return float(value)
    if not _is_number(value):
        raise InputError(f"{place.where}: {value!r} is not a possible {key}")
    return float(value)


def _sizes(places: list[_Place], names: list[str]) -> list[Size]:
    """The labels' sizes as far as they are given. None is, if ``width`` and ``height`` measure the places."""
    for place in places:
        for key in _SIZE:
            if key in place.properties and (place.is_from_osm or has_unit(place.properties[key])):
                warn_of_ground_sizes(place.where, f"the {key} {place.properties[key]!r}")
                return [NO_SIZE] * len(places)
    sizes = [(_length(place, "width"), _length(place, "height")) for place in places]
    if not are_label_sizes(names, sizes, [place.where for place in places]):
        return [NO_SIZE] * len(places)
    return sizes


def _label(place: _Place, name: str, size: Size) -> list[float]:
    try:
        for key, length in zip(_SIZE, size, strict=True):
            if length <= 0:
                raise InputError(f"{length:g} is not a possible {key}")
        return place.position + sides(name, size, place.properties.get("anchor") or "")
    except InputError as error:
        raise InputError(f"{place.where}: {error}") from None


def parse_geojson(parsed: Any, zoom: float | None) -> Instance:
    """A label for each point. The properties ``name``, ``width``, ``height`` and ``anchor`` are a table's columns."""
    documents = parsed if isinstance(parsed, list) else [parsed]
    features = [feature for document in documents for feature in _features(document)]
    places: list[_Place] = []
    without_point = []
    for number, feature in enumerate(features):
        where = f"feature {number}"
        found = list(_places(feature, where))
        places += found
        if not found:
            without_point.append(where)
    if without_point and not places:
        raise InputError("the GeoJSON has no points, and only points get labels")
    warn_of_skipped(without_point, "no point")
    names = [place.name for place in places]
    labels = list(map(_label, places, names, _sizes(places, names)))
    return map_of_places(np.array(labels).reshape(-1, 6), names, [place.where for place in places], zoom)
