"""The labeling methods on city maps, and beside them on reduction instances."""

import statistics
from functools import cache
from pathlib import Path

import maxtotal
from benchmarks import maps
from benchmarks.measure import COLOURS, MARKERS, ROOT, attempt, command, panels, publish, save, shown, solved

COUNTRIES = [
    ("FR", 15_000, 200, False),
    ("IT", 15_000, 200, False),
    ("GB", 15_000, 250, False),
    ("JP", 15_000, 200, False),
    ("DE", 5_000, 300, False),
    ("US", 15_000, 120, False),
    ("IN", 15_000, 120, False),
    ("BR", 15_000, 120, False),
    ("CN", 15_000, 80, False),
    ("MX", 1_000, 150, False),
    ("ES", 100_000, 200, True),
]
"""Country, least population, pixels to a degree of longitude, and whether occlusion is allowed."""

METHODS = {
    "greedy": {"method": "greedy"},
    "quarter": {"method": "quarter"},
    "eptas ε=0.5": {"method": "eptas", "epsilon": 0.5},
    "exact": {},
}
PEER_SECONDS, MAX_PEER_SECONDS = 10, 300
"""The peer gets forty times our time, within these limits."""


@cache
def city_maps(files):
    found = [
        (code, maps.country(code, population, scale), occlusion) for code, population, scale, occlusion in COUNTRIES
    ]
    for file in files:
        path = file.removesuffix(":occlusion")
        if ".cnf" not in path:
            found.append((Path(path).stem, maxtotal.read_instance(path), path != file))
    return [(name + ", occlusion" * occlusion, instance, occlusion) for name, instance, occlusion in found]


@cache
def _solved(instance, occlusion, method):
    seconds, solution = solved(instance, allow_occlusion=occlusion, **METHODS[method])
    assert solution.optimal or method != "exact"
    return seconds, solution


def exact(scratch, files):
    rows, ratios = [], []
    for name, instance, occlusion in city_maps(tuple(files)):
        ours, solution = _solved(instance, occlusion, "exact")
        maxtotal.export(instance, scratch / "model.mps", "mps", allow_occlusion=occlusion)
        limit = min(max(PEER_SECONDS, 40 * ours), MAX_PEER_SECONDS)
        theirs, value = attempt("highs", scratch / "model.mps", limit, 1e-6)
        assert value is None or abs(value - solution.value) < 1e-4
        ratios += [min(theirs, limit) / ours] * (theirs > 5)
        cells = f"{solution.value:.6f}", f"{ours:.2f}", shown(theirs, limit), shown(theirs / ours, limit / ours)
        rows.append([name, f"{len(instance):,}", *cells])
    mean = statistics.geometric_mean(ratios)
    remark = f"On the {len(ratios)} maps where HiGHS takes over 5 s, the geometric mean is at least {mean:.1f}."
    publish("cities", ["map", "labels", "optimum", "`solve`, s", "HiGHS, s", "ratio"], rows, remark)


def methods(scratch, files):
    formulas = {
        "unsat-6v8c-cycle": maxtotal.read_dimacs(ROOT / "formulas" / "unsat-6v8c-cycle.cnf"),
        "planted-30": maxtotal.generate("planted", 30, 1),
    }
    reductions = [(name, maxtotal.reduce(formula).instance, False) for name, formula in formulas.items()]
    figure, axes = panels(2)
    rows = []
    for axis, title, instances in zip(
        axes, ("city maps", "reduction instances"), (city_maps(tuple(files)), reductions), strict=True
    ):
        for name, instance, occlusion in instances:
            best, row = _solved(instance, occlusion, "exact")[1].value, [name]
            for method, colour, marker in zip(METHODS, COLOURS, MARKERS, strict=False):
                if occlusion and method.startswith("eptas") and _solved(instance, occlusion, "exact")[0] > 2:
                    row.append("not run")
                    continue
                seconds, solution = _solved(instance, occlusion, method)
                before = "" if solution.before_fill is None else f"{solution.before_fill / best:.0%} → "
                row.append(
                    f"{seconds:.2f} s" if method == "exact" else f"{before}{solution.value / best:.1%}, {seconds:.2f} s"
                )
                axis.scatter(seconds, 100 * solution.value / best, color=colour, marker=marker, label=method)
            rows.append(row)
        axis.set(title=title, xlabel="seconds", ylabel="% of the optimum", xscale="log")
    handles, names = axes[1].get_legend_handles_labels()
    figure.legend(handles[: len(METHODS)], names[: len(METHODS)], loc="outside upper center", ncols=4, frameon=False)
    save(figure, "methods")
    publish("methods", ["map", *METHODS], rows)


def large(scratch, files):
    rows, path = [], scratch / "map.json"
    cases = [("greedy", maps.world, 100_000), ("quarter", maps.scattered, 10_000), ("quarter", maps.scattered, 100_000)]
    for method, build, count in cases:
        maxtotal.write_instance(instance := build(count), path)
        seconds, gigabytes, result = command("solve", path, "--method", method)
        share = f"{result['value'] / result['upper']:.1%}"
        rows.append([f"{method}, {build.__name__}", f"{len(instance):,}", f"{seconds:.1f}", f"{gigabytes:.2f}", share])
    publish("large", ["method and map", "labels", "seconds", "GB", "share of its bound"], rows)
