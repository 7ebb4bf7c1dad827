"""Gadget placement (Section 4.2): variables along their bars, pipes along the legs, and clauses where they meet."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ...solver.errors import ConstructionError
from ..gadgets.styles import Style
from ..gadgets.wiring import Tip, Wiring, run_links
from ..layout.layout import Layout
from .fittings import Leg, approach, corner, fitting, reader

_EMPTY_CLAUSE_OFFSET = 16


class Part(NamedTuple):
    """A gadget. ``variable`` is 0 for a clause, and ``clause`` is -1 for a variable."""

    role: Literal["variable", "reader", "pipe", "clause"]
    variable: int
    clause: int


class Router:
    """Lays a whole layout. ``inputs[k]`` are the literals at clause k's pins."""

    def __init__(self, layout: Layout, style: Style) -> None:
        self.wiring = Wiring()
        self.parts: list[Part] = []
        self.inputs: list[tuple[int, ...]] = []
        self._style, self._reader = style, reader(style)
        self._x, self._y, self._rising = layout.x.tolist(), layout.y.tolist(), layout.rising.tolist()
        self._literal, self._ends = layout.literal.tolist(), layout.ends.tolist()
        self._first_clause = len(layout.variables)
        self._tips: dict[int, Tip] = {}
        for node, legs in enumerate(layout.legs()):
            (self._variable if node < self._first_clause else self._clause)(node, legs)

    def _begin(self, part: Part) -> int:
        self.wiring.part = len(self.parts)
        self.parts.append(part)
        return self.wiring.part

    def _variable(self, node: int, legs: list[int]) -> None:
        wiring, variable = self.wiring, abs(self._literal[legs[0]])
        bar = self._begin(Part("variable", variable, -1))
        tip = wiring.start(complex(self._x[legs[0]] - self._reader.lead, self._y[node]))
        for leg in legs:
            grid_point = complex(self._x[leg] - self._reader.lead, self._y[node])
            tip = wiring.run(tip, [1.0] * (round((grid_point - tip.at).real) + 1))
            self._begin(Part("reader", variable, self._ends[leg][1] - self._first_clause))
            tip, self._tips[leg] = self._style.reader(wiring, tip._replace(at=grid_point), self._rising[leg])
            tip = tip._replace(at=grid_point + self._reader.width)
            wiring.part = bar
        wiring.end(tip)

    def _clause(self, node: int, legs: list[int]) -> None:
        index = node - self._first_clause
        block, offset, mirrored, shape, _ = fitting(self._style, tuple(self._rising[leg] for leg in legs))
        middle = self._x[legs[:2][-1]] if legs else min(self._x, default=0) - _EMPTY_CLAUSE_OFFSET
        self._begin(Part("clause", 0, index))
        first = self.wiring.place(block, complex(middle + self._reader.shift, self._y[node]) + offset)
        self.inputs.append(tuple(self._literal[leg] for leg in legs))
        for number, leg, pin in zip(legs, shape, block.pins, strict=True):
            self._begin(Part("pipe", abs(self._literal[number]), index))
            height = abs(self._y[node] - self._y[self._ends[number][0]])
            left = (self._literal[number] < 0) != mirrored
            tip = self._pipe(self._tips.pop(number), leg, height, abs(middle - self._x[number]), left, mirrored)
            self.wiring.join(tip, first + pin.label)

    def _pipe(self, tip: Tip, leg: Leg, height: int, width: int, left: bool, mirrored: bool) -> Tip:
        """A pipe whose last label is active on the ``left`` when its variable is true.

        Corners and bends put an even number of labels on the path, so the runs' links decide the parity.
        """
        wiring, inverters = self.wiring, self._style.inverters
        across = run_links(width, leg.span, None, inverters) if leg.way else [1.0]
        upward = across and run_links(height, leg.rise, (tip.left != left) ^ bool(len(across) % 2), inverters)
        if not across or not upward:
            raise ConstructionError("the layout leaves no room for a pipe")
        tip = wiring.run(tip, upward)
        if leg.way:
            tip = approach(wiring, wiring.run(corner(wiring, self._style, tip, leg), across), leg, mirrored)
        return tip
