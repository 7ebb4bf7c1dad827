"""What is reported of a lemma."""

from __future__ import annotations

from dataclasses import dataclass

from maxtotal.reduction.gadgets.enclosures import Enclosure, enclosures
from maxtotal.reduction.gadgets.port_tables import PortTable

EQUAL = 1e-8
"""Radians by which an exhaustion and a formula may differ. One contact at the default margin is 200 times this."""


@dataclass(frozen=True)
class Lemma:
    """Values are radians. ``paper`` is the paper's, where it gives one; ``computed`` is less by the margin's share.

    ``cost`` is what the next best state of the ports loses, or None if all are equally good. ``enclosure`` has the
    independent checker's rigorous bounds on the value that ``computed`` approximates, if that is a gadget's total.
    """

    name: str
    statement: str
    holds: bool
    paper: float | None
    computed: float
    cost: float | None
    enclosure: tuple[float, float] | None = None


def confirmed(table: PortTable) -> bool:
    """Whether the checker's bounds hold every total of the table."""
    return all(low - EQUAL <= table.totals[sides] <= high + EQUAL for sides, (low, high) in enclosures(table).items())


def best_enclosure(table: PortTable) -> Enclosure:
    lower, upper = zip(*enclosures(table).values(), strict=True)
    return max(lower), max(upper)
