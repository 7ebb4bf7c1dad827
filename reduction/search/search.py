"""The search for the smallest lattice gadget with given best states.

It tries all gadgets of one label, then of two, and so on, so that the first which fits is a smallest. Where that
becomes too slow, it joins small gadgets into a large one and shrinks that.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from numbers import Integral

from maxtotal.reduction.gadgets.designs import Design
from maxtotal.reduction.gadgets.exhibits import Exhibit, of_design
from maxtotal.reduction.gadgets.port_tables import Port
from maxtotal.reduction.search.composing.beam import compose
from maxtotal.reduction.search.composing.nets import Net, net_for
from maxtotal.reduction.search.composing.shrinking import walk
from maxtotal.reduction.search.exhaustion import exhaust, require_time
from maxtotal.reduction.search.goal import Goal, Priced, goal_of
from maxtotal.reduction.search.lattice import STEP, Cell, anchor
from maxtotal.reduction.search.shapes import MAX_CELLS
from maxtotal.solver.errors import ConstructionError, InputError, MaxTotalError, Stopped
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import cores
from maxtotal.solver.support.notebooks import Shown
from maxtotal.solver.support.progress import report

_USUAL_DEPTH = {1: 10, 2: 10, 3: 10, 4: 9, 5: 9, 6: 8}
"""By the number of ports, the most labels that can be exhausted in some seconds of processor time."""

_MORE_COMPOSITIONS = 3
"""After the first. Those of a crossover differ in size by more than a tenth."""

_MOST_SEEDS = 16
"""Compositions that are begun at most, with those that lead to a dead end."""

_MOST_SHRINKING_STEPS = 5000
"""They take about 20 seconds for 200 labels. Work is counted in steps, so that a slow machine finds the same."""

_PATIENCE = 20
"""Shrinking ends sooner if it has saved nothing in so many steps for each label."""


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
        return _design_of(self).to_json()

    def _repr_svg_(self) -> str | None:
        return super()._repr_svg_() if self.found else None


def _design_of(result: SearchResult) -> Design:
    if not result.found:
        raise MaxTotalError("the search found no gadget")
    return Design([anchor(cell) for cell in result.cells], result.ports, result.prices)


def exhibit_of(result: SearchResult) -> Exhibit:
    return of_design(f"A gadget of {result.labels} labels", _design_of(result))


class _Search:
    """What is known so far. Each step improves it, and raises `Stopped` if time runs out."""

    def __init__(self, goal: Goal, deadline: Deadline, threads: int) -> None:
        self._goal = goal
        self._deadline = deadline
        self._threads = threads
        self._seeds = iter(range(_MOST_SEEDS))
        self.exhausted = 0
        self.best: Priced | None = None

    @property
    def _is_settled(self) -> bool:
        return self.best is not None and len(self.best) == self.exhausted + 1

    @cached_property
    def _net(self) -> Net | None:
        report("choosing the blocks to compose")
        net = net_for(self._goal.good, self._deadline)
        require_time(self._deadline)
        return net

    def _offer(self, gadget: Priced) -> None:
        best_states = gadget.block.good(gadget.prices)
        if set(best_states) != self._goal.good:
            raise ConstructionError(f"the search built a gadget whose best states are {' '.join(best_states)}")
        if self.best is None or len(gadget) < len(self.best):
            self.best = gadget

    def exhaust_up_to(self, depth: int) -> None:
        while self.exhausted < depth and not self._is_settled:
            if found := exhaust(self._goal, self.exhausted + 1, self._deadline, self._threads):
                self._offer(found)
            else:
                self.exhausted += 1

    def compose(self) -> None:
        """Lay the net out once more. A seed that leads to a dead end does not count."""
        if self._is_settled or self._net is None:
            return
        for seed in self._seeds:
            report(f"composing: {len(self.best)} labels so far" if self.best else "composing")
            if found := compose(self._net, self._goal, seed, self._deadline):
                self._offer(found)
                return

    def shrink(self) -> None:
        if self._is_settled or self.best is None:
            return
        fruitless_steps = 0
        for gadget in islice(walk(self.best, seed=0), _MOST_SHRINKING_STEPS):
            fruitless_steps = 0 if len(gadget) < len(self.best) else fruitless_steps + 1
            self._offer(gadget)
            if self._is_settled or fruitless_steps > _PATIENCE * len(self.best):
                return
            report(f"shrinking: {len(self.best)} labels so far")
            require_time(self._deadline)

    def go_past_enumeration(self) -> None:
        """A first composition comes early, so that a time limit is likely to leave a gadget."""
        depth = _USUAL_DEPTH[self._goal.port_count]
        self.exhaust_up_to(depth - 1)
        self.compose()
        self.exhaust_up_to(depth)
        for _ in range(_MORE_COMPOSITIONS):
            self.compose()
        self.shrink()


def _result(found: Priced | None, exhausted: int, stopped: bool) -> SearchResult:
    if found is None:
        return SearchResult(exhausted, stopped)
    ports = [Port(cell, direction) for cell, direction in found.block.ports]
    prices = [price * STEP for price in found.prices]
    totals = {state: total * STEP for state, total in found.block.table.items()}
    return SearchResult(exhausted, stopped, list(found.block.cells), ports, prices, totals)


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
    end the search with what it has. ``jobs`` is the number of threads, by default one for each core; composing
    uses only one.

    >>> fan = search(["lll", "rrr"], price=60)
    >>> fan.labels, fan.smallest
    (3, True)
    """
    goal = goal_of(states, price)
    _require_count("max_labels", max_labels)
    _require_count("jobs", jobs)
    stopped = False
    with Deadline(time_limit).catching_interrupt() as deadline:
        state = _Search(goal, deadline, jobs or cores())
        try:
            if max_labels is not None and max_labels <= MAX_CELLS:
                state.exhaust_up_to(max_labels)
            else:
                state.go_past_enumeration()
        except Stopped:
            stopped = True
    is_too_large = state.best is not None and max_labels is not None and len(state.best) > max_labels
    return _result(None if is_too_large else state.best, state.exhausted, stopped)
