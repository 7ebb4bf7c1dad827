"""Gadget placement (Section 4.2): variables along their bars, pipes along the legs, and clauses where they meet.

Neighbouring labels take opposite sides, so the number of labels on a path decides whether it negates its value.

Invariant: each tip knows its label's side when the variable is true, and each pipe arrives on the side that makes its
clause's pin true just when the literal is.
"""

from __future__ import annotations

from typing import NamedTuple

from maxtotal.reduction.gadgets.parts import Part
from maxtotal.reduction.layout.layout import Layout, middle_leg
from maxtotal.reduction.styles.grid.blocks import Block
from maxtotal.reduction.styles.grid.gadget_extents import Leg, approach, corner, fitting, metrics, reader
from maxtotal.reduction.styles.grid.stamps import Stamps
from maxtotal.reduction.styles.grid.styles import Style
from maxtotal.reduction.styles.grid.wiring import OUTSIDE, Links, Tip, Wiring, run_links
from maxtotal.solver.errors import ConstructionError

_EMPTY_CLAUSE_OFFSET = 16
"""The empty clause has no leg. It stands so many pitches left of the first one, clear of all gadgets."""


class _Pipe(NamedTuple):
    """A leg's place in its clause, its measures, and whether its last label leans left when the variable is true."""

    leg: Leg
    mirrored: bool
    height: int
    width: int
    ends_left: bool

    def runs(self, style: Style, starts_left: bool | None) -> tuple[Links, Links]:
        """The links of the vertical and the horizontal run; of any parity if it is still open how the pipe starts.

        Readers, corners and bends put an even number of labels on the path, so the runs alone decide its parity.
        """
        across = self._across(style, None)
        upward = style.pipe_links(self.height, self.leg.rise, self._needs_odd(starts_left, across))
        if not upward and self.leg.way:  # too low to set the parity, so the arm has to
            upward = style.pipe_links(self.height, self.leg.rise, None)
            across = self._across(style, self._needs_odd(starts_left, upward))
        if not across or not upward:
            raise ConstructionError("the layout leaves no room for a pipe")
        return upward, across

    def _across(self, style: Style, odd: bool | None) -> Links | None:
        return style.pipe_links(self.width, self.leg.span, odd) if self.leg.way else (1.0,)

    def _needs_odd(self, starts_left: bool | None, other_run: Links | None) -> bool | None:
        """Whether one run needs an odd number of links, given the other."""
        if starts_left is None or other_run is None:
            return None
        changes_side = starts_left != self.ends_left
        return changes_side != _is_odd(other_run)

    def natural_start(self, style: Style) -> bool:
        """Whether the pipe has to start on the left, so that it needs no inverter."""
        upward, across = self.runs(style, None)
        return self.ends_left != _is_odd(upward + across)


def _is_odd(links: Links) -> bool:
    return len(links) % 2 == 1


class _Start(NamedTuple):
    """Where a reader has left its pipe, and the pipe's two runs."""

    tip: Tip
    upward: Links
    across: Links


class Router:
    """Lays a whole layout. ``inputs[k]`` are the literals at clause k's pins."""

    def __init__(self, layout: Layout, style: Style) -> None:
        self.stamps = Stamps()
        self.parts: list[Part] = []
        self._style = style
        self._reader = reader(style)
        self._x = layout.x.tolist()
        self._y = layout.y.tolist()
        self._rising = layout.rising.tolist()
        self._literal = layout.literal.tolist()
        self._variable_node, self._clause_node = layout.ends.T.tolist()
        self._plain = metrics(style).plain(layout)
        self._first_clause = len(layout.variables)
        self._starts: dict[int, _Start] = {}
        self._pipes: dict[int, _Pipe] = {}

        legs = layout.legs()
        clauses = range(self._first_clause, len(legs))
        self.inputs = [tuple(self._literal[leg] for leg in legs[node]) for node in clauses]
        # A variable's bar can spare its pipes an inverter, so they are measured before it is laid.
        measured = [self._measure(node, legs[node]) for node in clauses]
        for node in range(self._first_clause):
            self._variable(node, legs[node])
        for node, (block, origin) in zip(clauses, measured, strict=True):
            self._clause(node, legs[node], block, origin)

    def _begin(self, part: Part) -> int:
        """What is laid from now on belongs to this new part."""
        self.stamps.part = len(self.parts)
        self.parts.append(part)
        return self.stamps.part

    def _measure(self, node: int, legs: list[int]) -> tuple[Block, complex]:
        """Note the clause's pipes, and return its block and where that goes."""
        fitted = fitting(self._style, tuple(self._rising[leg] for leg in legs))
        middle = self._x[middle_leg(legs)] if legs else min(self._x, default=0) - _EMPTY_CLAUSE_OFFSET
        for number, leg in zip(legs, fitted.legs, strict=True):
            height = abs(self._y[node] - self._y[self._variable_node[number]])
            width = abs(middle - self._x[number])
            ends_left = (self._literal[number] < 0) != fitted.mirrored
            self._pipes[number] = _Pipe(leg, fitted.mirrored, height, width, ends_left)
        return fitted.block, complex(middle + self._reader.shift, self._y[node]) + fitted.offset

    def _bar_to(self, tip: Tip | None, grid_point: complex, left: bool | None) -> Tip:
        """Start a variable's bar at a reader's grid point, or continue it to there, arriving ``left`` if asked."""
        if tip is None:
            (tip,) = self.stamps.lay(Tip(grid_point, 0, OUTSIDE, bool(left)), _first_terminal)
            return tip
        odd = None if left is None else left == tip.left
        links = run_links(round((grid_point - tip.at).real) + 1, 0, odd, self._style.inverters)
        if not links:
            raise ConstructionError("the layout leaves no room for a reader")
        (tip,) = self.stamps.lay(tip, Wiring.run, links)
        return tip

    def _variable(self, node: int, legs: list[int]) -> None:
        variable = abs(self._literal[legs[0]])
        bar = self._begin(Part("variable", variable, -1))
        tip = None
        for leg in legs:
            pipe = self._pipes[leg]
            grid_point = complex(self._x[leg] - self._reader.lead, self._y[node])
            tip = self._bar_to(tip, grid_point, pipe.natural_start(self._style) if self._plain[leg] else None)
            self._begin(Part("reader", variable, self._clause_node[leg] - self._first_clause))
            upward, across = pipe.runs(self._style, tip.left)
            # Each reader starts from its exact grid point, so that rounding does not add up along the bar.
            tip, start = self.stamps.lay(tip._replace(at=grid_point), self._style.reader, self._rising[leg], upward[0])
            self._starts[leg] = _Start(start, upward, across)
            self.stamps.part = bar
        assert tip is not None
        self.stamps.lay(tip, Wiring.end)

    def _clause(self, node: int, legs: list[int], block: Block, origin: complex) -> None:
        stamps = self.stamps
        index = node - self._first_clause
        self._begin(Part("clause", 0, index))
        first = stamps.size
        stamps.lay(Tip(origin, 0, OUTSIDE, False), _lone_block, block)
        for number, pin in zip(legs, block.pins, strict=True):
            self._begin(Part("pipe", abs(self._literal[number]), index))
            pipe = self._pipes.pop(number)
            start = self._starts.pop(number)
            (tip,) = stamps.lay(start.tip, Wiring.run, start.upward)
            if pipe.leg.way:
                (tip,) = stamps.lay(tip, corner, self._style, pipe.leg, start.across[0])
                (tip,) = stamps.lay(tip, Wiring.run, start.across)
                (tip,) = stamps.lay(tip, approach, pipe.leg, pipe.mirrored)
            stamps.join(tip, first + pin.label)


def _first_terminal(wiring: Wiring, tip: Tip) -> Tip:
    return wiring.start(tip.at, tip.left)


def _lone_block(wiring: Wiring, tip: Tip, block: Block) -> None:
    wiring.place(block, tip.at)
