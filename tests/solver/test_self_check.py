"""A fault in any method, or a lack of memory, never comes out as a false result."""

import json
import math
import signal
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner

import maxtotal
from maxtotal.cli.commands import solve as command
from maxtotal.solver import solve as solving
from maxtotal.solver.approximation import shifting
from maxtotal.solver.discretisation.conflict_graph import TURN, Outcome
from maxtotal.solver.errors import SolverError
from maxtotal.solver.exact import choice, maxmin
from maxtotal.solver.exact.dense import branching, clique_program, cliques, regions
from maxtotal.solver.support.highs import LinearProgram
from tests.samples import random_map, squares

PAIR = squares((1.2, 0), (0, 0))
ALWAYS_SHOWN = np.array([[0, TURN], [0, TURN]])
DENSE = random_map(3, 12, 1.1)


@pytest.mark.parametrize("allow_occlusion", [False, True])
@pytest.mark.parametrize(
    ("name", "answer", "options"),
    [
        ("solve_exactly", Outcome(ALWAYS_SHOWN, 2 * TURN), {}),
        ("solve_max_min", Outcome(ALWAYS_SHOWN, TURN), {"objective": "min"}),
        ("greedy", ALWAYS_SHOWN, {"method": "greedy"}),
        ("fill", ALWAYS_SHOWN, {"method": "quarter"}),
        ("fill", ALWAYS_SHOWN, {"method": "eptas"}),
    ],
)
def test_an_invalid_labeling_is_withheld(monkeypatch, name, answer, options, allow_occlusion):
    monkeypatch.setattr(solving, name, lambda *_: answer)
    with pytest.raises(SolverError, match=r"overlap of labels .* please report it"):
        maxtotal.solve(PAIR, allow_occlusion=allow_occlusion, **options)


def test_a_covered_anchor_is_a_fault_only_where_it_is_forbidden(monkeypatch):
    """The solvers see the labels from left to right, and the message has the user's numbers."""
    monkeypatch.setattr(solving, "solve_exactly", lambda *_: Outcome(np.array([[0, TURN], [0, 0]]), 2 * TURN))
    assert maxtotal.solve(PAIR, allow_occlusion=True).value == math.tau
    with pytest.raises(SolverError, match="occlusion of labels 1 and 0"):
        maxtotal.solve(PAIR)


@pytest.mark.parametrize(
    ("name", "options"),
    [("solve_exactly", {}), ("solve_max_min", {"objective": "min"}), ("shifted", {"method": "quarter"})],
)
def test_a_bound_below_the_labeling_is_withheld(monkeypatch, name, options):
    method = getattr(solving, name)
    monkeypatch.setattr(solving, name, lambda *arguments: method(*arguments)._replace(upper=TURN // 8))
    with pytest.raises(SolverError, match="above the bound"):
        maxtotal.solve(PAIR, **options)


def test_a_labeling_of_one_engine_refutes_the_bound_of_another():
    with pytest.raises(SolverError, match="above their bound"):
        Outcome(0 * ALWAYS_SHOWN, TURN).combined(Outcome(ALWAYS_SHOWN, 2 * TURN))


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")], ids=["array", "thread"])
@pytest.mark.parametrize(
    ("owner", "name", "options", "share"),
    [
        (solving, "problem_of", {}, 0),
        (choice, "useful_borders", {}, 0.3),
        (choice, "SparseSearch", {}, 0.9),
        (choice, "_solve_dense", {"allow_occlusion": True}, 0.9),
        (clique_program, "cliques", {"allow_occlusion": True}, 0.9),
        (LinearProgram, "solve", {"allow_occlusion": True}, 0.9),
        (regions, "branch_and_bound", {"allow_occlusion": True}, 0.9),
        (branching._Tree, "_child", {"allow_occlusion": True}, 0.9),
        (shifting, "solve_exactly", {"method": "quarter"}, 0.9),
    ],
)
def test_running_out_of_memory_leaves_the_best_so_far(monkeypatch, optima, owner, name, options, share, error):
    def fail(*_):
        raise error

    occlusion = options.get("allow_occlusion", False)
    monkeypatch.setattr(choice, "_MANY_RANGES", 0 if occlusion else math.inf)
    monkeypatch.setattr(owner, name, fail)
    with pytest.warns(UserWarning, match="out of memory"):
        solution = maxtotal.solve(DENSE, **options)
    assert solution.stopped
    assert share * optima[occlusion] <= solution.value <= optima[occlusion] + 1e-6 <= solution.upper


def _unloadable(reason):
    """As llvmlite does, it raises an error of its own over the system's."""

    def load(*_, **__):
        try:
            raise OSError(f"library.so: {reason}")
        except OSError as error:
            raise ImportError("could not load the library") from error

    return load


@pytest.mark.parametrize(
    ("owner", "name", "key", "value"),
    [(choice, "_solve_dense", "stopped", True), (solving, "check_pairs", "error", "out of memory")],
)
def test_a_library_that_does_not_fit_is_a_lack_of_memory(monkeypatch, tmp_path, owner, name, key, value):
    maxtotal.write_instance(DENSE, tmp_path / "map.json")
    monkeypatch.setattr(choice, "_MANY_RANGES", 0)
    monkeypatch.setattr(owner, name, _unloadable("failed to map segment from shared object"))
    done = CliRunner().invoke(command.solve, [str(tmp_path / "map.json"), "--allow-occlusion", "--json"])
    assert (done.exit_code, json.loads(done.stdout)[key]) == (3, value)


def test_a_library_that_is_missing_is_no_lack_of_memory(monkeypatch):
    monkeypatch.setattr(solving, "problem_of", _unloadable("no such file"))
    with pytest.raises(ImportError):
        maxtotal.solve(PAIR)


@pytest.fixture(scope="module")
def optima():
    return {occlusion: maxtotal.solve(DENSE, allow_occlusion=occlusion).value for occlusion in (False, True)}


def test_running_out_of_memory_does_not_refute_a_least_length(monkeypatch):
    best = maxtotal.solve(PAIR, objective="min").value
    monkeypatch.setattr(maxmin, "Oracle", lambda *_: bytearray(sys.maxsize))
    with pytest.warns(UserWarning, match="out of memory"):
        assert maxtotal.solve(PAIR, objective="min").upper >= best


def test_cliques_are_not_listed_beyond_the_memory_of_a_container(monkeypatch, optima):
    monkeypatch.setattr(choice, "_MANY_RANGES", 0)
    monkeypatch.setattr(cliques, "memory_left", lambda: 1000)
    with pytest.warns(UserWarning, match="out of memory"):
        assert maxtotal.solve(DENSE, allow_occlusion=True).value > 0.9 * optima[True]


_ANNOUNCING = """
from maxtotal.cli import main
from maxtotal.solver.support.highs import LinearProgram
solve = LinearProgram.solve
LinearProgram.solve = lambda *arguments: print("relaxing", flush=True) or solve(*arguments)
main()
"""


@pytest.mark.slow
def test_ctrl_c_inside_highs_writes_the_best_labeling(tmp_path):
    """This heap takes far longer than the test waits."""
    heap = squares(*np.random.default_rng(2).uniform(0, 6, (60, 2)))
    maxtotal.write_instance(heap, tmp_path / "heap.json")
    command = [sys.executable, "-c", _ANNOUNCING, "solve", "heap.json", "--allow-occlusion", "-o", "best.json"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "relaxing\n"
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 3
        finally:
            process.kill()
    labeling = maxtotal.read_labeling(tmp_path / "best.json")
    assert labeling.total > 60
    assert maxtotal.check(heap, labeling, allow_occlusion=True).valid
