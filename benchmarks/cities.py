"""The labeling methods on city maps, and beside them on reduction instances."""

import statistics
from functools import cache
from pathlib import Path

import maxtotal
from benchmarks import maps
from benchmarks.maps import COUNTRIES
from benchmarks.measure import COLOURS, EIGHT, MARKERS, attempt, command, panels, publish, save, shown, solved

METHODS = {
    "greedy": {"method": "greedy"},
    "quarter": {"method": "quarter"},
    "eptas ε=0.5": {"method": "eptas", "epsilon": 0.5},
    "exact": {},
}
PEER_MULTIPLE, MIN_PEER_SECONDS, MAX_PEER_SECONDS = 40, 10, 300
"""The peer gets so many times our time, within these limits."""

SLOW_PEER = 5
"""Seconds of the peer from which on a map counts in the mean."""

SLOW_EXACT = 2
"""With occlusion, the cells of `eptas` are about as hard as the whole map. Past these seconds, it is not run."""


@cache
def city_maps(files):
    """Each map's name, its instance, and whether occlusion is allowed."""
    found = [(country.name, country.instance(), country.occlusion) for country in COUNTRIES]
    for file in files:
        path = Path(file.removesuffix(":occlusion"))
        occlusion = file.endswith(":occlusion")
        if ".cnf" not in path.suffixes:
            name = f"{path.stem}, occlusion" if occlusion else path.stem
            found.append((name, maxtotal.read_instance(path), occlusion))
    return found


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
        limit = min(max(MIN_PEER_SECONDS, PEER_MULTIPLE * ours), MAX_PEER_SECONDS)
        theirs, value = attempt("highs", scratch / "model.mps", limit, 1e-6)
        assert value is None or abs(value - solution.value) < 1e-4
        if theirs > SLOW_PEER:
            ratios.append(min(theirs, limit) / ours)
        times = f"{ours:.2f}", shown(theirs, limit), shown(theirs / ours, limit / ours)
        rows.append([name, f"{len(instance):,}", f"{solution.value:.6f}", *times])
    mean = statistics.geometric_mean(ratios)
    slow = f"the {len(ratios)} maps where HiGHS takes over {SLOW_PEER} s"
    remark = f"On {slow}, the geometric mean is at least {mean:.1f}."
    publish("cities", ["map", "labels", "optimum", "`solve`, s", "HiGHS, s", "ratio"], rows, remark)


def _method_cells(instance, occlusion, axis):
    """A map's row of the table. Each method also gets a point on the axis."""
    exact_seconds, optimum = _solved(instance, occlusion, "exact")
    for method, colour, marker in zip(METHODS, COLOURS, MARKERS, strict=False):
        if occlusion and method.startswith("eptas") and exact_seconds > SLOW_EXACT:
            yield "not run"
            continue
        seconds, solution = _solved(instance, occlusion, method)
        share = solution.value / optimum.value
        axis.scatter(seconds, 100 * share, color=colour, marker=marker, label=method)
        before = "" if solution.before_fill is None else f"{solution.before_fill / optimum.value:.0%} → "
        yield f"{seconds:.2f} s" if method == "exact" else f"{before}{share:.1%}, {seconds:.2f} s"


def methods(scratch, files):
    formulas = {EIGHT.stem: maxtotal.read_dimacs(EIGHT), "planted-30": maxtotal.generate("planted", 30, 1)}
    kinds = {
        "city maps": city_maps(tuple(files)),
        "reduction instances": [(name, maxtotal.reduce(formula).instance, False) for name, formula in formulas.items()],
    }
    figure, axes = panels(len(kinds))
    rows = []
    for axis, (title, instances) in zip(axes, kinds.items(), strict=True):
        rows += ([name, *_method_cells(instance, occlusion, axis)] for name, instance, occlusion in instances)
        axis.set(title=title, xlabel="seconds", ylabel="% of the optimum", xscale="log")
    handles, names = axes[1].get_legend_handles_labels()
    figure.legend(handles[: len(METHODS)], names[: len(METHODS)], loc="outside upper center", ncols=4, frameon=False)
    save(figure, "methods")
    publish("methods", ["map", *METHODS], rows)


def large(scratch, files):
    rows = []
    path = scratch / "map.json"
    cases = [("greedy", maps.world, 100_000), ("quarter", maps.scattered, 10_000), ("quarter", maps.scattered, 100_000)]
    for method, build, count in cases:
        instance = build(count)
        maxtotal.write_instance(instance, path)
        seconds, gigabytes, result = command("solve", path, "--method", method)
        share = f"{result['value'] / result['upper']:.1%}"
        rows.append([f"{method}, {build.__name__}", f"{len(instance):,}", f"{seconds:.1f}", f"{gigabytes:.2f}", share])
    publish("large", ["method and map", "labels", "seconds", "GB", "share of its bound"], rows)
