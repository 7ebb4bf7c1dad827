"""A gadget as a figure needs it: its table, the states to show, and a caption."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.gadgets.designs import Design, letters
from maxtotal.reduction.gadgets.port_tables import PortTable, Sides

CROWDED = 7
"""From so many labels on, a figure has no room for outer circles, nor to write each range beside its label."""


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


def of_table(title: str, table: PortTable, good: Sequence[Sides], remark: str = "") -> Exhibit:
    """Two good states or, if just one state is bad, a good one and that."""
    bad = [sides for sides in table.totals if sides not in good]
    shown = good[0], bad[0] if len(bad) == 1 else good[-1]
    states = {f"{letters(sides)}: {in_pi(table.totals[sides], 1e-3)}".lstrip(": "): sides for sides in shown}
    listed = ", ".join(map(letters, good[:8])) + " and more" * (len(good) > 8)
    text = f"Best in {'all states' if len(bad) < 2 else listed}" + (
        f" but {letters(bad[0])}." if len(bad) == 1 else "."
    )
    text += f"{remark} A letter is the side of a port's next label, looking out."
    return Exhibit(title, table, states, good, text, [str(port + 1) for port in range(len(good[0]))])


def of_design(title: str, design: Design) -> Exhibit:
    remark = f" Its links have a price of {in_pi(math.radians(design.price))}." * bool(design.price)
    return replace(of_table(title, design.table, design.optimal, remark), design=design)
