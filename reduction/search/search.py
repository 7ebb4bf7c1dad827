"""The search for the smallest lattice gadget with given best states.

It tries all gadgets of one label, then of two, and so on, so that the first which fits is a smallest. Where that
becomes too slow, it joins small gadgets into a large one and shrinks that.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral

from maxtotal.reduction.gadgets.designs import Design
from maxtotal.reduction.gadgets.port_tables import Port
from maxtotal.reduction.search.exhaustion import exhaust
from maxtotal.reduction.search.goal import Goal, Priced, goal_of
from maxtotal.reduction.search.lattice import STEP, Cell, anchor
from maxtotal.reduction.search.shapes import MAX_CELLS
from maxtotal.solver.errors import InputError, MaxTotalError, Stopped
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import cores
from maxtotal.solver.support.notebooks import Shown

_USUAL_DEPTH = {1: 10, 2: 10, 3: 10, 4: 9, 5: 9, 6: 8}
"""By the number of ports, the most labels that can be exhausted in about ten seconds of processor time."""


@dataclass(frozen=True, eq=False)
class SearchResult(Shown):
    """The gadget that `search` found, if any, and what it has proved.

    No gadget of up to ``exhausted`` labels fits. ``stopped`` says that the time limit or Ctrl-C ended the search.
    ``cells`` are (a, b) on the lattice, ``ports`` run counterclockwise, and ``prices`` are degrees.
    """

    exhausted: int
    stopped: bool = False
    cells: Sequence[Cell] = ()
    ports: Sequence[Port] = ()
    prices: Sequence[int] = ()
    totals: dict[str, int] = field(default_factory=dict)
    """The exact best total in degrees for each state, without the prices and with no margin."""

    @property
    def found(self) -> bool:
        return bool(self.cells)

    @property
    def labels(self) -> int | None:
        return len(self.cells) if self.found else None

    @property
    def smallest(self) -> bool:
        """Whether it is proved that no gadget has fewer labels."""
        return self.labels == self.exhausted + 1

    @property
    def anchors(self) -> list[tuple[float, float]]:
        """In pitches, as `port_table` takes them."""
        return [(point.real, point.imag) for point in map(anchor, self.cells)]

    def to_json(self) -> bytes:
        """The file that `maxtotal gadget` reads."""
        return design_of(self).to_json()

    def _repr_svg_(self) -> str | None:
        return super()._repr_svg_() if self.found else None


def design_of(result: SearchResult) -> Design:
    if not result.found:
        raise MaxTotalError("the search found no gadget")
    return Design([anchor(cell) for cell in result.cells], result.ports, result.prices)


def _result(found: Priced | None, exhausted: int, stopped: bool) -> SearchResult:
    if found is None:
        return SearchResult(exhausted, stopped)
    ports = [Port(cell, direction) for cell, direction in found.block.ports]
    prices = [price * STEP for price in found.prices]
    totals = {state: total * STEP for state, total in found.block.table.items()}
    return SearchResult(exhausted, stopped, list(found.block.cells), ports, prices, totals)


def _exhaust_up_to(goal: Goal, depth: int, deadline: Deadline, threads: int) -> tuple[Priced | None, int]:
    """A smallest block or None, and the size up to which there is none."""
    exhausted = 0
    with suppress(Stopped):
        for size in range(1, depth + 1):
            if found := exhaust(goal, size, deadline, threads):
                return found, exhausted
            exhausted = size
    return None, exhausted


def _require_count(name: str, count: int | None) -> None:
    if count is not None and not (isinstance(count, Integral) and count >= 1):
        raise InputError(f"{name} must be a whole number of at least 1, not {count!r:.40}")


def search(
    states: str | Iterable[str],
    *,
    price: float | Sequence[float | None] | None = 0,
    max_labels: int | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
) -> SearchResult:
    """Find the smallest gadget on the triangular lattice whose best states are just ``states``.

    A state has ``l`` or ``r`` for each port, counterclockwise. ``price`` is one for all ports or one for each, in
    degrees: a multiple of 30 from −60 to 60, or None to let the search choose. "Smallest" ranges over the connected
    sets of lattice cells from which straight wires can leave at all ports, without touching the set or each other.

    A ``max_labels`` of up to 14 is exhausted, however long that takes. Otherwise about ten labels are, and then small
    gadgets are composed, with a result that may not be the smallest. The ``time_limit``, in seconds, and a first Ctrl-C
    end the search with what it has. ``jobs`` is the number of threads, by default one for each core.

    >>> fan = search(["lll", "rrr"], price=60)
    >>> fan.labels, fan.smallest
    (3, True)
    """
    goal = goal_of(states, price)
    _require_count("max_labels", max_labels)
    _require_count("jobs", jobs)
    threads = jobs or cores()
    with Deadline(time_limit).catching_interrupt() as deadline:
        if max_labels is not None and max_labels <= MAX_CELLS:
            found, exhausted = _exhaust_up_to(goal, max_labels, deadline, threads)
            return _result(found, exhausted, stopped=found is None and exhausted < max_labels)
        depth = _USUAL_DEPTH[goal.port_count]
        found, exhausted = _exhaust_up_to(goal, depth, deadline, threads)
        return _result(found, exhausted, stopped=found is None and exhausted < depth)
