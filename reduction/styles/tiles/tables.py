"""The best totals of blocks and tiles, with the ranges and sides that reach them. All numbers are steps of 30°.

Both are one problem: items in a row each take one of a few options, an option claims some things, and nothing may be
claimed twice. A block's items are its labels, which claim soft conflicts. A tile's are its blocks, which claim the
conflicts at their ports. `_best_choices` solves it by dynamic programming along the row (a path decomposition).

`search.tables` has the same totals, but no ranges, and needs a compiler. The lemmas confirm these from the squares.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from typing import Generic, NamedTuple, TypeVar

from maxtotal.reduction.search.lattice import OFFSETS, STEP, STEPS_IN_A_TURN, Cell, neighbour, reward, states
from maxtotal.reduction.styles.tiles.tile_set import End, Tile, TileBlock
from maxtotal.solver.errors import InputError

Choice = TypeVar("Choice")
Claims = frozenset[Hashable]

_MAX_PARTIAL = 100_000
"""Partial choices at a time. Our tiles need a few hundred, so this only stops a damaged one in a stored map."""

_QUARTER_TURN = 90


class Option(NamedTuple, Generic[Choice]):
    claims: Claims
    worth: int
    choice: Choice


class Best(NamedTuple, Generic[Choice]):
    """A total, and what each item chose for it."""

    total: int
    choices: tuple[Choice, ...]


class Span(NamedTuple):
    """An active range of the label's diagonal."""

    start: int
    width: int


def _best_choices(items: Sequence[Sequence[Option[Choice]]], watched: Claims) -> dict[Claims, Best[Choice]]:
    """The best choices for each set of the ``watched`` things that can be claimed.

    Invariant: after an item, ``partial`` has the best choices so far for each set of claims that can still matter.
    """
    last_wanted = {claim: index for index, options in enumerate(items) for one in options for claim in one.claims}
    partial: dict[Claims, Best[Choice]] = {frozenset(): Best(0, ())}
    for index, options in enumerate(items):
        settled = {claim for one in options for claim in one.claims if last_wanted[claim] == index} - watched
        extended: dict[Claims, Best[Choice]] = {}
        for claimed, (total, choices) in partial.items():
            for option in options:
                if claimed.isdisjoint(option.claims):
                    still_open = (claimed | option.claims) - settled
                    if still_open not in extended or extended[still_open].total < total + option.worth:
                        extended[still_open] = Best(total + option.worth, (*choices, option.choice))
        if len(extended) > _MAX_PARTIAL:
            raise InputError("a tile is too wide to work out its table")
        partial = extended
    return partial


def _conflict(cell: Cell, direction: int, side: str) -> Hashable:
    """The soft conflict of a link that is to the left or right, looking from the cell. Both labels name it alike."""
    angle = direction + (_QUARTER_TURN if side == "l" else -_QUARTER_TURN)
    return frozenset((cell, neighbour(cell, direction))), angle % 360


def _spans(cell: Cell, directions: Sequence[int]) -> Iterator[Option[Span]]:
    """The ranges of a label with neighbours in these directions: from an event to an event, and over no hard one."""
    if not directions:
        yield Option(frozenset(), STEPS_IN_A_TURN, Span(0, STEPS_IN_A_TURN))
    hard = {direction // STEP for direction in directions}
    soft: dict[int, set[Hashable]] = {}
    for direction in directions:
        for side, turn in (("l", _QUARTER_TURN), ("r", -_QUARTER_TURN)):
            soft.setdefault((direction + turn) % 360 // STEP, set()).add(_conflict(cell, direction, side))
    for start in sorted(hard | soft.keys()):
        held: Claims = frozenset()
        for width in range(1, STEPS_IN_A_TURN + 1):
            end = (start + width) % STEPS_IN_A_TURN
            if end in hard or end in soft:
                yield Option(held, width, Span(start, width))
            if end in hard:
                break
            held = held.union(soft.get(end, ()))


def _undominated(options: Sequence[Option[Choice]]) -> list[Option[Choice]]:
    """Without those for which another is worth as much and claims no more."""
    kept: list[Option[Choice]] = []
    for option in sorted(options, key=lambda one: (-one.worth, len(one.claims))):
        if not any(other.claims <= option.claims for other in kept):
            kept.append(option)
    return kept


@cache
def _table_at_origin(block: TileBlock) -> dict[str, Best[Span]]:
    items = []
    for index, cell in enumerate(block.cells):
        directions = [direction for direction in OFFSETS if neighbour(cell, direction) in block.cells]
        directions += [port.direction for port in block.ports if port.cell == index]
        items.append(_undominated(list(_spans(cell, directions))))
    outside = [{side: _conflict(block.cells[cell], way, side) for side in "lr"} for cell, way, _ in block.ports]
    found = _best_choices(items, frozenset(conflict for port in outside for conflict in port.values()))
    prices = [port.price for port in block.ports]
    table = {}
    for state in states(len(block.ports)):
        taken = {port[side] for port, side in zip(outside, state, strict=True)}
        total, spans = max(best for claims, best in found.items() if claims.isdisjoint(taken))
        table[state] = Best(total + reward(state, prices), spans)
    return table


def block_table(block: TileBlock) -> dict[str, Best[Span]]:
    """For each state of its ports, the block's best total with the prices, and its labels' ranges."""
    return _table_at_origin(block.at_origin())


def block_best(block: TileBlock) -> int:
    return max(best.total for best in block_table(block).values())


@cache
def tile_table(tile: Tile) -> dict[str, Best[str]]:
    """For each state of the ports in ``tile.outer``, the tile's best total with the prices, and its blocks' states."""
    # To make the two ends of a joint agree, one claims its own side, and the other the side that it does not have.
    claim: dict[tuple[End, str], Hashable] = {}
    for end, other in tile.inner:
        claim[end, "l"] = claim[other, "r"] = end, "l"
        claim[end, "r"] = claim[other, "l"] = end, "r"
    outer = {(end, side): (end, side) for end in tile.outer.values() for side in "lr"}
    claim.update(outer)
    items = [
        [
            Option(frozenset(claim[End(number, port), side] for port, side in enumerate(state)), best.total, state)
            for state, best in block_table(block).items()
        ]
        for number, block in enumerate(tile.blocks)
    ]
    found = _best_choices(items, frozenset(outer))
    return {state: found[frozenset(zip(tile.outer.values(), state, strict=True))] for state in states(len(tile.outer))}
