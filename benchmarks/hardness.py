"""How the families grow: CaDiCaL's conflicts on the formula, and our time on its map."""

from pysat.solvers import Cadical195

import maxtotal
from benchmarks.measure import COLOURS, MARKERS, panels, publish, save, timed, warm_up

CONFLICTS, SECONDS = 400_000, 25
SERIES = {
    "random": ("random", None, (25, 100, 400)),
    "planted": ("planted", None, (25, 100, 400, 800)),
    "honeycomb, SAT": ("honeycomb", True, (3, 5, 7, 9)),
    "honeycomb, UNSAT": ("honeycomb", False, (3, 4, 5, 6, 7, 8)),
    "parity, SAT": ("parity", True, (4, 8, 12)),
    "parity, UNSAT": ("parity", False, (4, 6, 8, 10, 12)),
}


def _conflicts(formula):
    with Cadical195(bootstrap_with=formula.clauses) as solver:
        solver.conf_budget(CONFLICTS)
        return solver.solve_limited() is not None, solver.accum_stats()["conflicts"]


def hardness(scratch, files):
    warm_up()
    figure, axes = panels(2)
    rows = []
    for (name, (family, answer, sizes)), colour, marker in zip(SERIES.items(), COLOURS, MARKERS, strict=True):
        points = []
        for size in sizes:
            formula = maxtotal.generate(family, size, 1, satisfiable=answer)
            instance = maxtotal.Instance(maxtotal.reduce(formula, style="compact").instance.labels)
            finished, conflicts = _conflicts(formula)
            seconds, solution = timed(maxtotal.solve, instance, time_limit=SECONDS)
            points.append((formula.variables, (max(conflicts, 1), finished), (seconds, solution.optimal)))
            cells = (
                f"{conflicts:,}" if finished else f"> {CONFLICTS:,}",
                f"{seconds:.2f}" if solution.optimal else f"> {SECONDS}",
            )
            rows.append([name, size, formula.variables, f"{len(instance):,}", *cells])
        for column, axis in enumerate(axes, 1):
            axis.plot([p[0] for p in points], [p[column][0] for p in points], color=colour, marker=marker, label=name)
            for point in points:
                if not point[column][1]:
                    axis.annotate("↑", (point[0], point[column][0]), xytext=(-4, 5), textcoords="offset points")
    for axis, title in zip(axes, ("CaDiCaL's conflicts on the formula", "seconds of solve on the map"), strict=True):
        axis.set(xlabel="variables (↑: stopped unfinished)", ylabel=title, yscale="log", ymargin=0.12)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    save(figure, "hardness")
    publish("hardness", ["family", "size", "variables", "labels", "conflicts", "`solve`, s"], rows)
