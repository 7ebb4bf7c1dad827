"""How far each solver gets in the set of `maxtotal submission`, by `maxtotal trial`.

`ladder` has each solver climb each family in each answer, until it has left two grades open. It keeps its results in
the folder `TRIAL_FOLDER`, if the environment names one, and resumes.

`frontier` gives the top grades ten minutes, with three seeds. That takes hours, so it writes its table after each map,
and keeps the cells that the table has.

All times are processor time, so waiting for a core does not count.
"""

import os
import shlex
import sys
from pathlib import Path

from benchmarks.measure import publish, published, warm_up
from maxtotal.reduction.suites.recipes import answers_to_ask
from maxtotal.reduction.suites.submission import RINGS, SETTINGS, graded
from maxtotal.reduction.suites.suite import write_suite
from maxtotal.reduction.trials.runs import Entrant
from maxtotal.reduction.trials.trial import run_trial

LADDER_SECONDS = 60
FRONTIER_SECONDS = 600
FRONTIER_SEEDS = range(3)
GIGABYTES = 8
NOT_RUN = "not run"

MISSES = 2
"""Open grades that end a climb. One is too few: toulbar2 leaves `matching` 5 open, and ends `matching` 6 at once."""

_ON_THE_CLOCK = 24 * 3600
"""Seconds. Only a solver that hangs gets that far."""

HARDER_ANSWER = {"xor": False, "packed": None}

_FACTS = "family", "rings", "answer", "labels"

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


def _tried(folder, wanted, solvers, seconds):
    """The instance's entry in the suite, and each solver's result."""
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


def _climb(folder, family, answer):
    """A row for each grade that some solver tries."""
    misses = dict.fromkeys(SOLVERS, 0)
    for rings in RINGS[family]:
        climbing = [name for name in SOLVERS if misses[name] < MISSES]
        if not climbing:
            return
        entry, results = _tried(folder, graded(family, rings, 0, answer), climbing, LADDER_SECONDS)
        yield [*_facts(entry), *(_cell(results.get(name), LADDER_SECONDS) for name in SOLVERS)]
        for name in climbing:
            misses[name] += results[name].verdict != "right"


def ladder(scratch, files):
    warm_up()
    folder = Path(os.environ.get("TRIAL_FOLDER", scratch))
    rows = [row for family in RINGS for answer in answers_to_ask(family) for row in _climb(folder, family, answer)]
    publish("ladder", [*_FACTS, *SOLVERS], rows)


def _frontier_rows():
    """By family, rings and seed: the published row, or else one that is still to be measured."""
    kept = {(row["family"], int(row["rings"]), int(row["seed"])): row for row in published("frontier")}
    rows = {}
    for family, rings, solvers in FRONTIER:
        for seed in FRONTIER_SEEDS:
            fresh = {"family": family, "rings": rings, "seed": seed} | dict.fromkeys(solvers, NOT_RUN)
            rows[family, rings, seed] = fresh | kept.get((family, rings, seed), {})
    return rows


def _publish_frontier(rows):
    header = [*_FACTS, "seed", *SOLVERS]
    publish("frontier", header, [[row.get(heading, "") for heading in header] for row in rows.values()])


def frontier(scratch, files):
    warm_up()
    rows = _frontier_rows()
    for (family, rings, seed), row in rows.items():
        if waiting := [name for name in SOLVERS if row.get(name) == NOT_RUN]:
            wanted = graded(family, rings, seed, HARDER_ANSWER[family])
            entry, results = _tried(scratch, wanted, waiting, FRONTIER_SECONDS)
            row.update(zip(_FACTS, _facts(entry), strict=True))
            row.update({name: _cell(results[name], FRONTIER_SECONDS) for name in waiting})
            _publish_frontier(rows)
