"""The small maps of the families of formulas."""

from __future__ import annotations

from maxtotal.reduction.bent.assembly import Assembly
from maxtotal.reduction.bent.lattices import circuit_sketch, lattice_assembly
from maxtotal.reduction.construction.reduce import MAX_LABELS, BentPlan, Reduction, build, past_limit, reduce
from maxtotal.reduction.formulas.circuits import Circuit
from maxtotal.reduction.formulas.families import Member, member
from maxtotal.reduction.gadgets.bent_blocks import BENT
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.solver.errors import ConstructionError, InputError

_LABELS_PER_PIECE = 12


def _circuit(circuit: Circuit, max_labels: int) -> Assembly:
    from maxtotal.reduction.bent.tightening import from_sketch

    if (estimate := _LABELS_PER_PIECE * circuit.pieces) > max_labels:
        raise InputError(f"the instance would have about {estimate:,} labels, {past_limit(max_labels, BENT)}")
    drawn = from_sketch(*circuit_sketch(circuit))
    if drawn is None:
        raise ConstructionError("the circuit's wires could not be made to fit")
    return drawn


def map_of(generated: Member, margin: float = MARGIN, max_labels: int = MAX_LABELS) -> Reduction:
    """A family member's lattice or, if it lies on none, its reduction in the bent style."""
    if generated.lattice is None:
        return reduce(generated.formula, style=BENT, margin=margin, max_labels=max_labels)
    drawn = (
        _circuit(generated.lattice, max_labels)
        if isinstance(generated.lattice, Circuit)
        else lattice_assembly(generated.lattice)
    )
    if len(drawn) > max_labels:
        raise InputError(f"the instance would have {len(drawn):,} labels, {past_limit(max_labels, BENT)}")
    return build(BentPlan(drawn.frame.graph.formula, len(drawn), lambda: drawn), margin)


def generate_map(
    family: str, size: int, seed: int = 0, *, satisfiable: bool | None = None, margin: float = MARGIN
) -> Reduction:
    """The small map, in the bent style, of the formula that `generate` gives for these arguments.

    >>> len(generate_map("matching", 3).instance)
    180
    """
    return map_of(member(family, size, seed, satisfiable), margin)
