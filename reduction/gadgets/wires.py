"""A reduction as a certificate sees it: the labels in blocks, and what each link between two blocks carries."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.solver.model import TAU, Bools, Floats, Ints


def shown_at(ranges: Floats, angle: Floats) -> Bools:
    """Whether each range holds its angle."""
    return (angle - ranges[:, 0]) % TAU < ranges[:, 1]


class Step(NamedTuple):
    """A clause on the wires, which are numbered from 1. It follows from some ``blocks`` being good, and from some
    ``earlier`` steps. Blocks and steps are numbered from 0."""

    goal: Clause
    blocks: Iterable[int]
    earlier: Sequence[int]


class Outline(NamedTuple):
    """A construction's own way from its good states to the formula. The steps end in the formula's clauses, with each
    variable renamed to its wire. ``formula`` defines all the literals that the wires carry."""

    formula: PlanarFormula
    wire_of_variable: list[int]
    steps: list[Step]


class Wires(NamedTuple):
    """Each label's block; and for each wire its ``ends``, the ``literal`` that is its value, and its price in radians.

    Wires are in the order of their labels, and the earlier label is a wire's first. If the value is 1, that label
    may hold the conflict at the angle ``left``, the second label the one opposite, and the price goes from the second
    label's block to the first's.

    Without an ``outline``, the good states must force all wires of one variable to agree.
    """

    block_of: Ints
    ends: Ints
    literal: Ints
    prices: Floats
    left: Floats
    outline: Outline | None = None

    def values(self, ranges: Floats) -> Bools:
        """The values that fit a valid labeling."""
        first, second = (ranges[label] for label in self.ends.T)
        return shown_at(first, self.left) | shown_at(second, self.left + TAU / 2)
