"""A cactus plot: for each solver, its times on the instances that it got right, from the shortest to the longest."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import cycle, product

from maxtotal.drawing.sheet import BLUE, FAINT, GREEN, INK, ORANGE, PURPLE, RED, Picture, Sheet, dots, xy

_WIDTH = 640
_LEFT = 64
_RIGHT = _WIDTH - 20
_TOP = 34
_BOTTOM = 360
_FONT = 13

_SHORTEST = 0.01
"""Seconds. Starting a process takes about so long, so shorter times are drawn as this."""

_MOST_TICKS = 10

_COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, INK)
_DASHES: tuple[dict[str, str], ...] = ({}, {"stroke_dasharray": "6 3"}, {"stroke_dasharray": "2 3"})
"""For more solvers than there are colours."""


class _Axes:
    """Instances across, and seconds upward on a logarithmic scale."""

    def __init__(self, instances: int, times: Sequence[float]) -> None:
        self._instances = max(instances, 1)
        self._lowest = math.floor(math.log10(max(min(times), _SHORTEST)))
        self._highest = max(math.ceil(math.log10(max(*times, _SHORTEST))), self._lowest + 1)

    def __call__(self, count: int, seconds: float) -> complex:
        across = count / self._instances
        upward = (math.log10(max(seconds, _SHORTEST)) - self._lowest) / (self._highest - self._lowest)
        return complex(_LEFT + across * (_RIGHT - _LEFT), _BOTTOM - upward * (_BOTTOM - _TOP))

    def draw(self, sheet: Sheet) -> None:
        for power in range(self._lowest, self._highest + 1):
            left = self(0, 10.0**power)
            sheet.stroke(f"M{xy(left)}L{xy(complex(_RIGHT, left.imag))}", FAINT, 1)
            sheet.text(f"{10.0**power:g}", left - 2 * _FONT, _FONT, text_anchor="middle")
        for count in range(0, self._instances + 1, math.ceil(self._instances / _MOST_TICKS)):
            sheet.text(str(count), complex(self(count, 1).real, _BOTTOM + _FONT), _FONT, text_anchor="middle")
        sheet.text("seconds", complex(_FONT, _FONT), _FONT)
        below = complex((_LEFT + _RIGHT) / 2, _BOTTOM + 2.5 * _FONT)
        sheet.text(f"instances solved, of {self._instances}", below, _FONT, text_anchor="middle")


def _line(sheet: Sheet, points: Sequence[complex], colour: str, dashes: dict[str, str]) -> None:
    if points:
        sheet.stroke("M" + "L".join(map(xy, points)), colour, 1.5, **dashes)


def _sample(sheet: Sheet, colour: str, dashes: dict[str, str], centre: complex) -> None:
    _line(sheet, [centre - _FONT, centre + _FONT], colour, dashes)


def cactus(times: Mapping[str, Sequence[float]], instances: int, time_limit: float) -> Picture:
    """``times`` has each solver's seconds, by its name."""
    sheet = Sheet("Cactus plot")
    axes = _Axes(instances, [time_limit, *(seconds for solved in times.values() for seconds in solved)])
    axes.draw(sheet)
    legend = []
    for (name, solved), (dashes, colour) in zip(times.items(), cycle(product(_DASHES, _COLOURS)), strict=False):
        points = [axes(count, seconds) for count, seconds in enumerate(sorted(solved), 1)]
        _line(sheet, points, colour, dashes)
        sheet.stroke(dots(points), colour, 6, stroke_linecap="round")
        legend.append((f"{name} ({len(solved)})", partial(_sample, sheet, colour, dashes)))
    bottom = sheet.legend(legend, _LEFT, _BOTTOM + 3.5 * _FONT, _RIGHT - _LEFT, _FONT)
    return sheet.finish(_WIDTH, bottom + _FONT)
