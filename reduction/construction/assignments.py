"""Both directions of Theorem 1: from an assignment to a labeling, and back. Neither searches."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Instance, Labeling

_NOTICEABLE = 1e-3
"""Radians that a gadget has to lose to be called broken. An outside solver's rounding stays below it."""


@dataclass(frozen=True)
class Loss:
    """A gadget that falls short of its share of K by ``loss`` radians, and the first label of its worst block."""

    gadget: str
    loss: float
    label: int


@dataclass(frozen=True)
class Decoding:
    """A true literal for each of the user's variables, the numbers (from 1) of the clauses that these leave false,
    and the broken gadgets, worst first."""

    assignment: tuple[int, ...]
    satisfies: bool
    falsified: tuple[int, ...]
    broken: tuple[Loss, ...]


def encode(instance: Instance, assignment: Iterable[int]) -> Labeling:
    """The labeling for an assignment, given as true literals. Variables that it leaves out are false.

    Its total is K, less π/6 for each clause that the assignment leaves false. In the bent style, each constraint that
    it breaks costs π/12 or more.
    """
    gadgets = gadget_map_of(instance)
    true = set(assignment)
    for literal in true:
        if -literal in true or abs(literal) > gadgets.formula.source.variables:
            raise InputError(f"the literal {literal} is contradicted, or not of a variable of the formula")
    return Labeling(gadgets.ranges(gadgets.states(gadgets.formula.extend(true))), instance)


def losses(gadgets: GadgetMap, labeling: Labeling) -> tuple[Loss, ...]:
    """The gadgets that fall short of their share of K, worst first."""
    blocks = gadgets.blocks
    lost = gadgets.dues(labeling) - gadgets.totals(labeling.ranges)
    by_part = np.bincount(blocks.part, lost, len(gadgets.parts))
    suspects = np.flatnonzero((by_part > _NOTICEABLE)[blocks.part])
    suspects = suspects[np.argsort(lost[suspects], kind="stable")]
    worst = dict(zip(blocks.part[suspects].tolist(), blocks.first[suspects].tolist(), strict=True))
    found = [Loss(gadgets.part_name(part), float(by_part[part]), label) for part, label in worst.items()]
    return tuple(sorted(found, key=lambda loss: (-round(loss.loss, 3), loss.label)))


def decode(instance: Instance, labeling: Labeling) -> Decoding:
    """Read the assignment off a labeling. It satisfies the formula if the labeling is valid and above K − gap."""
    labeling.require_fit(instance)
    gadgets = gadget_map_of(instance)
    source = gadgets.formula.source
    values = gadgets.values(labeling)
    assignment = tuple(variable if values[variable] else -variable for variable in range(1, source.variables + 1))
    falsified = tuple(index + 1 for index in source.falsified(assignment))
    return Decoding(assignment, not falsified, falsified, losses(gadgets, labeling))
