"""How a notebook shows an object whose own package may not import the drawings."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

painters: dict[str, Callable[[Any], str]] = {}
"""For a class's name, a function that returns SVG. The package `maxtotal` fills this in."""


class Shown:
    """A class that notebooks display through its entry in `painters`."""

    def _repr_svg_(self) -> str | None:
        known = (painters[kind.__name__] for kind in type(self).__mro__ if kind.__name__ in painters)
        return next((paint(self) for paint in known), None)
