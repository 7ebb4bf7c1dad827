"""How the families grow: CaDiCaL's conflicts on the formula, and our time on its map."""

from typing import NamedTuple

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


class _Effort(NamedTuple):
    """Conflicts or seconds, at a number of variables. If the solver was stopped, more were needed."""

    variables: int
    amount: float
    finished: bool


def _conflicts(formula):
    with Cadical195(bootstrap_with=formula.clauses) as solver:
        solver.conf_budget(CONFLICTS)
        finished = solver.solve_limited() is not None
        return _Effort(formula.variables, solver.accum_stats()["conflicts"], finished)


def _plot(axis, efforts, least, **style):
    """On a logarithmic axis, so nothing is drawn below the ``least``."""
    axis.plot([effort.variables for effort in efforts], [max(effort.amount, least) for effort in efforts], **style)
    for effort in efforts:
        if not effort.finished:
            axis.annotate("↑", (effort.variables, effort.amount), xytext=(-4, 5), textcoords="offset points")


def hardness(scratch, files):
    warm_up()
    figure, axes = panels(2)
    rows = []
    for (name, (family, answer, sizes)), colour, marker in zip(SERIES.items(), COLOURS, MARKERS, strict=True):
        theirs, ours = [], []
        for size in sizes:
            formula = maxtotal.generate(family, size, 1, satisfiable=answer)
            instance = maxtotal.Instance(maxtotal.reduce(formula, style="compact").instance.labels)
            seconds, solution = timed(maxtotal.solve, instance, time_limit=SECONDS)
            theirs.append(_conflicts(formula))
            ours.append(_Effort(formula.variables, seconds, solution.optimal))
            conflicts = f"{theirs[-1].amount:,}" if theirs[-1].finished else f"> {CONFLICTS:,}"
            taken = f"{seconds:.2f}" if solution.optimal else f"> {SECONDS}"
            rows.append([name, size, formula.variables, f"{len(instance):,}", conflicts, taken])
        _plot(axes[0], theirs, 1, color=colour, marker=marker, label=name)
        _plot(axes[1], ours, 0, color=colour, marker=marker, label=name)
    for axis, title in zip(axes, ("CaDiCaL's conflicts on the formula", "seconds of solve on the map"), strict=True):
        axis.set(xlabel="variables (↑: stopped unfinished)", ylabel=title, yscale="log", ymargin=0.12)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    save(figure, "hardness")
    publish("hardness", ["family", "size", "variables", "labels", "conflicts", "`solve`, s"], rows)
