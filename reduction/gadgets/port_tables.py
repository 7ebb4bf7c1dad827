"""The one procedure behind all lemmas: a gadget's best total for each state of its ports, by exhaustion.

A port is a chain label just outside the gadget, held on the left or on the right. Every range between two borders
(Lemma 4) is tried for every label. Labels are taken in turn, and partial labelings that look the same to all later
labels are merged. This is dynamic programming along a path decomposition, and its time depends on the gadget's widest
cut much more than on its size. The exact solver is not used.

A *clash* is a pair of atoms, of two labels, of which only one may be active. Each has a bit. Invariant: for each set of
clashes that later labels care about, the pass holds the best labeling of the labels so far that has used just these.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.blocks import MARGIN, TILT, step
from maxtotal.reduction.gadgets.narrow_order import narrow_order, work_of
from maxtotal.reduction.gadgets.squares import require_margin, unit_squares
from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, to_radians
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.errors import InputError
from maxtotal.solver.geometry.conflict_ranges import SAME_EVENT, problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import ACCURACY, Instance, Ints, Labeling
from maxtotal.solver.support.notebooks import Shown

MAX_PARTIAL = 50_000
"""Partial labelings that the exhaustion may hold at a time. With more, a table takes minutes."""

MAX_NEIGHBOURS = 32
"""Labels that one label may meet. Squares that do not overlap have far fewer, and with hundreds it takes minutes just
to list the clashes."""

_CHEAP_WORK = 64
"""Labels are taken as they are listed if that leaves so few states for each, by `work_of`."""

_SLOWER_THAN_COMPILED = 10_000
"""About so many times longer does this pass take than a compiled one over two states for each link."""

Sides = tuple[str, ...]


class _Option(NamedTuple):
    """A range in ticks, with a bit for each clash that it uses."""

    start: int
    length: int
    clashes: int


_Partial = tuple[int, int, Any, Any]
"""The sum of the lengths, the sum of their squares, the last label's `_Option`, and the `_Partial` before that."""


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
            f"<tr><td>{', '.join(sides)}<td>{in_pi(total, 1e-3)}<td>{'best' if sides in optimal else ''}"
            for sides, total in self.totals.items()
        )
        return f"<table><tr><th>sides<th>total<th>{rows}</table>{self._repr_svg_()}"


def _clashes_of_atoms(program: Program) -> dict[int, int]:
    clashes: dict[int, int] = {}
    for number, clash in enumerate(program.clashes.tolist()):
        for atom in clash:
            clashes[atom] = clashes.get(atom, 0) | (1 << number)
    return clashes


def _options(program: Program, label: int, clashes: dict[int, int]) -> list[_Option]:
    """For each set of clashes, the label's longest range that uses just these."""
    atoms = program.atoms
    angles = program.problem.angles
    mine = np.flatnonzero(atoms.owner == label).tolist()
    following = {int(program.previous[atom]): atom for atom in mine}
    longest = {0: (0, 0)}
    for first in mine:
        start = int(angles[atoms.begin[first]])
        atom: int | None = first
        length = 0
        used = 0
        while atom is not None and length < TURN:
            length += int(angles[atoms.end[atom]] - angles[atoms.begin[atom]])
            used |= clashes.get(atom, 0)
            longest[used] = max(longest.get(used, (0, 0)), (length, start))
            atom = following.get(atom)
    return [_Option(start, length, used) for used, (length, start) in longest.items()]


def _held_outside(program: Program, label: int, port: Port, clashes: dict[int, int]) -> dict[str, int]:
    """For each side, the clashes that a port's outside label uses when it is active on that half of the turn."""
    atoms = program.atoms
    angles = program.problem.angles
    held = {"left": 0, "right": 0}
    for atom in np.flatnonzero(atoms.owner == label).tolist():
        rotation = (angles[atoms.begin[atom]] + angles[atoms.end[atom]]) * (180 / TURN)  # of its middle, in degrees
        diagonal = rotation + 45 - TILT
        side = "left" if (diagonal - port.direction) % 360 < 180 else "right"
        held[side] |= clashes.get(atom, 0)
    return held


def _require_room(pairs: Ints) -> None:
    most = np.bincount(pairs.ravel()).max(initial=0)
    if most > MAX_NEIGHBOURS:
        raise InputError(f"the gadget is too crowded: a label meets {most} others, past the limit of {MAX_NEIGHBOURS}")


def _order(size: int, pairs: list[list[int]]) -> Sequence[int]:
    """The order in which to take the gadget's labels."""
    links = [(one, other) for one, other in pairs if max(one, other) < size]
    if work_of(range(size), links) <= _CHEAP_WORK * size:
        return range(size)
    narrow = narrow_order(size, links, patience=_SLOWER_THAN_COMPILED)
    return min(range(size), narrow, key=lambda order: work_of(order, links))


def _better(one: _Partial, other: _Partial) -> bool:
    """Of totals that differ by rounding alone, the more even one wins: a terminal gets π and 3π/2, not π/2 and 2π."""
    if abs(one[0] - other[0]) <= SAME_EVENT:
        return one[1] < other[1]
    return one[0] > other[0]


def _extended(partials: dict[int, _Partial], options: list[_Option], wanted_later: int) -> dict[int, _Partial]:
    """The partial labelings with one label more, by the clashes that they use of those ``wanted_later``."""
    extended: dict[int, _Partial] = {}
    for used, partial in partials.items():
        total, squares, _, _ = partial
        for option in options:
            _, length, clashes = option
            if used & clashes:
                continue
            key = (used | clashes) & wanted_later
            candidate = total + length, squares + length * length, option, partial
            rival = extended.get(key)
            if rival is None or _better(candidate, rival):
                extended[key] = candidate
        if len(extended) > MAX_PARTIAL:
            raise InputError(f"the gadget is too wide to exhaust: it needs more than {MAX_PARTIAL:,} partial labelings")
    return extended


def _exhaust(options: list[list[_Option]], taken: int) -> list[_Option]:
    """The best choice of one option for each label, such that no clash is used twice, nor any of ``taken``."""
    wanted_from = [0] * (len(options) + 1)
    for label in reversed(range(len(options))):
        wanted_from[label] = wanted_from[label + 1]
        for option in options[label]:
            wanted_from[label] |= option.clashes
    partials: dict[int, _Partial] = {taken: (0, 0, None, None)}
    for label, choices in enumerate(options):
        partials = _extended(partials, choices, wanted_from[label + 1])
    (best,) = partials.values()
    chosen = []
    for _ in options:
        _, _, option, best = best
        chosen.append(option)
    return chosen[::-1]


def port_table(anchors: Sequence[tuple[float, float]], ports: Sequence[Port], *, margin: float = MARGIN) -> PortTable:
    """Solve a gadget of unit squares for every state of its ports. ``anchors`` are in pitches of the √2 grid.

    >>> port_table([(0, 0)], [Port(0, 180), Port(0, 0)]).optimal
    [('left', 'right'), ('right', 'left')]
    """
    require_margin(margin)
    size = len(anchors)
    if not all(0 <= port.label < size for port in ports):
        raise InputError(f"a port's label must be one of 0 to {size - 1}")
    if not all(math.isfinite(port.direction) for port in ports):
        raise InputError("a port's direction must be a finite number of degrees")
    points = [complex(x, y) for x, y in anchors]
    points += [points[port.label] + port.length * step(port.direction) for port in ports]
    instance = Instance(unit_squares(np.array(points, complex), margin))
    pairs = meeting_pairs(instance.labels)
    _require_room(pairs)
    program = Program.of(problem_of(instance.labels, pairs))
    clashes = _clashes_of_atoms(program)
    order = _order(size, pairs.tolist())
    options = [_options(program, label, clashes) for label in order]
    held = [_held_outside(program, label, port, clashes) for label, port in enumerate(ports, size)]

    totals = {}
    labelings = {}
    for sides in product(("left", "right"), repeat=len(ports)):
        taken = 0
        for outside, side in zip(held, sides, strict=True):
            taken |= outside[side]
        ranges = np.zeros((len(instance), 2), np.int64)
        for label, option in zip(order, _exhaust(options, taken), strict=True):
            ranges[label] = option.start, option.length
        totals[sides] = int(ranges[:, 1].sum()) * TICK
        labelings[sides] = Labeling(to_radians(ranges), instance)
    return PortTable(instance, totals, labelings)
