"""A gadget as a figure needs it: its table, the states to show, and a caption."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.designs import Design, letters
from maxtotal.reduction.gadgets.port_tables import PortTable, Sides

CROWDED = 7
"""From so many labels on, a figure has no room for outer circles, nor to write each range beside its label."""

_STATES_LISTED = 8
"""More would not fit on a line of the caption."""


@dataclass(frozen=True, eq=False)
class Exhibit:
    """``states`` has one or two states of the ports by their names, and ``good`` all those that the gadget allows.

    ``measured`` are the labels whose ranges are written in, if not all or none. ``inputs`` names each state of a
    clause by the values of its literals.
    """

    title: str
    table: PortTable
    states: dict[str, Sides]
    good: Sequence[Sides]
    remark: str
    port_names: Sequence[str] = ()
    measured: Sequence[int] | None = None
    design: Design | None = None
    inputs: Mapping[Sides, tuple[bool, ...]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.table.instance) - len(self.good[0])


def _best_states(good: Sequence[Sides], bad: Sequence[Sides]) -> str:
    if not bad:
        return "Best in all states."
    if len(bad) == 1:
        return f"Best in all states but {letters(bad[0])}."
    listed = ", ".join(map(letters, good[:_STATES_LISTED]))
    return f"Best in {listed} and more." if len(good) > _STATES_LISTED else f"Best in {listed}."


def of_table(title: str, table: PortTable, good: Sequence[Sides], remark: str = "") -> Exhibit:
    """Two good states or, if just one state is bad, a good one and that."""
    bad = [sides for sides in table.totals if sides not in good]
    shown = good[0], bad[0] if len(bad) == 1 else good[-1]
    states = {f"{letters(sides)}: {in_pi(table.totals[sides], 1e-3)}".lstrip(": "): sides for sides in shown}
    caption = f"{_best_states(good, bad)}{remark} A letter is the side of a port's next label, looking out."
    port_names = [str(port + 1) for port in range(len(good[0]))]
    return Exhibit(title, table, states, good, caption, port_names)


def of_design(title: str, design: Design) -> Exhibit:
    return replace(of_table(title, design.table, design.optimal, design.price_remark), design=design)
