"""That each stage can be stopped. How promptly is a matter for the benchmarks."""

import itertools
import math
import threading
import time

import pytest

import maxtotal
from maxtotal.reduction.verification import verify as verifying
from maxtotal.solver import solve as solving
from maxtotal.solver.errors import Stopped
from maxtotal.solver.geometry import neighbours
from maxtotal.solver.support.deadline import Clock, Deadline
from maxtotal.solver.support.progress import scoreboard
from maxtotal.solver.support.race import race
from tests.samples import random_map, reduction


def for_ever(*_, **__):
    for _ in itertools.count():
        pass


def test_a_deadline_stays_passed_when_the_clock_is_halted_a_moment_late(monkeypatch):
    read_by_the_compiler = time.monotonic() - 1
    deadline = Deadline(0)
    assert deadline.passed
    monkeypatch.setattr(Clock, "halted", read_by_the_compiler)
    assert deadline.passed


def test_a_stage_that_never_looks_at_the_clock_is_abandoned():
    with pytest.raises(Stopped), Deadline(0).abandoning():
        for_ever()


@pytest.mark.parametrize(("objective", "bound"), [("total", 5 * math.tau), ("min", math.tau)])
def test_time_may_run_out_among_the_conflicts(monkeypatch, objective, bound):
    monkeypatch.setattr(solving, "meeting_pairs", for_ever)
    solution = maxtotal.solve(random_map(0, 5), objective=objective, time_limit=0)
    assert (solution.value, solution.upper, solution.stopped, len(solution.labeling)) == (0, bound, True, 5)


def test_time_may_run_out_in_the_layout(monkeypatch, cli, tmp_path):
    monkeypatch.setattr(verifying, "reduce", for_ever)
    assert maxtotal.verify(maxtotal.Formula([[1]]), time_limit=0).agree is None
    maxtotal.write_dimacs(maxtotal.generate("planted", 20_000), tmp_path / "large.cnf")
    assert cli("verify", "large.cnf", "--time-limit", 0, "--json", code=3).json["labels"] is None


@pytest.mark.parametrize("looks", [1, 2, 3, 5, 8, 13, 21, 40, 90, 200])
@pytest.mark.parametrize("dense", [False, True])
def test_wherever_it_stops_the_labeling_is_valid_and_the_bound_true(monkeypatch, looks, dense):
    instance = (
        random_map(11, 14, 1.4) if dense else maxtotal.reduce(maxtotal.generate("random", 30), style="compact").instance
    )
    best = maxtotal.solve(instance, allow_occlusion=dense).value
    count = itertools.count()
    monkeypatch.setattr(Deadline, "passed", property(lambda self: next(count) >= looks or self.remaining == 0))
    solution = maxtotal.solve(instance, allow_occlusion=dense)
    assert maxtotal.check(instance, solution.labeling, allow_occlusion=dense).valid
    assert solution.value - 1e-6 <= best <= solution.upper


def test_the_winner_of_a_race_stops_the_loser():
    def loser(deadline):
        while not deadline.passed:
            with deadline.aside():
                threading.Event().wait(0.001)
        stopped.append(True)

    stopped, outer = [], Deadline()
    for in_turns in (False, True):
        race(loser, lambda _: True, outer, in_turns)
        race(lambda _: True, loser, outer, in_turns)
    assert (len(stopped), outer.passed) == (4, False)


def test_brief_loops_do_not_keep_the_other_search_waiting():
    started, overtaken = threading.Event(), []

    def looping(deadline):
        started.set()
        for _ in range(5000):
            if not deadline.passed:
                deadline.run(lambda stop: None, brief=True)
        overtaken.append(deadline.passed)

    def waiting(deadline):
        with deadline.aside():
            return started.wait()

    race(looping, waiting, Deadline(), in_turns=True)
    assert overtaken == [True]


def test_progress_shows_the_labeling_and_the_bound():
    seen, built = [], reduction("pigeons-3-in-2")
    token = scoreboard.set(seen.append)
    value = maxtotal.solve(built.instance).value
    scoreboard.reset(token)
    assert seen[-1] == f"labeling {value:,.4f}, bound {value:,.4f}"


def test_a_map_whose_conflicts_do_not_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr(neighbours, "memory", lambda: 1e9)
    with pytest.raises(maxtotal.InputError, match="400 bytes of this machine's memory"):
        maxtotal.solve(random_map(0, 3000, room=0.001))


def test_pairs_found_in_batches_are_the_same(monkeypatch):
    labels = random_map(0, 300, room=0.2).labels
    expected = neighbours.meeting_pairs(labels).tolist()
    monkeypatch.setattr(neighbours, "_FEW_PAIRS", 0)
    monkeypatch.setattr(neighbours, "_BATCH", 500)
    assert neighbours.meeting_pairs(labels).tolist() == expected
