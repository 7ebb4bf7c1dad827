"""How far each solver climbs the grades of the three hard families, by `maxtotal trial`.

A solver's climb in a family ends at the first grade that it leaves open. `LADDER_SECONDS` in the environment sets the
time limit.
"""

import os
import shlex
import sys
from pathlib import Path

from benchmarks.measure import publish, warm_up
from maxtotal.reduction.suites.recipes import GRADE_COUNT, GRADES, recipes
from maxtotal.reduction.suites.suite import Settings, write_suite
from maxtotal.reduction.trials.runs import Entrant
from maxtotal.reduction.trials.trial import run_trial

SECONDS = float(os.environ.get("LADDER_SECONDS", 600))
GIGABYTES = 8

FAMILIES = {"xor": "-unsat", "matching": "-unsat", "circuit": ""}
"""With the part of an instance's name that chooses the harder answer."""

_PYTHON = shlex.quote(sys.executable)
_LIBRARY = f"{_PYTHON} {shlex.quote(str(Path(__file__).with_name('entrants.py')))}"

ENTRANTS = [
    Entrant(name, command, kind, model, SECONDS, GIGABYTES)
    for name, command, kind, model in [
        ("`solve`", f"{_PYTHON} -m maxtotal solve {{}} -o {{solution}} --json", "json", None),
        ("toulbar2", f"{_LIBRARY} toulbar2", "wcsp", "ranges"),
        ("UWrMaxSat", f"{_LIBRARY} uwrmaxsat", "wcnf22", "ranges"),
        ("CP-SAT", f"{_LIBRARY} cpsat", "opb", "ranges"),
        ("HiGHS", f"{_LIBRARY} highs {{}} {{solution}}", "mps", "ranges"),
        ("Kissat", f"{_LIBRARY} kissat", "cnf", None),
        ("CryptoMiniSat", f"{_LIBRARY} cryptominisat", "cnf", None),
    ]
]


def _cell(result):
    if result is None:
        return ""
    assert result.verdict in ("right", "open"), result
    return f"{result.seconds:.3g}" if result.verdict == "right" else f"> {result.seconds:.0f}"


def _climb(scratch, family):
    """A row for each grade that some solver tries."""
    climbing = ENTRANTS
    for grade in range(GRADE_COUNT):
        size = GRADES[family][grade]
        name = f"{family}-{size}{FAMILIES[family]}-seed0"
        suite, _ = write_suite(scratch / "suite", Settings(stripped=True), recipes([family], grade + 1, 1, None))
        record, _ = run_trial(suite, climbing, scratch / "trial", patterns=[name])
        results = {result.solver: result for result in record.results if result.instance == name}
        entry = suite.entries[name]
        answer = "SAT" if entry["satisfiable"] else "UNSAT"
        yield [family, size, answer, f"{entry['labels']:,}", *(_cell(results.get(one.name)) for one in ENTRANTS)]
        climbing = [one for one in climbing if results[one.name].verdict == "right"]
        if not climbing:
            return


def ladder(scratch, files):
    warm_up()
    rows = []
    for family in FAMILIES:
        for row in _climb(scratch, family):
            print(row, flush=True)
            rows.append(row)
    header = ["family", "size", "answer", "labels", *(entrant.name for entrant in ENTRANTS)]
    publish("ladder", header, rows, f"The limit was {SECONDS:g} s.")
