"""From anchors in pitches to labels."""

from __future__ import annotations

import numpy as np

from maxtotal.reduction.gadgets.blocks import MARGINS, TILT, Points, pitch, step
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Floats


def require_margin(margin: float) -> None:
    if not MARGINS[0] <= margin <= MARGINS[1]:
        raise InputError(f"the margin must lie between {MARGINS[0]:g} and {MARGINS[1]:g}, not {margin:g}")


def unit_squares(anchors: Points, margin: float) -> Floats:
    """Labels for anchors that are given in pitches, in the grid's frame."""
    points = anchors * (pitch(margin) * step(TILT))
    labels = np.zeros((len(points), 6))
    labels[:, 0], labels[:, 1], labels[:, 3], labels[:, 5] = points.real, points.imag, 1, 1
    return labels
