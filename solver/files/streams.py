"""Bytes in and out: standard streams, compression, text encodings, and files that appear whole or not at all."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import sys
import uuid
import zlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from maxtotal.solver.errors import InputError

PathLike = str | os.PathLike[str]

MAX_BYTES = 4 << 30
"""No input may unpack to more: a small archive must not be able to fill the memory."""

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def source_name(path: PathLike) -> str:
    """The input as messages name it."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def plain_name(path: PathLike) -> Path:
    """The file's name without a compression suffix."""
    name = Path(Path(path).name)
    return Path(name.stem) if name.suffix.lower() in (".gz", ".xz", ".bz2") else name


def read_bytes(path: PathLike) -> bytes:
    """The content of a file or, for ``-``, of standard input; unpacked if it is gzip, xz or bzip2."""
    try:
        data = sys.stdin.buffer.read() if os.fspath(path) == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{source_name(path)}: {error.strerror}") from None
    for magic, unpack in _UNPACKERS.items():
        if data.startswith(magic):
            return _unpacked(unpack(io.BytesIO(data)), source_name(path))
    return data


def _unpacked(stream: Any, name: str) -> bytes:
    content = io.BytesIO()
    try:
        while chunk := stream.read(1 << 24):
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
    head = data[:512]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) // 4 > head[1 - offset :: 2].count(0):
            return encoding
    return None


def lenient_text(data: bytes) -> str:
    """Text whose meaning lies in ASCII characters alone, so that undecodable comments do no harm."""
    return data.decode(marked_encoding(data) or "utf-8", errors="replace")


def read_text(path: PathLike) -> str:
    return lenient_text(read_bytes(path))


def write_file(path: PathLike, content: str | bytes | Iterable[str | bytes]) -> None:
    """Write a file whole or not at all, gzipped if its name ends in ``.gz``. ``-`` is standard output."""
    parts = [content] if isinstance(content, str | bytes) else content
    chunks = (part.encode(errors="replace") if isinstance(part, str) else part for part in parts)
    if os.fspath(path) == "-":
        sys.stdout.buffer.writelines(chunks)
        return
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():  # renaming over /dev/null would replace it
            with open(path, "wb") as device:
                device.writelines(chunks)
        else:
            _replace(Path(os.path.realpath(path)), chunks, packed=os.fspath(path).lower().endswith(".gz"))
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def _replace(target: Path, chunks: Iterable[bytes], packed: bool) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with open(scratch, "wb") as file:
            if packed:  # with no name and no time in the header, equal content gives equal bytes
                with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as archive:
                    archive.writelines(chunks)
            else:
                file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
