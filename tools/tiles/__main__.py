"""Writes `tiles.toml`. Run it as ``python -m tools.tiles``, from the project's root.

The walks in `PLAN` are those that gave the smallest tiles among the seeds that were tried. To look for smaller ones,
change a seed or lengthen a walk. Each tile keeps clear of those before it, so the later seeds may have to change too.
"""

from __future__ import annotations

from pathlib import Path

from tools.tiles.layouts import Walk, first_tile, later_tile
from tools.tiles.nets import NETS
from tools.tiles.writing import toml_text

TARGET = Path(__file__).parents[2] / "reduction" / "styles" / "tiles" / "tiles.toml"

_COOL = range(650, 350, -3)
_WARM = range(780, 480, -3)
"""A tile that must fit a given frame needs more heat, to get round its neighbours."""

LEAST_AREA = 115
"""Cells of the plane for each tile. A crossing alone needs less, but leaves no room for the other kinds."""

PLAN = {
    "cross": Walk(_COOL, steps=5_000, seed=9),
    "plain": Walk(_WARM, steps=8_000, seed=8),
    "negated": Walk(_WARM, steps=8_000, seed=28),
    "both": Walk(_WARM, steps=2_000, seed=0),
    "top": Walk(_WARM, steps=100, seed=0),
    "bottom": Walk(_WARM, steps=100, seed=0),
    "start": Walk(_WARM, steps=100, seed=0),
    "end": Walk(_WARM, steps=100, seed=0),
}


def derive() -> str:
    first, *later = PLAN
    found = first_tile(NETS[first], PLAN[first], LEAST_AREA)
    if found is None:
        raise SystemExit(f"the walk for {first} met no tile; try another seed")
    earlier, frame = found
    tiles = {first: earlier}
    for kind in later:
        parts = later_tile(NETS[kind], PLAN[kind], frame, earlier)
        if parts is None:
            raise SystemExit(f"the walk for {kind} met no tile; try another seed")
        tiles[kind] = parts
        earlier = [*earlier, *parts]
    return toml_text(frame, tiles)


if __name__ == "__main__":
    TARGET.write_bytes(derive().encode())
