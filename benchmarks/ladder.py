"""How far each solver gets in the set of `maxtotal submission`, by `maxtotal trial`.

`ladder` has each solver climb each family, up to the first grade that it leaves open. `frontier` gives the top grades
ten minutes, with three seeds. That takes hours, so both keep their results in the folder `TRIAL_FOLDER`, if the
environment names one, and go on from there.

All times are processor time, so other work on the machine does not count.
"""

import os
import shlex
import sys
from pathlib import Path

from benchmarks.measure import publish, warm_up
from maxtotal.reduction.suites.submission import RINGS, SETTINGS, graded
from maxtotal.reduction.suites.suite import write_suite
from maxtotal.reduction.trials.runs import Entrant
from maxtotal.reduction.trials.trial import run_trial

LADDER_SECONDS = 60
FRONTIER_SECONDS = 600
FRONTIER_SEEDS = range(3)
GIGABYTES = 8

_ON_THE_CLOCK = 24 * 3600
"""Seconds. Only a solver that hangs gets that far."""

HARDER_ANSWER = {"matching": False, "xor": False, "packed": None}

_PYTHON = shlex.quote(sys.executable)
_LIBRARY = f"{_PYTHON} {shlex.quote(str(Path(__file__).with_name('entrants.py')))}"

SOLVERS = {
    "`solve`": (f"{_PYTHON} -m maxtotal solve {{}} -o {{solution}} --json", "json", None),
    "toulbar2": (f"{_LIBRARY} toulbar2", "wcsp", "ranges"),
    "UWrMaxSat": (f"{_LIBRARY} uwrmaxsat", "wcnf22", "ranges"),
    "CP-SAT": (f"{_LIBRARY} cpsat", "opb", "ranges"),
    "HiGHS": (f"{_LIBRARY} highs {{}} {{solution}}", "mps", "ranges"),
    "Kissat": (f"{_LIBRARY} kissat", "cnf", None),
    "CryptoMiniSat": (f"{_LIBRARY} cryptominisat", "cnf", None),
}
"""Each one's command, and the format and the model that suit it best."""

ON_THE_MAP = [name for name, (_, kind, _) in SOLVERS.items() if kind != "cnf"]

FRONTIER = [("xor", 10, ["`solve`"]), ("xor", 11, ON_THE_MAP), ("packed", 47, list(SOLVERS))]
"""A family, its rings, and who tries it. The first row shows that the second is the smallest that stays open."""


def _tried(folder, family, rings, seed, solvers, seconds):
    """The instance's entry in the suite, and each solver's result."""
    wanted = graded(family, rings, seed, HARDER_ANSWER[family])
    suite, _ = write_suite(folder / "suite", SETTINGS, [wanted])
    entrants = [Entrant(name, *SOLVERS[name], _ON_THE_CLOCK, GIGABYTES, seconds) for name in solvers]
    record, _ = run_trial(suite, entrants, folder / f"trial-{seconds}", patterns=[wanted.name])
    results = {result.solver: result for result in record.results if result.instance == wanted.name}
    return suite.entries[wanted.name], results


def _cell(result, seconds):
    if result is None:
        return ""
    assert result.verdict in ("right", "open"), result
    if result.verdict == "right":
        return f"{result.processor_seconds:.3g}"
    if result.processor_seconds < seconds:
        return f"> {GIGABYTES} GB" if result.gigabytes > GIGABYTES else "gave up"
    return f"> {seconds}"


def _facts(entry):
    return [entry["family"], entry["size"], "SAT" if entry["satisfiable"] else "UNSAT", f"{entry['labels']:,}"]


def _climb(folder, family):
    """A row for each grade that some solver tries."""
    climbing = list(SOLVERS)
    for rings in RINGS[family]:
        entry, results = _tried(folder, family, rings, 0, climbing, LADDER_SECONDS)
        yield [*_facts(entry), *(_cell(results.get(name), LADDER_SECONDS) for name in SOLVERS)]
        climbing = [name for name in climbing if results[name].verdict == "right"]
        if not climbing:
            return


def _folder(scratch):
    return Path(os.environ.get("TRIAL_FOLDER", scratch))


def ladder(scratch, files):
    warm_up()
    rows = [row for family in RINGS for row in _climb(_folder(scratch), family)]
    publish("ladder", ["family", "rings", "answer", "labels", *SOLVERS], rows)


def frontier(scratch, files):
    warm_up()
    rows = []
    for family, rings, solvers in FRONTIER:
        for seed in FRONTIER_SEEDS:
            entry, results = _tried(_folder(scratch), family, rings, seed, solvers, FRONTIER_SECONDS)
            rows.append([*_facts(entry), seed, *(_cell(results.get(name), FRONTIER_SECONDS) for name in SOLVERS)])
    publish("frontier", ["family", "rings", "answer", "labels", "seed", *SOLVERS], rows)
