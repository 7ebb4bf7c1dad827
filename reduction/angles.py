"""Angles as people read them."""

from __future__ import annotations

import math
from fractions import Fraction


def in_pi(angle: float, within: float = 1e-4) -> str:
    """An angle as a fraction of π if it is ``within`` so many radians of a simple one, else as a decimal multiple.

    >>> in_pi(5 * math.pi / 6), in_pi(2.25)
    ('5π/6', '0.72π')
    """
    share = Fraction(round(angle / math.pi * 12), 12)
    if abs(angle - share * math.pi) > within:
        return f"{angle / math.pi:.2f}π"
    numerator = {0: "0", 1: "π", -1: "-π"}.get(share.numerator, f"{share.numerator}π")
    return numerator if share.denominator == 1 else f"{numerator}/{share.denominator}"
