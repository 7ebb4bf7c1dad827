"""Trying every block of one size against a goal: exhaustive search, on all cores.

Blocks are listed only up to mirroring and the choice of their first port. So each table is compared with every image
of the goal, at every choice of prices. Shares are read in their order, whichever ends first, so that the block that is
found does not depend on the number of cores.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxtotal.reduction.search.blocks import batches
from maxtotal.reduction.search.goal import Goal, Priced, images
from maxtotal.reduction.search.lattice import Block, states
from maxtotal.reduction.search.shapes import share_count
from maxtotal.reduction.search.tables import Integers
from maxtotal.solver.errors import Stopped
from maxtotal.solver.support.compiled import compiled, leaf
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report

_TESTS_AT_A_TIME = 10_000_000
"""Comparisons of a table with a pattern between two looks at the clock. They take about a tenth of a second."""

_ROWS_AT_A_TIME = 16_384
"""Nor do so many tables take longer."""

_NO_ROW = -1


@dataclass(frozen=True, eq=False)
class _Patterns:
    """A row for each image of a goal at each choice of prices.

    ``order`` lists the states with the good ones first, and ``rewards`` has what the prices add to each of them,
    less what they add to the first.
    """

    order: Integers
    rewards: Integers
    good_count: int


def _views(port_count: int) -> Iterator[tuple[int, ...]]:
    """For each image of a block, the state of the block itself that each state of the image stands for."""
    numbered_states = Block((), ((0, 0),) * port_count, tuple(range(2**port_count)))
    return (image.totals for image in images(numbered_states, port_count))


def _patterns(goal: Goal) -> _Patterns:
    names = states(goal.port_count)
    is_bad = np.array([name not in goal.good for name in names])
    is_right = np.array([[side == "r" for side in name] for name in names])
    rewards = np.array(goal.price_choices()) @ is_right.T
    rows = []
    for view in _views(goal.port_count):
        in_image = np.argsort(view)
        order = np.argsort(is_bad[in_image], kind="stable")
        ordered_rewards = rewards[:, in_image[order]]
        rows.append(np.hstack([np.broadcast_to(order, rewards.shape), ordered_rewards - ordered_rewards[:, :1]]))
    distinct = np.unique(np.concatenate(rows), axis=0)  # images of a symmetric goal coincide
    orders, all_rewards = map(np.ascontiguousarray, np.hsplit(distinct, 2))
    return _Patterns(orders, all_rewards, len(goal.good))


@leaf
def _fits(
    totals: NDArray[np.int32], row: int, order: Integers, rewards: Integers, pattern: int, good_count: int
) -> bool:
    best = totals[row, order[pattern, 0]]
    for place in range(1, order.shape[1]):
        worth = totals[row, order[pattern, place]] + rewards[pattern, place]
        is_good = place < good_count
        if worth > best or (worth == best) != is_good:
            return False
    return True


@compiled
def _first_fitting_row(totals: NDArray[np.int32], order: Integers, rewards: Integers, good_count: int) -> int:
    for row in range(len(totals)):
        for pattern in range(len(order)):
            if _fits(totals, row, order, rewards, pattern, good_count):
                return row
    return _NO_ROW


def require_time(deadline: Deadline) -> None:
    if deadline.passed:
        raise Stopped("out of time")


def _try_share(goal: Goal, patterns: _Patterns, size: int, share: int, deadline: Deadline) -> Priced | None:
    rows = min(_ROWS_AT_A_TIME, _TESTS_AT_A_TIME // len(patterns.order))
    for blocks in batches(size, goal.port_count, share, rows):
        require_time(deadline)
        row = _first_fitting_row(blocks.totals, patterns.order, patterns.rewards, patterns.good_count)
        if row != _NO_ROW:
            return next(filter(None, map(goal.met_by, images(blocks.block(row), goal.port_count))))
    return None


def exhaust(goal: Goal, size: int, deadline: Deadline, threads: int) -> Priced | None:
    """A block of ``size`` cells that meets the goal, or None if there is none. Raises `Stopped` if time runs out."""
    patterns = _patterns(goal)
    shares = share_count(size)
    while_needed = Deadline(within=deadline)
    pool = ThreadPoolExecutor(threads)
    try:
        report(f"trying all gadgets of {size} labels")
        outcomes = pool.map(lambda share: _try_share(goal, patterns, size, share, while_needed), range(shares))
        for done, found in enumerate(outcomes, 1):
            if found:
                return found
            report(f"trying all gadgets of {size} labels: {done / shares:.0%}")
        return None
    finally:
        while_needed.expire()
        pool.shutdown(cancel_futures=True)
