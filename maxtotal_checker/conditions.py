"""Every condition that a certificate has to meet is one call of `require`."""

from __future__ import annotations

import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager


class Rejected(Exception):
    """The claim has not been established. It may still be true."""


def require(condition: object, otherwise: str, *details: object) -> None:
    """``otherwise`` is formatted with the details only if it is needed."""
    if not condition:
        raise Rejected(otherwise.format(*details))


_UNREADABLE = OSError, EOFError, ValueError, RecursionError, lzma.LZMAError, zlib.error
"""How Python's own readers of files, archives, text and JSON say that their input is damaged."""


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Put the file's name before each reason to reject. A file that cannot be read is such a reason."""
    try:
        yield
    except Rejected as reason:
        reason.args = (f"{name}: {reason}",)
        raise
    except _UNREADABLE as error:
        raise Rejected(f"{name} is malformed: {str(error)[:100]}") from None
