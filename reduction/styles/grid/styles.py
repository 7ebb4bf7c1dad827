"""The two styles on the grid. They differ in the literal reader, the corner, and how a run sets its parity."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from maxtotal.reduction.styles.grid.blocks import APEX, LEFT_BRANCH, RIGHT_BRANCH, TURN, t_turn
from maxtotal.reduction.styles.grid.wiring import Links, Tip, Wiring, run_links


@dataclass(frozen=True, eq=False)
class Style:
    """``reader`` continues a variable to the right, and returns that tip and a pipe's going up (1) or down (-1).

    ``corner`` turns a pipe by 90° to the left (1) or right (-1). ``arm`` is the least length of the run between a
    corner and a clause, so that their terminals stay apart. Reader and corner are also given the first link of the
    run that leaves them, which is short only in a style without ``inverters``.
    """

    name: str
    reader: Callable[[Wiring, Tip, int, float], tuple[Tip, Tip]]
    corner: Callable[[Wiring, Tip, int, float], Tip]
    inverters: bool
    arm: float

    def pipe_links(self, whole: int, less: float, odd: bool | None) -> Links | None:
        """The `run_links` after a reader or a corner."""
        return run_links(whole, less, odd, self.inverters, at_apex=not self.inverters)


def literal_reader(wiring: Wiring, tip: Tip, way: int) -> tuple[Tip, Tip]:
    """The paper's four turns: one splits off a pipe at 30°, three lead back, and two short links reach the grid."""
    _, left, right = wiring.attach(tip, TURN)
    pipe, tip = (left, right) if way > 0 else (right, left)
    for bend in (way, way, -way):
        tip = wiring.bend(tip, bend)
    past_grid_point = 2 * math.sqrt(3) - 3  # where the four turns end
    links = run_links(4, past_grid_point, odd=None, inverters=False)
    assert links is not None
    return wiring.run(tip, links), pipe


def _paper_reader(wiring: Wiring, tip: Tip, way: int, link: float) -> tuple[Tip, Tip]:
    tip, pipe = literal_reader(wiring, tip, way)
    return tip, wiring.bend(wiring.bend(pipe, way), way)


def _paper_corner(wiring: Wiring, tip: Tip, way: int, link: float) -> Tip:
    for _ in range(3):
        tip = wiring.bend(tip, way)
    return tip


def _compact_reader(wiring: Wiring, tip: Tip, way: int, link: float) -> tuple[Tip, Tip]:
    entry, onward = (RIGHT_BRANCH, LEFT_BRANCH) if way > 0 else (LEFT_BRANCH, RIGHT_BRANCH)
    tips = wiring.attach(tip, t_turn(link), entry)
    return tips[onward], tips[APEX]


def _compact_corner(wiring: Wiring, tip: Tip, way: int, link: float) -> Tip:
    straight, branch = _compact_reader(wiring, tip, way, link)
    wiring.end(straight)
    return branch


PAPER = Style("paper", _paper_reader, _paper_corner, inverters=True, arm=2.2)
COMPACT = Style("compact", _compact_reader, _compact_corner, inverters=False, arm=1)
STYLES = {style.name: style for style in (PAPER, COMPACT)}
