"""The instance and labeling files."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import orjson

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.label_tables import ranges_table
from maxtotal.solver.files.streams import PathLike, Source, marked_encoding, naming, plain_name, read_bytes
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import Floats, Instance, Labeling
from maxtotal.solver.support.machine import without_collector

FORMAT_VERSION = 1
_INSTANCE_KEYS = ("format", "version", "labels", "names", "threshold", "gap")
_CHUNK = 1 << 17

_HEAD = 4096
"""Bytes in which the first bracket is looked for, so that a large table is not decoded for that."""


def parse_json(data: bytes) -> Any:
    encoding = marked_encoding(data)
    try:
        return orjson.loads(data.decode(encoding) if encoding else data)
    except UnicodeDecodeError:
        raise InputError(f"the text is not valid {encoding}") from None
    except orjson.JSONDecodeError as error:
        if "UTF-8" in error.msg:
            raise InputError("the text is not UTF-8, which JSON has to be") from None
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None


def declared(document: Any, kind: str) -> dict[str, Any]:
    """The document, if it declares the format ``maxtotal-<kind>`` in a version that this release reads."""
    found = document.get("format") if isinstance(document, dict) else None
    if found != f"maxtotal-{kind}":
        raise InputError(f'"format" must be "maxtotal-{kind}", but is {"missing" if found is None else repr(found)}')
    version = document.get("version")
    if version != FORMAT_VERSION or isinstance(version, bool):
        raise InputError(f'"version" is {version!r}, but this release reads version {FORMAT_VERSION}')
    return document


def _numbers(rows: Any, width: int, what: str) -> Floats:
    if not isinstance(rows, list):
        raise InputError(f'"{what}s" must be a list')

    def regular(some: list[Any]) -> bool:
        return (
            set(map(type, some)) <= {list}
            and set(map(len, some)) <= {width}
            and set(map(type, chain.from_iterable(some))) <= {int, float}
        )

    if not regular(rows):
        index = next(i for i, row in enumerate(rows) if not regular([row]))
        raise InputError(f"{what} {index} must be {width} numbers, but is {str(rows[index])[:60]}")
    return np.fromiter(chain.from_iterable(rows), np.float64, width * len(rows)).reshape(-1, width)


def is_json(data: bytes) -> bool:
    head = data[:_HEAD].decode(marked_encoding(data) or "latin-1", errors="ignore")
    return head.lstrip().startswith(("{", "["))


def instance_of(parsed: Any) -> Instance:
    document = declared(parsed, "instance")
    labels = _numbers(document.pop("labels", None), 6, "label")
    names = document.get("names")
    if names is not None and not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise InputError('"names" must be a list of strings')
    for key in ("threshold", "gap"):
        value = document.get(key)
        if value is not None and (type(value) not in (int, float) or not math.isfinite(value)):
            raise InputError(f'"{key}" must be a number')
    extra = {key: value for key, value in document.items() if key not in _INSTANCE_KEYS}
    return Instance(labels, names, threshold=document.get("threshold"), gap=document.get("gap"), extra=extra)


def labeling_of(parsed: Any, instance: Instance | None) -> Labeling:
    ranges = declared(parsed, "labeling").get("ranges")
    if isinstance(ranges, list):
        ranges = [[0, 0] if row is None else row for row in ranges]
    return Labeling(_numbers(ranges, 2, "range"), instance)


@without_collector()
def read_labeling(path: Source, instance: Instance | None = None) -> Labeling:
    """Read a labeling file. With ``instance``, make sure that it has a range for each label."""
    data = read_bytes(path)
    with naming(path):
        return labeling_of(parse_json(data), instance)


def _json(value: Any) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)


def _document(kind: str, key: str, rows: Floats, rest: dict[str, Any]) -> Iterator[bytes]:
    yield f'{{"format":"maxtotal-{kind}","version":{FORMAT_VERSION},\n'.encode()
    for name, value in rest.items():
        if value is not None:
            yield _json(name) + b":" + _json(value) + b",\n"
    yield _json(key) + b":["
    for first in range(0, len(rows), _CHUNK):
        text = _json(np.ascontiguousarray(rows[first : first + _CHUNK]))[1:-1].replace(b"[null,null]", b"null")
        yield (b",\n" if first else b"\n") + text.replace(b"],", b"],\n")
    yield b"\n]}\n"


def write_instance(instance: Instance, path: PathLike) -> None:
    """Write an instance file, one label to a line."""
    rest = {"threshold": instance.threshold, "gap": instance.gap, "names": instance.names, **instance.extra}
    write_file(path, _document("instance", "labels", instance.labels, rest))


def write_labeling(labeling: Labeling, path: PathLike) -> None:
    """Write a labeling file, or a table of the ranges if the name ends in ``.csv`` or ``.tsv``."""
    suffix = plain_name(path).suffix.lower()
    if suffix in (".csv", ".tsv"):
        write_file(path, ranges_table(labeling, "," if suffix == ".csv" else "\t"))
    else:
        rows = np.where(labeling.ranges[:, 1:] > 0, labeling.ranges, np.nan)
        write_file(path, _document("labeling", "ranges", rows, {}))
