"""What a run costs beside its search: starting the process, and checking the answer."""

import os
import statistics
import subprocess
import sys
import tempfile
from unittest import mock

import maxtotal
from benchmarks import maps
from benchmarks.measure import ROOT, publish, timed
from maxtotal.solver import solve as solving
from maxtotal.solver.support import code_cache
from maxtotal.solver.support.compiled import running

ROUNDS = 7
IMPORTS = ["-c", "import networkx, pysat.solvers, scipy.spatial"]

_COMPILING = """
from maxtotal.cli import main
from maxtotal.solver.support.compiled import running
with running(as_machine_code=True):
    main()
"""


def _seconds(arguments, empty_cache=False):
    with tempfile.TemporaryDirectory() as folder:
        variables = os.environ | {code_cache.VARIABLE: folder} if empty_cache else None
        command = [sys.executable, *map(str, arguments)]
        return timed(subprocess.run, command, env=variables, stdout=subprocess.DEVNULL, check=True)[0]


def startup(scratch, files):
    """Whole processes. They take turns, so that a change in the machine's load falls on all alike."""
    towns = ROOT / "docs" / "towns.csv"
    city = scratch / "city.json"
    maxtotal.write_instance(britain := maps.country("GB", 15_000, 250), city)
    commands = {
        "`verify`, eight clauses": ["verify", ROOT / "formulas" / "unsat-6v8c-cycle.cnf", "-o", scratch],
        "`solve`, towns": ["solve", towns],
        f"`solve`, {len(britain)} cities": ["solve", city],
    }
    cases = {
        ("`--help`", ""): ["--help"],
        ("`export`, towns", ""): ["export", towns, "--format", "lp", "-o", scratch / "towns.lp"],
    }
    for name, arguments in commands.items():
        _seconds(["-c", _COMPILING, *arguments])
        cases[name, "empty"] = cases[name, "full"] = arguments
    floors = []
    taken = {case: [] for case in cases}
    for _ in range(ROUNDS):
        floors.append(_seconds(IMPORTS))
        for case, arguments in cases.items():
            taken[case].append(_seconds(["-m", "maxtotal", *arguments], empty_cache=case[1] == "empty"))
    floor = statistics.median(floors)
    medians = {case: statistics.median(runs) for case, runs in taken.items()}
    rows = [[*case, f"{seconds:.2f}", f"{seconds / floor:.2f}"] for case, seconds in medians.items()]
    remark = f"Importing SciPy, NetworkX and PySAT took {floor:.2f} s."
    publish("startup", ["command", "cache of machine code", "seconds", "÷ imports"], rows, remark)


def _solving_and_checking(instance, occlusion):
    """The seconds of `solve`, and those of them that went to its check."""
    check = solving._require_valid
    checks = []
    with mock.patch.object(solving, "_require_valid", lambda *arguments: checks.append(timed(check, *arguments)[0])):
        return timed(maxtotal.solve, instance, allow_occlusion=occlusion)[0], checks[0]


def selfcheck(scratch, files):
    """Of three runs the fastest counts, which leaves out compiling."""
    cases = [(code, maps.country(code, least, scale), occlusion) for code, least, scale, occlusion in maps.COUNTRIES]
    million = maxtotal.reduce(maxtotal.generate("planted", 1550, 1)).instance
    cases.append(("planted 1550", maxtotal.Instance(million.labels), False))
    del million
    rows = []
    for name, instance, occlusion in cases:
        with running(as_machine_code=True):
            whole, check = min(_solving_and_checking(instance, occlusion) for _ in range(3))
        rows.append([name, f"{len(instance):,}", f"{whole:.3f}", f"{check:.4f}", f"{check / whole:.1%}"])
    publish("selfcheck", ["map", "labels", "`solve`, s", "its check, s", "share"], rows)
