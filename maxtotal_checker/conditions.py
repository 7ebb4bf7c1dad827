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


_MALFORMED = ValueError, TypeError, LookupError, ArithmeticError, RecursionError, OSError, EOFError


@contextmanager
def well_formed(what: str) -> Iterator[None]:
    """Whatever is missing, damaged or of the wrong type is a reason to reject."""
    try:
        yield
    except (*_MALFORMED, lzma.LZMAError, zlib.error) as error:
        raise Rejected(f"{what} is missing or malformed ({type(error).__name__}: {str(error)[:100]})") from None
