"""Gadget placement (Section 4.2): variables along their bars, pipes along the legs, and clauses where they meet."""

from __future__ import annotations

from typing import NamedTuple

from maxtotal.reduction.gadgets.parts import Part
from maxtotal.reduction.layout.layout import Layout, middle_leg
from maxtotal.reduction.styles.grid.blocks import Block
from maxtotal.reduction.styles.grid.gadget_extents import Leg, approach, corner, fitting, metrics, reader
from maxtotal.reduction.styles.grid.stamps import Stamps
from maxtotal.reduction.styles.grid.styles import Style
from maxtotal.reduction.styles.grid.wiring import Links, Tip, Wiring, run_links
from maxtotal.solver.errors import ConstructionError

_EMPTY_CLAUSE_OFFSET = 16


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
        across = style.pipe_links(self.width, self.leg.span, None) if self.leg.way else (1.0,)
        odd = None if starts_left is None else (starts_left != self.ends_left) ^ bool(len(across or []) % 2)
        upward = style.pipe_links(self.height, self.leg.rise, odd)
        if not upward and self.leg.way and (upward := style.pipe_links(self.height, self.leg.rise, None)):
            odd = (starts_left != self.ends_left) ^ bool(len(upward) % 2)
            across = style.pipe_links(self.width, self.leg.span, odd)
        if not across or not upward:
            raise ConstructionError("the layout leaves no room for a pipe")
        return upward, across

    def natural_start(self, style: Style) -> bool:
        """How the pipe has to start so that it needs no inverter."""
        return self.ends_left ^ bool(sum(map(len, self.runs(style, None))) % 2)


class Router:
    """Lays a whole layout. ``inputs[k]`` are the literals at clause k's pins."""

    def __init__(self, layout: Layout, style: Style) -> None:
        self.stamps = Stamps()
        self.parts: list[Part] = []
        self._style, self._reader = style, reader(style)
        self._x, self._y, self._rising = layout.x.tolist(), layout.y.tolist(), layout.rising.tolist()
        self._literal, self._ends = layout.literal.tolist(), layout.ends.tolist()
        self._plain = metrics(style).plain(layout)
        self._first_clause = len(layout.variables)
        self._starts: dict[int, tuple[Tip, Links, Links]] = {}
        self._pipes: dict[int, _Pipe] = {}
        legs = layout.legs()
        self.inputs = [tuple(self._literal[leg] for leg in mine) for mine in legs[self._first_clause :]]
        clauses = [
            (node, legs[node], *self._measure(node, legs[node])) for node in range(self._first_clause, len(legs))
        ]
        for node in range(self._first_clause):
            self._variable(node, legs[node])
        for clause in clauses:
            self._clause(*clause)

    def _begin(self, part: Part) -> int:
        self.stamps.part = len(self.parts)
        self.parts.append(part)
        return self.stamps.part

    def _measure(self, node: int, legs: list[int]) -> tuple[Block, complex]:
        """Note the clause's pipes, and return its block and where that goes."""
        block, offset, mirrored, shape, _ = fitting(self._style, tuple(self._rising[leg] for leg in legs))
        middle = self._x[middle_leg(legs)] if legs else min(self._x, default=0) - _EMPTY_CLAUSE_OFFSET
        for number, leg in zip(legs, shape, strict=True):
            height, width = abs(self._y[node] - self._y[self._ends[number][0]]), abs(middle - self._x[number])
            self._pipes[number] = _Pipe(leg, mirrored, height, width, (self._literal[number] < 0) != mirrored)
        return block, complex(middle + self._reader.shift, self._y[node]) + offset

    def _variable(self, node: int, legs: list[int]) -> None:
        stamps, variable = self.stamps, abs(self._literal[legs[0]])
        bar = self._begin(Part("variable", variable, -1))
        tip = None
        for leg in legs:
            grid_point = complex(self._x[leg] - self._reader.lead, self._y[node])
            wanted = self._pipes[leg].natural_start(self._style) if self._plain[leg] else None
            if tip is None:
                (tip,) = stamps.lay(Tip(grid_point, 0, -1, bool(wanted)), _first_terminal)
            else:
                odd = None if wanted is None else wanted == tip.left
                links = run_links(round((grid_point - tip.at).real) + 1, 0, odd, self._style.inverters)
                if not links:
                    raise ConstructionError("the layout leaves no room for a reader")
                (tip,) = stamps.lay(tip, Wiring.run, links)
            self._begin(Part("reader", variable, self._ends[leg][1] - self._first_clause))
            upward, across = self._pipes[leg].runs(self._style, tip.left)
            # Each reader starts from its exact grid point, so that rounding does not add up along the bar.
            tip, start = stamps.lay(Tip(grid_point, *tip[1:]), self._style.reader, self._rising[leg], upward[0])
            self._starts[leg] = start, upward, across
            stamps.part = bar
        assert tip is not None
        stamps.lay(tip, Wiring.end)

    def _clause(self, node: int, legs: list[int], block: Block, origin: complex) -> None:
        stamps, index = self.stamps, node - self._first_clause
        self._begin(Part("clause", 0, index))
        first = stamps.size
        stamps.lay(Tip(origin, 0, -1, False), _lone_block, block)
        for number, pin in zip(legs, block.pins, strict=True):
            self._begin(Part("pipe", abs(self._literal[number]), index))
            pipe, (tip, upward, across) = self._pipes.pop(number), self._starts.pop(number)
            (tip,) = stamps.lay(tip, Wiring.run, upward)
            if pipe.leg.way:
                (tip,) = stamps.lay(tip, corner, self._style, pipe.leg, across[0])
                (tip,) = stamps.lay(tip, Wiring.run, across)
                (tip,) = stamps.lay(tip, approach, pipe.leg, pipe.mirrored)
            stamps.join(tip, first + pin.label)


def _first_terminal(wiring: Wiring, tip: Tip) -> Tip:
    return wiring.start(tip.at, tip.left)


def _lone_block(wiring: Wiring, tip: Tip, block: Block) -> None:
    wiring.place(block, tip.at)
