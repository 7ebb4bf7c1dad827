"""A map in any form that people have it: an instance file, a table, or GeoJSON."""

from __future__ import annotations

from typing import Any

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.geojson import is_geojson, parse_geojson, parse_sequence
from maxtotal.solver.files.json_documents import instance_of, is_json, parse_json
from maxtotal.solver.files.label_tables import parse_table
from maxtotal.solver.files.streams import Source, naming, plain_name, read_bytes, source_name
from maxtotal.solver.model import Instance
from maxtotal.solver.support.machine import without_collector


def _parsed(data: bytes) -> Any:
    """One JSON document, or the list of those in a GeoJSON sequence."""
    try:
        return parse_json(data)
    except InputError:
        sequence = parse_sequence(data)
        if sequence is None:
            raise
        return sequence


@without_collector()
def read_instance(path: Source, *, encoding: str | None = None, zoom: float | None = None) -> Instance:
    """Read an instance file, a CSV or TSV table of labels, or GeoJSON points, from a path or an open file.

    ``encoding`` is for tables that do not mark theirs. ``zoom`` turns longitude and latitude into Web Mercator pixels.

    >>> import io
    >>> read_instance(io.StringIO("name,lon,lat\\nNull Island,0,0"), zoom=1).labels.tolist()
    [[256.0, 256.0, 0.0, 77.0, 0.0, 14.0]]
    """
    data = read_bytes(path)
    with naming(path):
        if not data or data.isspace():
            raise InputError("the file is empty")
        suffix = plain_name(source_name(path)).suffix.lower()
        if suffix in (".csv", ".tsv") or (suffix not in (".json", ".geojson") and not is_json(data)):
            return parse_table(data, encoding, zoom)
        document = _parsed(data)
        del data
        if is_geojson(document):
            return parse_geojson(document, zoom)
        instance = instance_of(document)
        if zoom is not None:
            raise InputError("--zoom is for longitudes and latitudes, and an instance file has none")
        return instance
