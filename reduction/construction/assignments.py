"""Both directions of Theorem 1: from an assignment to a labeling, and back. Neither searches."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from maxtotal.reduction.construction.gadget_map import ROLES, GadgetMap
from maxtotal.reduction.gadgets.bent_blocks import BENT
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU, Floats, Instance, Ints, Labeling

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


def block_states(gadgets: GadgetMap, values: Sequence[bool]) -> Ints:
    """Each block's state. A clause relies on its first true literal; in the bent style its state has a bit for each."""
    truths = [[values[abs(literal)] == (literal > 0) for literal in clause] for clause in gadgets.formula.clauses]
    if gadgets.style == BENT:
        carried = [sum(true << pin for pin, true in enumerate(some)) for some in truths]
    else:
        carried = [[*some, True].index(True) for some in truths]
    role, variable, clause = gadgets.part_columns.T
    part_state = np.where(role >= ROLES.index("clause"), np.array([*carried, 0])[clause], ~np.array(values)[variable])
    return part_state[gadgets.blocks.part] ^ gadgets.blocks.phase


def encode(instance: Instance, assignment: Iterable[int]) -> Labeling:
    """The labeling for an assignment, given as true literals. Variables that it leaves out are false.

    Its total is K, less π/6 for each clause that the assignment leaves false. In the bent style, each constraint that
    it breaks costs π/12 or more.
    """
    gadgets, true = GadgetMap.of(instance), set(assignment)
    for literal in true:
        if -literal in true or abs(literal) > gadgets.formula.source.variables:
            raise InputError(f"the literal {literal} is contradicted, or not of a variable of the formula")
    return Labeling(gadgets.ranges(block_states(gadgets, gadgets.formula.extend(true))), instance)


def _overlap(one: Floats, other: Floats) -> Floats:
    ahead = (other[:, 0] - one[:, 0]) % TAU
    return np.clip(one[:, 1] - ahead, 0, other[:, 1]) + np.clip(other[:, 1] + ahead - TAU, 0, one[:, 1])


def variable_values(gadgets: GadgetMap, labeling: Labeling) -> list[bool]:
    """Each variable's value, at its own index: the state that its bar and readers, or fans and wires, are closer to.

    Terminals have no say, since their outer label may lean either way.
    """
    blocks = gadgets.blocks
    role, variable, _ = gadgets.part_columns[blocks.part].T
    speaks = (role <= ROLES.index("pipe" if gadgets.style == BENT else "reader")) & np.array(
        [kind.name != "terminal" for kind in gadgets.kinds], bool
    )[blocks.kind]
    labels = np.flatnonzero(speaks[gadgets.block_of_label])
    true, false = (
        _overlap(labeling.ranges[labels], gadgets.ranges(np.where(speaks, blocks.phase ^ flip, 0))[labels])
        for flip in (0, 1)
    )
    votes = np.bincount(variable[gadgets.block_of_label[labels]], true - false, gadgets.formula.variables + 1)
    return (votes > 0).tolist()


def losses(gadgets: GadgetMap, labeling: Labeling) -> tuple[Loss, ...]:
    """The gadgets that fall short of their share of K, worst first."""
    blocks = gadgets.blocks
    best = np.array([kind.best for kind in gadgets.kinds])[blocks.kind]
    if gadgets.style == BENT:  # prices move shares between neighbouring blocks, by the value that they carry
        state = block_states(gadgets, variable_values(gadgets, labeling))
        best = np.bincount(gadgets.block_of_label, gadgets.ranges(state)[:, 1], len(best)) + gadgets.deficits(state)
    lost = best - np.bincount(gadgets.block_of_label, labeling.ranges[:, 1], len(best))
    by_part = np.bincount(blocks.part, lost, len(gadgets.parts))
    suspects = np.flatnonzero((by_part > _NOTICEABLE)[blocks.part])
    suspects = suspects[np.argsort(lost[suspects], kind="stable")]
    worst = dict(zip(blocks.part[suspects].tolist(), blocks.first[suspects].tolist(), strict=True))
    found = [Loss(gadgets.part_name(part), float(by_part[part]), label) for part, label in worst.items()]
    return tuple(sorted(found, key=lambda loss: (-round(loss.loss, 3), loss.label)))


def decode(instance: Instance, labeling: Labeling) -> Decoding:
    """Read the assignment off a labeling. It satisfies the formula if the labeling is valid and above K − gap."""
    labeling.require_fit(instance)
    gadgets = GadgetMap.of(instance)
    source, values = gadgets.formula.source, variable_values(gadgets, labeling)
    assignment = tuple(variable if values[variable] else -variable for variable in range(1, source.variables + 1))
    falsified = tuple(index + 1 for index in source.falsified(assignment))
    return Decoding(assignment, not falsified, falsified, losses(gadgets, labeling))
