"""Machine code on disk. A file's name says all that its content depends on, and a checksum says that it is whole.

So a file is never stale, and one that is damaged, missing or cannot be written only costs the time to compile.

A loop that has no machine code yet has a tally instead: a file that grows with the time for which it ran as Python.
"""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from pathlib import Path

VARIABLE = "NUMBA_CACHE_DIR"

_SUFFIX = ".nbc"
_CHECKSUM_BYTES = hashlib.sha256().digest_size

_KEPT_VERSIONS = 24
"""Files that one loop may have, for other releases, processors and types of arguments. The oldest are deleted."""

_TALLY_SUFFIX = ".tally"
_SECONDS_PER_MARK = 0.01
"""A tally has a byte for so much time. Shorter calls are not worth compiling for, and leave no mark."""


def folders() -> list[Path]:
    """The folder that the user chose; or else one in the package, and one of the user's for where that is read-only."""
    if chosen := os.environ.get(VARIABLE):
        return [Path(chosen) / "maxtotal"]
    found = [Path(__file__).parent / "__pycache__"]
    with suppress(RuntimeError):  # a user with no home
        own = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        found.append(Path(own) / "maxtotal")
    return found


def _scratch(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    return folder / f"{os.urandom(8).hex()}.tmp"


def writable() -> bool:
    """Whether a file can be made in one of the `folders`."""
    for folder in folders():
        with suppress(OSError):
            probe = _scratch(folder)
            probe.touch()
            probe.unlink()
            return True
    return False


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def holds(loop: str, key_prefix: str) -> bool:
    """Whether something is stored for the loop under a key that begins so."""
    for folder in folders():
        with suppress(OSError):
            if any(name.startswith(f"{loop}-{key_prefix}") for name in os.listdir(folder)):
                return True
    return False


def load(loop: str, key: str) -> bytes | None:
    """What was stored for the loop under the key, if it is still whole."""
    for folder in folders():
        with suppress(OSError):
            stored = (folder / f"{loop}-{key}{_SUFFIX}").read_bytes()
            content = stored[_CHECKSUM_BYTES:]
            if stored[:_CHECKSUM_BYTES] == _checksum(key, content):
                return content
    return None


def _write(path: Path, content: bytes) -> None:
    """Other processes see the whole file or none."""
    scratch = _scratch(path.parent)
    try:
        scratch.write_bytes(content)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def _delete_oldest(folder: Path, loop: str) -> None:
    with suppress(OSError):  # another process may be doing the same
        versions = sorted(folder.glob(f"{loop}-*{_SUFFIX}"), key=lambda path: path.stat().st_mtime)
        for path in versions[:-_KEPT_VERSIONS]:
            path.unlink()


def store(loop: str, key: str, content: bytes) -> bool:
    """Keep the content in the first folder that takes it. Returns whether one did."""
    for folder in folders():
        with suppress(OSError):
            _write(folder / f"{loop}-{key}{_SUFFIX}", _checksum(key, content) + content)
            _delete_oldest(folder, loop)
            (folder / f"{loop}{_TALLY_SUFFIX}").unlink(missing_ok=True)
            return True
    return False


def note_lost(loop: str, seconds: float) -> None:
    """Add to the loop's tally. Appending needs no lock between processes."""
    marks = int(seconds / _SECONDS_PER_MARK)
    if not marks:
        return
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / f"{loop}{_TALLY_SUFFIX}").open("ab") as tally:
                tally.write(b"|" * marks)
            return


def seconds_lost(loop: str) -> float:
    """For how long the loop has run as Python since it was last compiled."""
    marks = 0
    for folder in folders():
        with suppress(OSError):
            marks += (folder / f"{loop}{_TALLY_SUFFIX}").stat().st_size
    return marks * _SECONDS_PER_MARK
