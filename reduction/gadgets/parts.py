"""The rows of a gadget map: gadgets, the kinds of block that they are made of, and the blocks in their places."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from maxtotal.solver.model import Floats, Ints

Role = Literal["variable", "reader", "pipe", "clause", "crossover"]

ROLES: tuple[Role, ...] = get_args(Role)
"""Files store a role by its place here. So new ones go at the end, which makes them gates."""

FIRST_GATE = ROLES.index("clause")
"""The roles before this one *carry* the value of one variable. The others are *gates*, which read several."""


class Part(NamedTuple):
    """A gadget. ``variable`` is 0 if it belongs to none, and ``clause`` is -1 if it belongs to none."""

    role: Role
    variable: int
    clause: int


class Kind(NamedTuple):
    """A block in one orientation: its share of K, and ``states[state, label]`` as ``start, length``.

    In a style whose wires have prices, ``deficits`` has what each state loses with them. If all the block's ports
    have one ``price``, that is given too.
    """

    name: str
    best: float
    states: Floats
    deficits: tuple[float, ...] | None = None
    price: float | None = None


class Blocks(NamedTuple):
    """A row for each placed block. Its labels run from ``first`` to the next block's."""

    kind: Ints
    phase: Ints
    part: Ints
    first: Ints


@dataclass(frozen=True)
class Share:
    """The part of K that comes from one kind of block in one kind of gadget."""

    gadget: str
    block: str
    count: int
    labels: int
    total: float
