"""Numbers and lists as the reports print them."""

from __future__ import annotations

import math
from collections.abc import Sequence


def radians(angle: float) -> str:
    return f"{angle:,.6f} = {angle / math.pi:,.6f}π"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listing(items: Sequence[object], most: int = 20, between: str = " ") -> str:
    return between.join(map(str, items[:most])) + f" and {len(items) - most:,} more" * (len(items) > most)
