"""The table of constructions. A new one needs its folder, and an entry here."""

from __future__ import annotations

from collections.abc import Callable

from maxtotal.reduction.gadgets.gadget_map import KEY, GadgetMap
from maxtotal.reduction.styles.bent.construction import Bent
from maxtotal.reduction.styles.grid.construction import Grid
from maxtotal.reduction.styles.interface import Construction
from maxtotal.reduction.styles.tiles.construction import Tiles
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Instance

CONSTRUCTIONS: tuple[Construction, ...] = (Grid(), Bent(), Tiles())
"""The first one serves a user who names no style."""

_BY_STYLE = {style: construction for construction in CONSTRUCTIONS for style in construction.styles}

STYLE_NAMES = tuple(_BY_STYLE)


def construction_of(style: str | None) -> Construction:
    if style is None:
        return CONSTRUCTIONS[0]
    if style not in STYLE_NAMES:
        raise InputError(f"the style must be one of {', '.join(STYLE_NAMES)}, not {style!r}")
    return _BY_STYLE[style]


def styles_where(holds: Callable[[Construction], bool]) -> list[str]:
    """For a message that names the styles which can do what was asked."""
    return [style for style, construction in _BY_STYLE.items() if holds(construction)]


def gadget_map_of(instance: Instance) -> GadgetMap:
    """The instance's gadget map. Raises `InputError` if it has none, or one that does not fit its labels."""
    if KEY not in instance.extra:
        raise InputError("the instance has no gadget map: it was stripped, or not made by `reduce`")
    stored = instance.extra[KEY]
    try:
        gadgets = construction_of(str(stored["style"])).gadget_map.from_json(stored)
        gadgets.validate(len(instance))
    except (KeyError, IndexError, TypeError, ValueError, OverflowError, InputError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"the instance's gadget map is damaged: {cause}") from None
    return gadgets
