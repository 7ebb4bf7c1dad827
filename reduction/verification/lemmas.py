"""The lemmas of all styles: the one on conflicts that they share, and each construction's own."""

from __future__ import annotations

import numpy as np

from maxtotal.reduction.gadgets.blocks import MARGIN, step
from maxtotal.reduction.gadgets.lemma import EQUAL, Lemma
from maxtotal.reduction.gadgets.squares import require_margin, unit_squares
from maxtotal.reduction.styles.table import CONSTRUCTIONS, construction_of
from maxtotal.solver.geometry.conflict_ranges import conflict_ranges
from maxtotal.solver.model import TAU, TOUCH

_DIRECTIONS = range(0, 360, 15)
_LENGTHS = np.linspace(0.75, 1, 11)
"""Degrees and pitches: the grid's directions, and lengths from an inverter's link to a full one."""


def _repetition(margin: float) -> Lemma:
    """Two linked labels have four conflicts of one length, a quarter turn apart."""
    ends = [step(angle) * length for angle in _DIRECTIONS for length in _LENGTHS]
    offsets = unit_squares(np.array(ends), margin)[:, :2]
    rows, start, length = conflict_ranges(offsets, np.ones((len(ends), 4)), np.full(len(ends), TOUCH))
    statement = "repeat every π/2 (Lemma 5)"
    if (np.bincount(rows, minlength=len(ends)) != 4).any():
        return Lemma("conflicts", statement, False, TAU / 4, 0.0, None)
    order = np.lexsort([start, rows])
    periods = np.diff(start[order].reshape(-1, 4))
    evenly_spaced = np.abs(periods - TAU / 4).max() < EQUAL
    equally_long = np.ptp(length[order].reshape(-1, 4), axis=1).max() < EQUAL
    return Lemma("conflicts", statement, bool(evenly_spaced and equally_long), TAU / 4, float(periods.mean()), None)


def lemmas(*, style: str | None = None, margin: float = MARGIN) -> list[Lemma]:
    """Check every gadget of one style, or of all.

    >>> all(lemma.holds for lemma in lemmas(style="compact"))
    True
    """
    require_margin(margin)
    constructions = CONSTRUCTIONS if style is None else (construction_of(style),)
    found = [_repetition(margin)]
    for construction in constructions:
        found += construction.lemmas(construction.styles if style is None else (style,), margin)
    return found
