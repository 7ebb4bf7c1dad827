"""Bytes in: paths, open files and standard input, compression, and text encodings."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from maxtotal.solver.errors import InputError

PathLike = str | os.PathLike[str]
Source = PathLike | IO[str] | IO[bytes]
"""What a reader takes: a path, ``-`` for standard input, or a file that is open for reading."""

MAX_BYTES = 4 << 30
"""No input may unpack to more: a small archive must not be able to fill the memory."""

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}
_CHUNK = 1 << 24
_SAMPLE = 512
_COLOUR = re.compile("\x1b\\[[0-9;]*m")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def source_name(source: Source) -> str:
    """The input as messages name it."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if os.fspath(source) == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the open file"


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name before every `InputError` from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source_name(source)}: {error}") from None


def plain_name(path: PathLike) -> Path:
    """The file's name without a compression suffix."""
    name = Path(Path(path).name)
    return Path(name.stem) if name.suffix.lower() in (".gz", ".xz", ".bz2") else name


def _content(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        return sys.stdin.buffer.read() if os.fspath(source) == "-" else Path(source).read_bytes()
    if not hasattr(source, "read"):
        raise InputError(f"a path or an open file is needed, not {type(source).__name__}")
    data = source.read()
    # Text is decoded already. The mark keeps an `encoding` from being applied to it a second time.
    if isinstance(data, str):
        return data.removeprefix("\ufeff").encode("utf-8-sig", "replace") if data.strip() else b""
    return bytes(data)


def read_packed(path: Source) -> bytes:
    """The whole content as it is stored, for a reader that unpacks it itself."""
    try:
        return _content(path)
    except InputError:
        raise
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"{source_name(path)}: {getattr(error, 'strerror', None) or error}") from None


def read_bytes(path: Source) -> bytes:
    """The whole content, unpacked if it is gzip, xz or bzip2."""
    data = read_packed(path)
    for magic, unpack in _UNPACKERS.items():
        if data.startswith(magic):
            return _unpacked(unpack(io.BytesIO(data)), source_name(path))
    return data


def _unpacked(stream: Any, name: str) -> bytes:
    content = io.BytesIO()
    try:
        while chunk := stream.read(_CHUNK):
            content.write(chunk)
            if content.tell() > MAX_BYTES:
                raise InputError(f"{name}: unpacks to more than the limit of {MAX_BYTES >> 30} GiB")
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{name}: the compressed data is damaged or cut off ({error})") from None
    return content.getvalue()


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that UTF-16's zero bytes give away."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # In UTF-16, every second byte of ASCII text is 0. Demand that of more than half of the first characters.
    head = data[:_SAMPLE]
    half = len(head) // 4
    even_zeros, odd_zeros = head[::2].count(0), head[1::2].count(0)
    if odd_zeros > half >= even_zeros:
        return "utf-16-le"
    if even_zeros > half >= odd_zeros:
        return "utf-16-be"
    return None


def lenient_text(data: bytes, encoding: str | None = None) -> str:
    """Text whose meaning lies in plain ASCII, so that undecodable comments and a terminal's colours do no harm."""
    return _COLOUR.sub("", data.decode(encoding or marked_encoding(data) or "utf-8", errors="replace"))


def read_text(path: Source) -> str:
    return lenient_text(read_bytes(path))
