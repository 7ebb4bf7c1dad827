"""The two ways to a bent drawing: from any formula, and from the lattice that a generated one lies on."""

from __future__ import annotations

from collections.abc import Callable

from maxtotal.reduction.formulas.circuits import Circuit
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.lattices import Lattice
from maxtotal.reduction.formulas.packed import PackedCircuit
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.styles.bent.assembly import Assembly
from maxtotal.reduction.styles.bent.block_graph import block_graph
from maxtotal.reduction.styles.bent.circuit_sketch import circuit_sketch
from maxtotal.reduction.styles.bent.honeycombs import lattice_assembly, packed_assembly
from maxtotal.reduction.styles.bent.placement import placement
from maxtotal.reduction.styles.interface import Plan, Request
from maxtotal.solver.errors import ConstructionError

_LABELS_PER_CROSSOVER = 80
"""The crossover's own 54, and about as many as its four wires add."""

LABELS_PER_PIECE = 12
"""About how many labels a circuit takes for each stretch of wire between two of its nodes."""


def _plan(formula: PlanarFormula, estimate: int, drawn: Callable[[], Assembly]) -> Plan:
    return Plan(formula, estimate, lambda margin: placement(drawn(), margin))


def plan(formula: Formula, request: Request) -> Plan | None:
    """Sketch the formula's graph of blocks. Making the drawing exact, which takes longer, is left to the plan."""
    from maxtotal.reduction.styles.bent.tightening import Drafts  # it loads Numba, which a lattice does without

    graph = block_graph(formula, request.planar_only, request.max_labels // _LABELS_PER_CROSSOVER)
    if graph is None:
        return None
    drafts = Drafts(graph, request.effort)
    return _plan(graph.formula, drafts.estimate, drafts.drawn)


def lattice_plan(lattice: Lattice | Circuit | PackedCircuit) -> Plan:
    """A plan whose estimate is exact."""
    if isinstance(lattice, Circuit):
        drawn = _settled(lattice)
    elif isinstance(lattice, PackedCircuit):
        drawn = packed_assembly(lattice)
    else:
        drawn = lattice_assembly(lattice)
    return _plan(drawn.frame.graph.formula, len(drawn), lambda: drawn)


def _settled(circuit: Circuit) -> Assembly:
    from maxtotal.reduction.styles.bent.tightening import from_sketch

    drawn = from_sketch(*circuit_sketch(circuit))
    if drawn is None:
        raise ConstructionError("the circuit's wires could not be made to fit")
    return drawn
