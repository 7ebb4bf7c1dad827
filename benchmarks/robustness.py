"""That the solver has no cliffs: maps that were moved or added to, and the time limit on maps that are too hard."""

import maxtotal
from benchmarks import maps
from benchmarks.measure import ROOT, publish, solved, timed, warm_up

CHANGES = ["jitter 1e-12", "jitter 1e-10", "jitter 1e-8", "jitter 1e-7", "rounded", "translated", "1 added", "10 added"]
LIMIT = 5
METHODS = {
    "exact": {},
    "min": {"objective": "min"},
    "greedy": {"method": "greedy"},
    "quarter": {"method": "quarter"},
    "eptas": {"method": "eptas"},
}


def disturbed(scratch, files):
    formulas = {
        "unsat-6v8c-cycle": (maxtotal.read_dimacs(ROOT / "formulas" / "unsat-6v8c-cycle.cnf"), "paper"),
        "planted 6": (maxtotal.generate("planted", 6, 1), "paper"),
        "planted 90": (maxtotal.generate("planted", 90, 1), "paper"),
        "random 90": (maxtotal.generate("random", 90, 1), "paper"),
        "planted 230, compact": (maxtotal.generate("planted", 230, 1), "compact"),
        "parity 6, compact": (maxtotal.generate("parity", 6, 1), "compact"),
        "honeycomb 6, compact": (maxtotal.generate("honeycomb", 6, 1), "compact"),
        "honeycomb 6, seed 3, compact": (maxtotal.generate("honeycomb", 6, 3), "compact"),
    }
    rows = []
    for name, (formula, style) in formulas.items():
        instance = maxtotal.reduce(formula, style=style).instance
        plain = solved(instance)[0]
        runs = [solved(maps.disturbed(instance, how), time_limit=max(1, 10 * plain)) for how in CHANGES]
        cells = [f"{seconds / plain:.1f}" if solution.optimal else "> 10" for seconds, solution in runs]
        rows.append([name, f"{len(instance):,}", f"{plain:.3f}", *cells])
    publish("disturbed", ["formula", "labels", "plain, s", *CHANGES], rows)


def limits(scratch, files):
    warm_up()
    million = maxtotal.Instance(maxtotal.reduce(maxtotal.generate("planted", 1550, 1)).instance.labels)
    cases = {"dense, occlusion": (maps.heap(2000, 22), True), "piled": (maps.heap(3000, 0.5), False)}
    rows = []
    for name, (instance, occlusion) in {**cases, "a reduction": (million, False)}.items():
        runs = [
            timed(maxtotal.solve, instance, allow_occlusion=occlusion, time_limit=LIMIT, **options)
            for options in METHODS.values()
        ]
        rows.append([name, f"{len(instance):,}", *(f"{seconds:.1f}" for seconds, _ in runs)])
    publish("limits", ["map", "labels", *METHODS], rows)
