"""The small maps of the families of formulas.

They are promised to be in the bent style, which alone can follow a family's lattice. So this module names that style.
"""

from __future__ import annotations

from maxtotal.reduction.construction.reduce import MAX_LABELS, build, past_limit, reduce
from maxtotal.reduction.formulas.circuits import Circuit
from maxtotal.reduction.formulas.families import Member, member
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.styles.bent.blocks import BENT
from maxtotal.reduction.styles.bent.planning import LABELS_PER_PIECE, lattice_plan
from maxtotal.reduction.styles.interface import Reduction
from maxtotal.solver.errors import InputError


def map_of(generated: Member, margin: float = MARGIN, max_labels: int = MAX_LABELS) -> Reduction:
    """A family member's lattice or, if it lies on none, its reduction in the bent style."""
    lattice = generated.lattice
    if lattice is None:
        return reduce(generated.formula, style=BENT, margin=margin, max_labels=max_labels)
    if isinstance(lattice, Circuit):  # it takes long to settle, so it is measured first
        estimate = LABELS_PER_PIECE * lattice.pieces
        if estimate > max_labels:
            raise InputError(f"the instance would have about {estimate:,} labels, {past_limit(max_labels, BENT)}")
    planned = lattice_plan(lattice)
    if planned.estimate > max_labels:
        raise InputError(f"the instance would have {planned.estimate:,} labels, {past_limit(max_labels, BENT)}")
    return build(planned, margin)


def generate_map(
    family: str, size: int, seed: int = 0, *, satisfiable: bool | None = None, margin: float = MARGIN
) -> Reduction:
    """The small map, in the bent style, of the formula that `generate` gives for these arguments.

    >>> len(generate_map("matching", 3).instance)
    180
    """
    return map_of(member(family, size, seed, satisfiable), margin)
