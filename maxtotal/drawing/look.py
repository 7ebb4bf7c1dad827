"""What an author can choose about a picture."""

from __future__ import annotations

from dataclasses import dataclass

from maxtotal.solver.errors import InputError

FORMATS = ("svg", "pdf", "png", "tex")
STATES = ("together", "apart", "first", "second")
WIDTHS = 4, 100
"""Centimetres."""

POINTS_PER_CENTIMETRE = 72 / 2.54


@dataclass(frozen=True)
class Look:
    """``bare`` leaves out caption and legend. ``width`` is centimetres; text stays at 7 pt whatever it is."""

    format: str = "svg"
    bare: bool = False
    width: float | None = None
    grey: bool = False
    states: str = "together"

    def __post_init__(self) -> None:
        for name, value, known in (("format", self.format, FORMATS), ("states", self.states, STATES)):
            if value not in known:
                raise InputError(f"the {name} must be one of {', '.join(known)}, not {value!r}")
        least, most = WIDTHS
        if self.width is not None and not least <= self.width <= most:
            raise InputError(f"the width must lie between {least} and {most} cm, not {self.width:g}")
