"""Small work runs as Python and large work as machine code, with the same results."""

import os
import subprocess
import sys

import numpy as np
import pytest

import maxtotal
from maxtotal.solver.support import code_cache, machine_code
from maxtotal.solver.support import compiled as loops
from maxtotal.solver.support.compiled import Loop, compiled, running
from maxtotal.solver.support.deadline import Deadline
from tests.samples import ROOT, degenerate_map, random_map, reduction


def count_up(counters, rounds, stop):
    for step in range(rounds):
        counters[step % len(counters)] += 1
        if stop[0]:
            break
    return counters[0]


NO_STOP = np.zeros(1, np.int64)


@pytest.fixture
def new_process(tmp_path, monkeypatch):
    """Gives the loop as a new process finds it. The cache is empty at first."""
    monkeypatch.setenv(code_cache.VARIABLE, str(tmp_path))
    monkeypatch.setattr(Loop, "forced", None)

    def start():
        monkeypatch.setattr(Loop, "_until_loading", loops._LOADING_SECONDS)
        monkeypatch.setattr(machine_code, "_dispatchers", {})
        return compiled(count_up)

    return start


def is_fast_after(loop, entries, rounds=1):
    loop(np.zeros(entries - len(NO_STOP), np.int64), rounds, NO_STOP)
    return loop.is_fast


def test_the_size_of_the_arrays_decides(new_process):
    assert not is_fast_after(new_process(), loops._WORTH_COMPILING - 1)
    assert is_fast_after(new_process(), loops._WORTH_COMPILING)
    assert not is_fast_after(new_process(), loops._WORTH_LOADING - 1)
    assert is_fast_after(new_process(), loops._WORTH_LOADING)


def test_long_work_on_small_arrays_starts_again_from_the_same_arrays(new_process):
    loop, counters = new_process(), np.array([7, 0])
    assert loop(counters, 20_000_000, NO_STOP) == 10_000_007
    assert counters.tolist() == [10_000_007, 10_000_000]
    assert loop.is_fast


def test_a_loop_that_starts_again_still_sees_the_deadline(new_process):
    assert Deadline(0.05).run(new_process(), np.zeros(2, np.int64), 1 << 62, brief=True) > 0


def test_time_lost_in_earlier_runs_counts(new_process):
    loop = new_process()
    code_cache.note_lost(loop._name, 60)
    assert is_fast_after(loop, 2)
    assert code_cache.seconds_lost(loop._name) == 0


def test_an_error_in_python_reaches_the_caller(new_process):
    with pytest.raises(ZeroDivisionError):
        new_process()(np.zeros(0, np.int64), 1, NO_STOP)


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (lambda: reduction("unsat-6v8c-cycle", "bent").instance, {}),
        (lambda: degenerate_map(3, 25), {}),
        (lambda: random_map(5, 25, 1.6), {}),
        (lambda: random_map(3, 12, 1.3), {"allow_occlusion": True}),
        (lambda: random_map(1, 15), {"method": "greedy", "allow_occlusion": True}),
        (lambda: random_map(2, 20, 1.8), {"method": "quarter"}),
    ],
    ids=["reduction", "degenerate", "scattered", "dense", "greedy", "quarter"],
)
def test_both_ways_give_the_same_solution(make, options):
    found = []
    for way in (False, True):
        with running(as_machine_code=way):
            found.append(maxtotal.solve(make(), **options))
    assert found[0].labeling.ranges.tolist() == found[1].labeling.ranges.tolist()
    assert found[0].upper == found[1].upper


@pytest.mark.parametrize("variables", [{}, {"NUMBA_DISABLE_JIT": "1"}])
def test_a_small_map_loads_no_compiler(tmp_path, variables):
    command = [sys.executable, "-X", "importtime", "-m", "maxtotal", "solve", ROOT / "docs" / "towns.csv"]
    environment = os.environ | {code_cache.VARIABLE: str(tmp_path)} | variables
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert "42.831108" in done.stdout
    assert "numba" not in done.stderr
