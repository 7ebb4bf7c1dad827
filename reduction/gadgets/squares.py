"""From anchors in pitches to labels."""

from __future__ import annotations

import numpy as np

from maxtotal.reduction.gadgets.blocks import MARGINS, TILT, Points, pitch, step
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Floats

_UNIT_SQUARE = 0, 1, 0, 1
"""From the anchor, its lower-left corner, to the left side, the right, the bottom and the top."""


def require_margin(margin: float) -> None:
    least, most = MARGINS
    if not least <= margin <= most:
        raise InputError(f"the margin must lie between {least:g} and {most:g}, not {margin:g}")


def unit_squares(anchors: Points, margin: float) -> Floats:
    """Labels for anchors that are given in pitches, in the grid's frame."""
    points = anchors * (pitch(margin) * step(TILT))
    labels = np.empty((len(points), 6))
    labels[:, 0] = points.real
    labels[:, 1] = points.imag
    labels[:, 2:] = _UNIT_SQUARE
    return labels
