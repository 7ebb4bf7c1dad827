"""The one procedure behind all lemmas: a gadget's best total for each state of its ports, by exhaustion.

A port is a chain label just outside the gadget, held on the left or on the right. Every range between two borders
(Lemma 4) is tried for every label. Labels are taken in turn, and partial labelings that look the same to all later
labels are merged, so that a gadget of thirty labels takes no longer than its widest cut. The exact solver is not used.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import MARGIN, TILT, step
from maxtotal.reduction.gadgets.squares import require_margin, unit_squares
from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, to_radians
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.errors import InputError
from maxtotal.solver.geometry.conflict_ranges import SAME_EVENT, problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import ACCURACY, Instance, Labeling
from maxtotal.solver.support.notebooks import Shown

MAX_PARTIAL = 50_000
"""Partial labelings that the exhaustion may hold at a time."""

Sides = tuple[str, ...]
_Option = tuple[int, int, int]
"""A range: its start, its length, and a bit for each contested atom that it covers."""
_Partial = tuple[int, int, tuple[_Option, ...]]
"""The sum of the lengths, the sum of their squares, and the ranges."""


@dataclass(frozen=True)
class Port:
    """A chain leaves the gadget from ``anchors[label]`` in ``direction`` (degrees), with a first link of ``length``."""

    label: int
    direction: float
    length: float = 1.0


@dataclass(frozen=True, eq=False)
class PortTable(Shown):
    """``totals[sides]`` is the gadget's best total in radians, and ``labelings[sides]`` reaches it.

    ``sides`` has ``"left"`` or ``"right"`` for each port: where the chain label outside is active, looking out.
    ``instance`` has the gadget's labels and then one for each port, which count for nothing.
    """

    instance: Instance
    totals: dict[Sides, float]
    labelings: dict[Sides, Labeling]

    @property
    def best(self) -> float:
        return max(self.totals.values())

    @property
    def optimal(self) -> list[Sides]:
        """The states of the ports in which the gadget reaches its best."""
        return [sides for sides, total in self.totals.items() if total > self.best - ACCURACY / 10]

    @property
    def next_best(self) -> float | None:
        """The best total over all other states of the ports, if there are any."""
        optimal = self.optimal
        return max((total for sides, total in self.totals.items() if sides not in optimal), default=None)

    def _repr_html_(self) -> str:
        optimal = self.optimal
        rows = "".join(
            f"<tr><td>{', '.join(sides)}<td>{in_pi(total, 1e-3)}<td>{'best' * (sides in optimal)}"
            for sides, total in self.totals.items()
        )
        return f"<table><tr><th>sides<th>total<th>{rows}</table>{self._repr_svg_()}"


def _options(program: Program, label: int, bits: dict[int, int]) -> list[_Option]:
    """For each set of contested atoms, the label's longest range that covers just these."""
    atoms, angles = program.atoms, program.problem.angles
    mine = np.flatnonzero(atoms.owner == label).tolist()
    following = {int(program.previous[atom]): atom for atom in mine}
    longest = {0: (0, 0)}
    for first in mine:
        atom: int | None = first
        length = covered = 0
        while atom is not None and length < TURN:
            length += int(angles[atoms.end[atom]] - angles[atoms.begin[atom]])
            covered |= bits.get(atom, 0)
            longest[covered] = max(longest.get(covered, (0, 0)), (length, int(angles[atoms.begin[first]])))
            atom = following.get(atom)
    return [(start, length, covered) for covered, (length, start) in longest.items()]


def _better(one: _Partial, other: _Partial) -> bool:
    """Of totals that differ by rounding alone, the more even one wins: a terminal gets π and 3π/2, not π/2 and 2π."""
    return one[1] < other[1] if abs(one[0] - other[0]) <= SAME_EVENT else one[0] > other[0]


def _exhaust(options: list[list[_Option]], taken: int) -> tuple[_Option, ...]:
    """The best choice of one option for each label, such that no bit is covered twice, nor any of ``taken``."""
    later = [0] * (len(options) + 1)
    for label in reversed(range(len(options))):
        later[label] = later[label + 1]
        for _, _, covered in options[label]:
            later[label] |= covered
    partial: dict[int, _Partial] = {taken: (0, 0, ())}
    for label, choices in enumerate(options):
        extended: dict[int, _Partial] = {}
        for (used, (total, squares, chosen)), option in product(partial.items(), choices):
            if not used & option[2]:
                seen = (used | option[2]) & later[label + 1]
                candidate = total + option[1], squares + option[1] ** 2, (*chosen, option)
                if seen not in extended or _better(candidate, extended[seen]):
                    extended[seen] = candidate
        if len(extended) > MAX_PARTIAL:
            raise InputError(f"the gadget is too wide to exhaust at label {label}; list neighbours close together")
        partial = extended
    return partial[0][2]


def port_table(anchors: Sequence[tuple[float, float]], ports: Sequence[Port], *, margin: float = MARGIN) -> PortTable:
    """Solve a gadget of unit squares for every state of its ports. ``anchors`` are in pitches of the √2 grid.

    >>> port_table([(0, 0)], [Port(0, 180), Port(0, 0)]).optimal
    [('left', 'right'), ('right', 'left')]
    """
    require_margin(margin)
    size, points = len(anchors), [complex(x, y) for x, y in anchors]
    if not all(0 <= port.label < size for port in ports):
        raise InputError(f"a port's label must be one of 0 to {size - 1}")
    points += [points[port.label] + port.length * step(port.direction) for port in ports]
    instance = Instance(unit_squares(np.array(points, complex), margin))
    program = Program.of(problem_of(instance.labels, meeting_pairs(instance.labels)))
    bits: dict[int, int] = {}
    for number, clash in enumerate(program.clashes.tolist()):
        for atom in clash:
            bits[atom] = bits.get(atom, 0) | 1 << number
    options = [_options(program, label, bits) for label in range(size)]

    atoms, angles = program.atoms, program.problem.angles
    middle = (angles[atoms.begin] + angles[atoms.end]) * (180 / TURN) + 45 - TILT
    totals, labelings = {}, {}
    for sides in product(("left", "right"), repeat=len(ports)):
        taken = 0
        for label, (port, side) in enumerate(zip(ports, sides, strict=True), size):
            half = ((middle - port.direction) % 360 < 180) == (side == "left")
            for atom in np.flatnonzero((atoms.owner == label) & half).tolist():
                taken |= bits.get(atom, 0)
        ranges = np.array([option[:2] for option in _exhaust(options, taken)] + [(0, 0)] * len(ports), np.int64)
        totals[sides] = int(ranges.reshape(-1, 2)[:, 1].sum()) * TICK
        labelings[sides] = Labeling(to_radians(ranges.reshape(-1, 2)), instance)
    return PortTable(instance, totals, labelings)
