"""An order of a gadget's labels in which a pass over them keeps few links open.

A link is open while the pass has taken one of its labels but not the other, and the pass's work doubles with each.
The least possible number is the graph's *cutwidth*, which is NP-hard to find. This is the usual greedy heuristic, from
several starts: take the label that opens the fewest links, and of those the one that has waited longest.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence

_STARTS = 48
"""More starts than this seldom found a narrower order in nets of 300 labels."""

_WORK_OF_A_START = 1000
"""Trying a start takes about as long as so many states for each label do in a compiled pass."""


def work_of(order: Sequence[int], links: Iterable[tuple[int, int]]) -> int:
    """The states that a pass in this order visits, if each open link has two."""
    place = {label: number for number, label in enumerate(order)}
    change = [0] * len(order)
    for link in links:
        first, last = sorted(place[label] for label in link)
        change[first] += 1
        change[last] -= 1
    work = 0
    open_links = 0
    for opened in change:
        open_links += opened
        work += 2**open_links
    return work


def _greedy_order(neighbours: list[list[int]], start: int) -> list[int]:
    size = len(neighbours)
    opens = [len(others) for others in neighbours]  # the links that a label would open, less those that it would close
    taken: dict[int, None] = {}
    for seed in (start, *range(size)):  # each component needs a seed
        waiting = [(0, 0, seed)]
        while waiting:
            *_, label = heapq.heappop(waiting)
            if label in taken:
                continue
            taken[label] = None
            for other in neighbours[label]:
                opens[other] -= 2
                if other not in taken:
                    heapq.heappush(waiting, (opens[other], len(taken), other))
    return list(taken)


def narrow_order(size: int, links: Sequence[tuple[int, int]], patience: int = 1) -> list[int]:
    """The labels 0 to ``size`` − 1. More ``patience`` is for a pass that is so many times slower than a compiled one.

    >>> narrow_order(4, [(0, 2), (2, 1), (1, 3)])
    [0, 2, 1, 3]
    """
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    best: list[int] = []
    least = 0
    for tried, start in enumerate(range(0, size, size // _STARTS + 1), 1):
        order = _greedy_order(neighbours, start)
        work = work_of(order, links)
        if not best or work < least:
            best = order
            least = work
        if least * patience < tried * size * _WORK_OF_A_START:
            break
    return best
