"""`maxtotal trial`, with solvers that are right, and with one for each way of going wrong."""

import csv
import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import psutil
import pytest

from maxtotal import InputError
from maxtotal.reduction.suites.manifest import Manifest
from maxtotal.reduction.suites.recipes import recipes
from maxtotal.reduction.suites.suite import Settings, write_suite
from maxtotal.reduction.trials.judging import Judgement
from maxtotal.reduction.trials.record import Record
from maxtotal.reduction.trials.runs import Entrant, Outcome, Run
from maxtotal.reduction.trials.supervisor import Ending
from maxtotal.reduction.trials.trial import run_trial
from tests.peers import outside

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-in solver needs Linux")

STAND_IN = shlex.join([sys.executable, str(Path(__file__).with_name("stand_in.py"))])
SAT, UNSAT = "matching-3-sat-seed0", "matching-3-unsat-seed0"


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    write_suite(folder, Settings(stripped=True, model="ranges"), recipes(["matching"], 1, 1, None), jobs=1)
    return folder


def results(suite, folder, command, kind="wcnf22", seconds=60, gigabytes=8, only=()):
    model = None if kind in ("json", "cnf") else "ranges"
    entrant = Entrant("solver", command, kind, model, seconds, gigabytes)
    record, _ = run_trial(Manifest.read(suite), [entrant], folder, patterns=only, jobs=1)
    return record.results


def orphans(folder):
    return [int(path.stem) for path in folder.glob("*.pid")]


@pytest.mark.parametrize(
    ("behaviour", "verdict", "reason"),
    [
        ("honest", "right", "the optimum"),
        ("lies", "wrong", "states the cost"),
        ("invalid", "wrong", "invalid at the labels"),
        ("boasts", "wrong", "calls 0.000000 optimal"),
        ("denies", "wrong", "every map has one"),
        ("modest", "open", "does not call"),
        ("silent", "failed", "no solution"),
        ("crashes", "failed", "signal 6"),
    ],
)
def test_each_behaviour_gets_its_verdict_on_both_answers(suite, tmp_path, behaviour, verdict, reason):
    found = results(suite, tmp_path, f"{STAND_IN} {behaviour} {{}}")
    assert [result.instance for result in found] == [SAT, UNSAT]
    for result in found:
        assert (result.verdict, result.confirmed) == (verdict, verdict == "right")
        assert reason in result.reason
        assert (result.log is None) == (verdict == "right")
        assert result.log is None or behaviour in (tmp_path / result.log).read_text()


def test_a_solver_that_hangs_is_ended_with_all_that_it_started(suite, tmp_path):
    (result,) = results(suite, tmp_path / "trial", f"{STAND_IN} hangs {{}} {tmp_path}", seconds=3, only=[SAT])
    assert (result.verdict, result.reason) == ("open", "it reached the limit of time")
    assert [psutil.pid_exists(pid) for pid in orphans(tmp_path)] == [False]


def test_processor_time_counts_children_that_have_ended_and_not_waiting(suite, tmp_path):
    work = shlex.join([sys.executable, "-c", "import time\nwhile time.process_time() < 0.2: pass"])
    commands = {"relay": f"while :; do {work}; done", "sleeper": "sleep 1"}
    entrants = [
        Entrant(name, shlex.join(["sh", "-c", command]), "cnf", None, 60, 8, processor_limit=0.7)
        for name, command in commands.items()
    ]
    record, _ = run_trial(Manifest.read(suite), entrants, tmp_path, patterns=[SAT], jobs=1)
    relay, sleeper = record.results
    assert (relay.verdict, relay.reason) == ("open", "it reached the limit of processor time")
    assert sleeper.reason == "it gave no answer"
    assert sleeper.processor_seconds < 0.7 <= relay.processor_seconds


def test_the_memory_limit_holds(suite, tmp_path):
    (result,) = results(suite, tmp_path, f"{STAND_IN} swells", gigabytes=0.2, only=[SAT])
    assert (result.verdict, result.reason) == ("open", "it reached the limit of memory")


@pytest.mark.parametrize(
    ("kind", "command"),
    [
        ("wcsp", "toulbar2 {} -w={solution}"),
        ("wcsp", "toulbar2 {} -s"),
        ("opb", "clasp --opt-strategy=usc"),
        ("opb", "clasp --opt-strategy=usc,3 --quiet=0"),
        ("mps", "cbc {} solve solution {solution}"),
        ("cnf", "cadical -q"),
        pytest.param("json", f"{sys.executable} -m maxtotal solve {{}} -o {{solution}} --json", marks=pytest.mark.slow),
    ],
)
def test_real_solvers_are_right(suite, tmp_path, kind, command):
    outside(command.split()[0], "--help", check=False, stdin=subprocess.DEVNULL)
    assert [(one.verdict, one.confirmed) for one in results(suite, tmp_path, command, kind)] == [("right", True)] * 2


@pytest.mark.parametrize(
    ("says", "verdicts"),
    [
        ("s UNSATISFIABLE", ["wrong", "right"]),
        ("s SATISFIABLE\nv 1 0", ["wrong", "wrong"]),
        ("s UNKNOWN", ["open"] * 2),
    ],
)
def test_a_sat_solver_is_held_to_the_known_answer(suite, tmp_path, says, verdicts):
    command = shlex.join(["sh", "-c", 'echo "$0"', says])
    assert [result.verdict for result in results(suite, tmp_path, command, "cnf")] == verdicts


def test_a_better_solution_refutes_a_claim_that_nothing_confirmed(tmp_path):
    record = Record(tmp_path)
    judgements = {"hasty": Judgement("right", "", 10.0), "patient": Judgement("open", "", 10.5)}
    verdicts = []
    for name, judgement in judgements.items():
        record.enter(entrant := Entrant(name, "true", "lp", None, 1, 1))
        record.add(Run(entrant, {"name": "map", "sha256": ""}, b""), Outcome(judgement, Ending(0, 1.0), 0.25, "log"))
        verdicts.append(Record(tmp_path).results[0].verdict)
    assert verdicts == ["right", "wrong"]


def test_what_would_make_results_misleading_is_refused(suite, tmp_path):
    results(suite, tmp_path / "trial", "true", only=[SAT])
    with pytest.raises(InputError, match="with the time limit 60; give the solver another name"):
        results(suite, tmp_path / "trial", "true", seconds=5)
    with pytest.raises(InputError, match="no program that can be run"):
        results(suite, tmp_path / "other", "no-such-solver {}")
    with pytest.raises(InputError, match="no instance of the suite"):
        results(suite, tmp_path / "other", "true", only=["xor*"])
    damaged = shutil.copytree(suite, tmp_path / "damaged")
    shutil.copy(damaged / f"{SAT}.json.gz", damaged / f"{UNSAT}.json.gz")
    with pytest.raises(InputError, match="checksum"):
        results(damaged, tmp_path / "other", "true")


@pytest.mark.slow
def test_the_command_keeps_names_as_text_and_files_as_one_argument(suite, cli, tmp_path, monkeypatch):
    (awkward := tmp_path / "a b; $(touch owned) 'c' {}").mkdir()
    monkeypatch.setenv("TMPDIR", str(awkward))
    name = "+../<b>&"
    solvers = ["--solver", f"{name}={STAND_IN} lies {{}}", "--solver", f"rc2={STAND_IN} honest {{}}"]
    report = cli("trial", suite, *solvers, "--format", "wcnf", "--time-limit", 60, "-o", "out", "--json", code=1).json
    verdicts = [(one["solver"], one["verdict"]) for one in report["results"]]
    assert verdicts == [(name, "wrong")] * 2 + [("rc2", "right")] * 2
    assert len(list(tmp_path.glob("out/logs/*/*.log"))) == 2
    assert not list(tmp_path.rglob("owned")) + list(awkward.iterdir())
    with open(tmp_path / "out" / "results.csv") as table:
        assert next(csv.DictReader(table))["solver"] == f"'{name}"
    assert {f"{name} (0)", "rc2 (2)"} <= set(ElementTree.parse(tmp_path / "out" / "cactus.svg").getroot().itertext())


@pytest.mark.slow
def test_a_killed_trial_leaves_no_process_and_resumes(suite, program, cli, tmp_path):
    script = f'if [ -e {tmp_path}/mended ]; then exec {STAND_IN} honest "$0"; else exec {STAND_IN} hangs "$0" .; fi'
    solvers = ["--solver", f"first={STAND_IN} honest", "--solver", f"second={shlex.join(['sh', '-c', script])}"]
    arguments = ["trial", suite, *solvers, "--format", "wcnf", "--time-limit", "100", "--jobs", "1", "-o", "out"]
    with subprocess.Popen([program, *arguments], cwd=tmp_path, start_new_session=True) as trial:
        while not orphans(tmp_path) and trial.poll() is None:
            time.sleep(0.02)
        started = [*psutil.Process(trial.pid).children(recursive=True), *map(psutil.Process, orphans(tmp_path))]
        os.killpg(trial.pid, signal.SIGKILL)
    _, left = psutil.wait_procs(started, timeout=30)
    assert [process for process in left if process.status() != psutil.STATUS_ZOMBIE] == []
    (before,) = json.loads((tmp_path / "out" / "results.json").read_text())["results"]
    (tmp_path / "mended").touch()
    report = cli(*arguments, "--json").json
    assert (report["new"], before in report["results"]) == (3, True)
    assert {result["verdict"] for result in report["results"]} == {"right"}
