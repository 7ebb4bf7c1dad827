"""A reduction as a certificate sees it: the labels in blocks, and what each link between two blocks carries."""

from __future__ import annotations

from typing import NamedTuple

from maxtotal.solver.model import TAU, Bools, Floats, Ints


def shown_at(ranges: Floats, angle: Floats) -> Bools:
    """Whether each range holds its angle."""
    return (angle - ranges[:, 0]) % TAU < ranges[:, 1]


class Wires(NamedTuple):
    """Each label's block; and for each wire its ``ends``, the ``literal`` that is its value, and its price in radians.

    Wires are in the order of their labels, and the earlier label is a wire's first. If the value is 1, that label
    may hold the conflict at the angle ``left``, the second label the one opposite, and the price goes from the second
    label's block to the first's.
    """

    block_of: Ints
    ends: Ints
    literal: Ints
    prices: Floats
    left: Floats

    def values(self, ranges: Floats) -> Bools:
        """The values that fit a valid labeling."""
        first, second = (ranges[label] for label in self.ends.T)
        return shown_at(first, self.left) | shown_at(second, self.left + TAU / 2)
