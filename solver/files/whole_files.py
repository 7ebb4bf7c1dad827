"""Bytes out: files that appear whole or not at all, packed as their names say."""

from __future__ import annotations

import bz2
import gzip
import lzma
import os
import re
import stat
import sys
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.streams import PathLike

if sys.platform != "win32":
    import fcntl

_PACKERS: dict[str, Callable[[BinaryIO], Any]] = {
    # With no name and no time in the header, equal content gives equal bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0),
    ".xz": lambda file: lzma.LZMAFile(file, "wb", preset=2),  # noqa: SIM115
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
}
_SCRATCH = re.compile(r"\.[0-9a-f]{32}\.partial")
_DESCRIPTOR = re.compile(r"/(?:dev|proc/(?:self|thread-self))/fd/(\d{1,9})")

_MAX_LINKS = 8
"""Symbolic links that are followed from one name, so that a circle of them ends."""


def descriptor(path: PathLike) -> int | None:
    """The open file descriptor that a name such as ``-``, ``/dev/stdout`` or ``/dev/fd/3`` stands for."""
    name = os.fspath(path)
    if name == "-":
        return 1
    for _ in range(_MAX_LINKS):
        name = os.path.abspath(name).replace(f"/proc/{os.getpid()}/", "/proc/self/")
        if match := _DESCRIPTOR.fullmatch(name):
            return int(match[1])
        if name in ("/dev/stdout", "/dev/stderr"):
            return 1 if name == "/dev/stdout" else 2
        if not os.path.islink(name):
            break
        name = os.path.join(os.path.dirname(name), os.readlink(name))
    return None


def write_file(path: PathLike, content: str | bytes | Iterable[str | bytes]) -> None:
    """Write a file whole or not at all, packed if its name ends in ``.gz``, ``.xz`` or ``.bz2``.

    A stream, such as ``-`` for standard output, is continued where it stands.
    """
    parts = [content] if isinstance(content, str | bytes) else content
    chunks = (part.encode(errors="replace") if isinstance(part, str) else part for part in parts)
    pack = _PACKERS.get(Path(path).suffix.lower())

    def fill(file: BinaryIO) -> None:
        if pack:
            with pack(file) as archive:
                archive.writelines(chunks)
        else:
            file.writelines(chunks)
        file.flush()

    try:
        if os.fspath(path) == "-":
            fill(sys.stdout.buffer)
        elif (number := descriptor(path)) is not None:
            with open(number, "wb", closefd=False) as stream:
                fill(stream)
        elif Path(path).is_char_device() or Path(path).is_fifo():  # renaming over /dev/null would replace it
            with open(path, "wb") as device:
                fill(device)
        else:
            _replace(Path(os.path.realpath(path)), fill)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def _lock(file: BinaryIO) -> None:
    """Windows needs none: it deletes no file that is open."""
    if sys.platform != "win32":
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


@cache
def _sweep(folder: Path) -> None:
    """Delete the scratch files of runs that were killed. One that is being written is locked, or still empty."""
    with suppress(OSError):
        for name in filter(_SCRATCH.fullmatch, os.listdir(folder)):
            with suppress(OSError), open(folder / name, "rb") as file:
                _lock(file)
                if file.read(1):
                    file.close()
                    (folder / name).unlink()


def _nameless(folder: Path) -> int | None:
    """A new file that vanishes with its process unless it is linked, where the system has such."""
    if sys.platform == "linux" and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666)
    return None


def _inherit(file: BinaryIO, target: Path) -> None:
    """Give the new file the old one's owner and mode, before anything private is in it."""
    if sys.platform != "win32" and target.exists():
        old = target.stat()
        for owner in (-1, old.st_uid):
            with suppress(OSError):
                os.fchown(file.fileno(), owner, old.st_gid)
        with suppress(OSError):  # some file systems have no modes
            os.fchmod(file.fileno(), stat.S_IMODE(old.st_mode))


def _replace(target: Path, fill: Callable[[BinaryIO], None]) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    _sweep(target.parent)
    scratch = target.with_name(f".{uuid.uuid4().hex}.partial")
    nameless = _nameless(target.parent)
    try:
        with open(scratch if nameless is None else nameless, "wb") as file:
            with suppress(OSError):
                _lock(file)
            _inherit(file, target)
            fill(file)
            os.fsync(file.fileno())
            if nameless is not None:
                # Python follows the link only if it is given a descriptor, which an absolute path does not use.
                os.link(f"/proc/self/fd/{nameless}", scratch, src_dir_fd=nameless)
            if sys.platform == "win32":
                file.close()
            scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)
