"""A label's rectangle from what a table or a GeoJSON feature says of it: a name, a size and a corner."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Sequence

from maxtotal.solver.errors import InputError
from maxtotal.solver.files.spreadsheets import word

NAME_COLUMNS = ("name", "label", "title", "city", "place")
"""Where a label's text may stand, the likeliest first."""

TEXT_HEIGHT = 14.0
"""Pixels. A letter is half as wide as that, and a wide one as wide."""

_LARGE_TEXT = 2 * TEXT_HEIGHT
"""Pixels. A line of this height is rare on a map, and a house of as many metres is not."""

_LARGEST_TEXT = 72
"""Pixels. No map writes its names larger."""

_WITH_UNIT = re.compile(
    r"""\d\s*([kc]?m|met(er|re)s?|ft|feet|foot|mi|yd)\b|\d\s*['′"″]$|\d['′]\s*\d+["″]""", re.IGNORECASE
)
"""A length on the ground, such as ``45 m`` or ``12'6"``."""

_UP = {0.0: ("lower", "bottom", "south", "s", "b", "l"), 1.0: ("upper", "top", "north", "n", "t", "u")}
_ACROSS = {0.0: ("left", "west", "w", "l"), 1.0: ("right", "east", "e", "r")}
_ANCHORS = {
    row + column: (across, up)
    for up, rows in _UP.items()
    for across, columns in _ACROSS.items()
    for row in rows
    for column in columns
} | {"": (0.0, 0.0), "center": (0.5, 0.5), "centre": (0.5, 0.5)}
"""For each word, where the anchor lies in its label, in shares of the width and the height."""

Size = tuple[float, float]
"""Width and height. NaN stands for one that is not given."""

NO_SIZE: Size = (math.nan, math.nan)


def _lines(name: str) -> list[str]:
    return name.splitlines() or [""]


def text_size(name: str, height: float = TEXT_HEIGHT) -> Size:
    """The width and height of a label for the name. ``height`` is that of one line.

    >>> text_size("Köln"), text_size("東京")
    ((28.0, 14.0), (28.0, 14.0))
    """
    from wcwidth import wcwidth  # its tables take long to load, and only places without a size need them

    lines = _lines(name)
    cells = max(sum(max(wcwidth(letter), 0) for letter in line) for line in lines)
    return cells * height / 2, len(lines) * height


def sides(name: str, size: Size, corner: object) -> list[float]:
    """The distances from the anchor to the four sides. What is missing of the size comes from the name.

    Left and right are NaN if there is neither a width nor a name.
    """
    if word(str(corner)) not in _ANCHORS:
        raise InputError(f"{corner!r} is none of lower-left, lower-right, upper-left, upper-right, center")
    across, up = _ANCHORS[word(str(corner))]
    width, height = size
    if math.isnan(width):
        line_height = TEXT_HEIGHT if math.isnan(height) else height / len(_lines(name))
        width = text_size(name, line_height)[0] or math.nan
    if math.isnan(height):
        height = text_size(name)[1]
    return [across * width, (1 - across) * width, up * height, (1 - up) * height]


def has_unit(value: object) -> bool:
    """Whether the value is a length on the ground by its own account."""
    return isinstance(value, str) and _WITH_UNIT.search(value) is not None


def warn_of_ground_sizes(where: str, evidence: str) -> None:
    warnings.warn(
        f"{where}: {evidence} seems to measure the place and not its label, so all sizes are taken from the names",
        stacklevel=2,
    )


def _is_ground_height(name: str, size: Size) -> bool:
    """Whether no label with this name would have this height."""
    width, height = size
    if not name:
        return False
    if height <= 0:
        return math.isnan(width)
    is_wide_enough = width >= height
    return height > _LARGEST_TEXT * len(_lines(name)) and not is_wide_enough


def are_label_sizes(names: Sequence[str], sizes: Sequence[Size], wheres: Sequence[str]) -> bool:
    """Whether the sizes of some places are their labels'. Warns if they are not, or if that is in doubt.

    A list of peaks or towers has a column ``height`` too, in metres. One height that no label has gives it away.
    """
    for name, size, where in zip(names, sizes, wheres, strict=True):
        if _is_ground_height(name, size):
            warn_of_ground_sizes(where, f"the height {size[1]:g}")
            return False
    for name, (width, height), where in zip(names, sizes, wheres, strict=True):
        if name and math.isnan(width) and height > _LARGE_TEXT * len(_lines(name)):
            warnings.warn(
                f"{where}: the height {height:g} is taken as the label's, in pixels; if it is the place's, rename it",
                stacklevel=2,
            )
            break
    return True
