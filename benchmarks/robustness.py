"""That the solver has no cliffs: maps that were moved or added to, and the time limit on maps that are too hard."""

import math
import statistics

import maxtotal
from benchmarks import maps
from benchmarks.measure import EIGHT, SEEDS, publish, solved, timed, warm_up

CHANGES = ["jitter 1e-10", "jitter 1e-7", "rounded", "translated", "10 added"]
GENERATED = [("planted", 90, "paper"), ("parity", 6, "compact"), ("honeycomb", 6, "compact")]
MAX_SLOWDOWN = 10
"""A changed map is stopped at so many times the plain one's time, but gets at least a second."""

LIMIT = 5
METHODS = {
    "exact": {},
    "min": {"objective": "min"},
    "greedy": {"method": "greedy"},
    "quarter": {"method": "quarter"},
    "eptas": {"method": "eptas"},
}


def _slowdown(instance, plain):
    seconds, solution = solved(instance, time_limit=max(1, MAX_SLOWDOWN * plain))
    return seconds / plain if solution.optimal else math.inf


def _shown(slowdown):
    return f"{slowdown:.1f}" if slowdown < math.inf else f"> {MAX_SLOWDOWN}"


def _disturbed_row(name, formulas, style):
    plain = []
    slowdowns = {change: [] for change in CHANGES}
    for seed, formula in zip(SEEDS, formulas, strict=True):
        instance, _ = maxtotal.strip(maxtotal.reduce(formula, style=style).instance, seed)
        plain.append(solved(instance)[0])
        for change in CHANGES:
            slowdowns[change].append(_slowdown(maps.disturbed(instance, change, seed), plain[-1]))
    cells = [f"{_shown(statistics.median(found))} ({_shown(max(found))})" for found in slowdowns.values()]
    return [f"{name}, {style}", f"{len(instance):,}", f"{statistics.median(plain):.3f}", *cells]


def disturbed(scratch, files):
    rows = [_disturbed_row("eight clauses", [maxtotal.read_dimacs(EIGHT)] * len(SEEDS), "paper")]
    for family, size, style in GENERATED:
        formulas = [maxtotal.generate(family, size, seed) for seed in SEEDS]
        rows.append(_disturbed_row(f"{family} {size}", formulas, style))
    publish("disturbed", ["formula", "labels", "plain, s", *CHANGES], rows)


def limits(scratch, files):
    warm_up()
    million = maxtotal.Instance(maxtotal.reduce(maxtotal.generate("planted", 1550, 1)).instance.labels)
    cases = {
        "dense, occlusion": (maps.heap(2000, 22), True),
        "piled": (maps.heap(3000, 0.5), False),
        "a reduction": (million, False),
    }
    rows = []
    for name, (instance, occlusion) in cases.items():
        runs = [
            timed(maxtotal.solve, instance, allow_occlusion=occlusion, time_limit=LIMIT, **options)
            for options in METHODS.values()
        ]
        rows.append([name, f"{len(instance):,}", *(f"{seconds:.1f}" for seconds, _ in runs)])
    publish("limits", ["map", "labels", *METHODS], rows)
