"""Numbers and lists as the reports print them."""

from __future__ import annotations

import math
from collections.abc import Sequence


def radians(angle: float) -> str:
    return f"{angle:,.6f} = {angle / math.pi:,.6f}π"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listing(items: Sequence[object], most: int = 20, between: str = " ") -> str:
    shown = between.join(map(str, items[:most]))
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown
