"""What a user asks of a gadget: the states that shall be best, and the prices that its ports may have."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

from maxtotal.reduction.search.lattice import PRICES, STEP, Block
from maxtotal.solver.errors import InputError

MAX_PORTS = 6
"""Each port more doubles a table, and multiplies the choices of ports and of prices."""

Prices = tuple[int, ...]


@dataclass(frozen=True)
class Priced:
    """A block, with a price for each port."""

    block: Block
    prices: Prices

    def __len__(self) -> int:
        return len(self.block.cells)

    def mirrored(self) -> Priced:
        return Priced(self.block.mirrored(), tuple(-price for price in self.prices))

    def renumbered(self, order: Sequence[int]) -> Priced:
        return Priced(self.block.renumbered(order), tuple(self.prices[port] for port in order))


_Ported = TypeVar("_Ported", Block, Priced)


@dataclass(frozen=True)
class Goal:
    """``prices[port]`` has the prices, in steps, of which the port must have one."""

    good: frozenset[str]
    prices: tuple[Prices, ...]

    @property
    def port_count(self) -> int:
        return len(self.prices)

    def price_choices(self) -> list[Prices]:
        """The lowest come first, since they leave a wire the most to lose by breaking."""
        return sorted(product(*self.prices), key=lambda prices: sum(map(abs, prices)))

    def met_by(self, block: Block) -> Priced | None:
        """The block as it is numbered, at the first prices at which just the good states are best."""
        fitting = (prices for prices in self.price_choices() if self.good == set(block.good(prices)))
        prices = next(fitting, None)
        return None if prices is None else Priced(block, prices)


def images(block: _Ported, port_count: int) -> Iterator[_Ported]:
    """The block with each port as its first, and then its mirror image likewise. The ports stay counterclockwise."""
    ports = list(range(port_count))
    for image in (block, block.mirrored().renumbered(ports[::-1])):
        for first in ports:
            yield image.renumbered(ports[first:] + ports[:first])


def _good_states(states: str | Iterable[str]) -> frozenset[str]:
    listed = states.split() if isinstance(states, str) else list(states)
    if not listed:
        raise InputError("name at least one state, such as lll rrr")
    for state in listed:
        if not isinstance(state, str) or not state or not set(state) <= set("lr"):
            raise InputError(f"a state has the letter l or r for each port, such as llr; not {state!r:.40}")
        if len(state) > MAX_PORTS:
            raise InputError(f"a state has {len(state):,} letters, past the limit of {MAX_PORTS} ports")
        if len(state) != len(listed[0]):
            raise InputError(
                f"all states must have as many letters as there are ports, but {listed[0]} and {state} differ"
            )
    return frozenset(listed)


def _allowed(price: float | None) -> Prices:
    if price is None:
        return PRICES
    allowed = tuple(steps for steps in PRICES if steps * STEP == price)
    if not allowed:
        listed = ", ".join(str(steps * STEP) for steps in PRICES)
        raise InputError(f"a price on the lattice is one of {listed} degrees, not {price!r:.40}")
    return allowed


def goal_of(states: str | Iterable[str], price: float | Sequence[float | None] | None) -> Goal:
    """One price serves all ports. Prices are degrees, and None leaves one open."""
    good = _good_states(states)
    port_count = len(min(good))
    given = list(price) if isinstance(price, Iterable) and not isinstance(price, str) else [price]
    if len(given) == 1:
        given *= port_count
    if len(given) != port_count:
        raise InputError(f"give one price, or one for each port; there are {len(given)} for states like {min(good)}")
    return Goal(good, tuple(map(_allowed, given)))
