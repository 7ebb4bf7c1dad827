"""The proof from the good states to the formula, for a construction that outlines it."""

from __future__ import annotations

from collections.abc import Sequence

from maxtotal.reduction.certificates.prover import Prover, required
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.gadgets.wires import Outline


def follow(outline: Outline, states: Sequence[Clause], groups: Sequence[Sequence[int]]) -> Prover:
    """Prove each step in turn. ``groups`` has, for each block, the numbers of its clauses among the ``states``."""
    prover = Prover(states)
    if () in states:
        return prover
    proven: list[int] = []
    for step in outline.steps:
        support = [proven[earlier] for earlier in step.earlier]
        support += [number for block in step.blocks for number in groups[block]]
        proven.append(required(prover.prove(step.goal, support)))
    return prover
