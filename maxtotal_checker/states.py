"""From the blocks' bounds to clauses on the wires.

Each wire has a *price*, which the block of its first label gains and that of its second pays when the wire is 1. In a
sum over all blocks, prices cancel. With them, call a block's values *good* if their upper bound is within the slack of
its greatest. The slack is such that a labeling in which one block's values are not good is at most K − 3·gap/4.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import add
from typing import NamedTuple

from .blocks import bounds, shape_of, wire_value
from .conditions import require
from .contacts import Link, floor, links, ticks
from .reading import Clause, Map


class Block(NamedTuple):
    """Its ``wires`` are variables, from 1. The bounds include the prices; bit k of their index is wire k's value."""

    wires: list[int]
    upper: list[int]
    lower: list[int]

    def forbidding(self, values: int) -> Clause:
        """The clause that is false just if the wires have these values."""
        return tuple(-wire if wire_value(values, place) else wire for place, wire in enumerate(self.wires))

    def values_in(self, true: set[int]) -> int:
        return sum(1 << place for place, wire in enumerate(self.wires) if wire in true)


def _gained(gains: list[int]) -> list[int]:
    """For each value of a block's wires, what it gains from those that are 1. Each wire is the next higher bit."""
    gained = [0]
    for gain in gains:
        gained += [earlier + gain for earlier in gained]
    return gained


def _priced_blocks(instance: Map, block_of: Sequence[int], prices: Sequence[int]) -> Iterator[Block]:
    """The blocks in the order of their first labels. ``block_of`` has an entry for each label."""
    members: dict[int, list[int]] = defaultdict(list)
    for label, block in enumerate(block_of):
        members[block].append(label)
    around: dict[int, list[Link]] = defaultdict(list)
    wires: list[Link] = []
    wires_of: dict[int, list[int]] = defaultdict(list)
    for link in links(instance.anchors):
        around[link.first].append(link)
        around[link.second].append(link)
        if block_of[link.first] != block_of[link.second]:
            wires.append(link)
            wires_of[block_of[link.first]].append(len(wires))
            wires_of[block_of[link.second]].append(len(wires))
    require(len(prices) == len(wires), "there are {} prices for the {} wires of this map", len(prices), len(wires))
    for block, labels in members.items():
        numbers = wires_of[block]
        mine = [wires[number - 1] for number in numbers]
        upper, lower = bounds(shape_of(labels, around, mine), len(mine))
        gains = [
            prices[number - 1] if block_of[wire.first] == block else -prices[number - 1]
            for number, wire in zip(numbers, mine, strict=True)
        ]
        gained = _gained(gains)
        yield Block(numbers, list(map(add, upper, gained)), list(map(add, lower, gained)))


class States:
    """``clauses`` say that each block's values are good. All totals are ticks.

    No labeling is above ``ceiling``. If the clauses cannot be satisfied, none is above ``otherwise``, which is at most
    K − 3·gap/4. If they can, one reaches ``reached``. They cannot if ``ceiling`` is that low already: ``hopeless``.
    """

    def __init__(self, instance: Map, block_of: Sequence[int], prices: Sequence[int]) -> None:
        self.blocks = list(_priced_blocks(instance, block_of, prices))
        self.ceiling = sum(max(block.upper) for block in self.blocks)
        limit = floor(ticks(instance.threshold - 3 * instance.gap / 4))
        self.hopeless = self.ceiling <= limit
        self.clauses: list[Clause] = [()] if self.hopeless else []
        self.counts: list[int] = []  # of each block's clauses
        self.otherwise = 0
        self.reached = 0
        for block in self.blocks:
            good = []
            for values, upper in enumerate(block.upper):
                at_most = self.ceiling - max(block.upper) + upper
                if at_most > limit:
                    good.append(block.lower[values])
                else:
                    self.clauses.append(block.forbidding(values))
                    self.otherwise = max(self.otherwise, at_most)
            self.counts.append(len(block.upper) - len(good))
            self.reached += min(good, default=0)

    def total(self, true: set[int]) -> int:
        """What a labeling reaches if just these wires are 1."""
        return sum(block.lower[block.values_in(true)] for block in self.blocks)
