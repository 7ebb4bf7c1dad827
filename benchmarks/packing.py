"""Which shape of the family `packed` resists best, at an equal number of gates.

Each row changes one setting of the family's own shape. The sizes are those at which a run takes seconds.
"""

import random
import statistics

import maxtotal
from benchmarks.measure import SEEDS, attempt, publish
from maxtotal.reduction.formulas.packed import BEST_SHAPE, packed_circuit

RINGS = {"Kissat": 24, "CryptoMiniSat": 30}
SECONDS = 6

CHANGES = {
    "depth": (0.7, 0.85, 1.15, 1.3),
    "strict": (0.015, 0.03, 0.07, 0.12),
    "strict_per_gap": (2.0, 2.8),
}


def _cell(path, shape, solver):
    """The geometric mean and the least. A run that is stopped counts as its limit."""
    times = []
    for seed in SEEDS:
        circuit = packed_circuit(RINGS[solver], random.Random(seed), shape)
        maxtotal.write_dimacs(maxtotal.Formula(circuit.clauses), path)
        seconds, _ = attempt("on_formula", path, SECONDS, solver)
        times.append(min(seconds, SECONDS))
    at_least = "> " if SECONDS in times else ""
    return f"{at_least}{statistics.geometric_mean(times):.2g} ({min(times):.2g})"


def packing(scratch, files):
    changed = (BEST_SHAPE._replace(**{name: value}) for name, values in CHANGES.items() for value in values)
    rows = []
    for shape in (BEST_SHAPE, *changed):
        cells = [_cell(scratch / "packed.cnf", shape, solver) for solver in RINGS]
        rows.append([f"{shape.depth:g}", f"{shape.strict:.1%}", f"{shape.strict_per_gap:.3g}", *cells])
        print(rows[-1], flush=True)
    header = ["depth", "strict gates", "for each gap", *(f"{solver}, {rings} rings" for solver, rings in RINGS.items())]
    publish("packing", header, rows)
