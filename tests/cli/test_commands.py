import contextlib
import gzip
import json
import math
import os
import shutil
import signal
import subprocess
import time

import pytest

import maxtotal
from tests.peers import highs_solution
from tests.samples import FORMULAS, SAT, UNSAT, chain


@pytest.mark.parametrize(("path", "satisfiable"), [(SAT, True), (UNSAT, False)])
def test_verify_writes_files_that_the_other_commands_confirm(cli, tmp_path, path, satisfiable):
    report = cli("verify", path, "--certificate", "--json").json
    folder = tmp_path / "out" / path.stem
    assert report == json.loads((folder / "report.json").read_text())
    assert (report["satisfiable"], report["agree"]) == (satisfiable, True)
    assert (report["lower"] >= report["threshold"] - report["gap"] / 2) == satisfiable
    assert report["upper"] == pytest.approx(report["lower"], abs=1e-6)
    assert (folder / "drawing.svg").read_text().startswith("<svg")
    files = folder / "instance.json", folder / "labeling.json"
    checked = cli("check", *files, "--json").json
    assert (checked["valid"], checked["total"], checked["violations"]) == (True, report["lower"], [])
    assert cli("decode", *files, "--json").json["satisfies"] == satisfiable
    assert cli("recheck", files[0], folder / "certificate", "--json").json["valid"]
    cli("reduce", path, "-o", "again.json.gz")
    assert gzip.decompress((tmp_path / "again.json.gz").read_bytes()) == files[0].read_bytes()


def test_verify_reads_standard_input_and_warns_on_standard_error(cli, tmp_path):
    done = cli("verify", "-", "--json", "-o", "here", "--objective", "min", "--style", "compact", stdin="1 2 0\n-1 0\n")
    assert "warning: standard input: there is no 'p cnf' header" in done.stderr
    assert (done.json["assignment"], done.json["lower"]) == ([-1, 2], pytest.approx(2 * math.pi / 3, abs=3e-6))
    assert (tmp_path / "here" / "report.json").exists()


@pytest.mark.slow
def test_verify_takes_a_folder_and_goes_on_after_a_bad_file(cli, tmp_path):
    for folder in ("in", "in/more"):
        (tmp_path / folder).mkdir()
        shutil.copy(FORMULAS / "contradiction.cnf", tmp_path / folder)
    (tmp_path / "in" / "bad.cnf").write_text("p cnf x")
    done = cli("verify", "in", "--json", "--jobs", 2, code=2)
    assert [result["agree"] for result in done.json["results"]] == [None, True, True]
    assert sorted(os.listdir(tmp_path / "out")) == ["contradiction", "contradiction-2"]


@pytest.mark.slow
def test_reduce_says_what_it_adds(cli):
    done = cli("reduce", FORMULAS / "crossing.cnf", "-o", "-")
    assert "1 crossover" in done.stderr
    assert json.loads(done.stdout)["reduction"]["style"] == "compact"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["verify", "missing.cnf"], "missing.cnf: No such file"),
        (["verify", FORMULAS / "crossing.cnf", "--planar-only"], "crossing.cnf: the formula is not planar"),
        (["reduce", SAT, "-o", "x", "--max-formula", 3], "line 2: 5 variables are past the limit of 3"),
        (["solve", SAT], "neither an instance file nor a table"),
        (["solve", "map.json", "-o", "map.json"], "would overwrite the input"),
        (["encode", "map.json", "--assignment", "1", "-o", "x"], "map.json: the instance has no gadget map"),
        (["draw", "map.json", "-o", "x.jpg"], ".svg, .pdf, .png, .tex, .html"),
        (["draw", "map.json", "-o", "x.svg", "--angle", "north"], "not an angle"),
    ],
)
@pytest.mark.slow
def test_bad_input_exits_with_2_and_one_message(cli, tmp_path, arguments, cause):
    maxtotal.write_instance(chain(3), tmp_path / "map.json")
    done = cli(*arguments, code=2)
    assert cause in done.stderr
    assert (done.stdout, os.listdir(tmp_path)) == ("", ["map.json"])


def test_an_invalid_labeling_exits_with_1(cli, tmp_path):
    maxtotal.write_instance(chain(2), tmp_path / "map.json")
    maxtotal.write_labeling(maxtotal.Labeling([[0, 2], [0, 2]]), tmp_path / "bad.json")
    assert cli("check", "map.json", "bad.json", "--json", code=1).json["violations"][0]["labels"] == [0, 1]


@pytest.mark.slow
def test_an_outside_solution_of_a_stripped_export_is_checked_and_decoded(cli, tmp_path):
    cli("reduce", "-", "-o", "i.json", "--style", "compact", stdin="p cnf 1 1\n-1 0\n")
    cli("export", "i.json", "--format", "mps", "--strip", "--seed", 5, "-o", "i.mps")
    highs_solution(tmp_path / "i.mps", tmp_path / "i.sol")
    decoded = cli("decode", "i.json", "i.sol", "--stripped", 5, "--json").json
    assert (decoded["assignment"], decoded["valid"], decoded["broken"]) == ([-1], True, [])


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    """An instance far beyond what the search finishes during a test."""
    folder = tmp_path_factory.mktemp("hard")
    formula = maxtotal.generate("honeycomb", 9)
    maxtotal.write_instance(maxtotal.reduce(formula, style="compact").instance, folder / "hard.json")
    return folder


def test_the_time_limit_leaves_a_labeling_and_bounds(cli, tmp_path):
    report = cli("verify", UNSAT, "--time-limit", 0, "--json", "-o", ".", code=3).json
    assert report["agree"] is None
    assert 0 < report["lower"] < report["threshold"] - report["gap"] < report["upper"]
    cli("check", "instance.json", "labeling.json")


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal and signals")
@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_leaves_a_labeling(program, cli, hard, tmp_path):
    terminal, end = os.openpty()
    command = [program, "solve", hard / "hard.json", "-o", tmp_path / "best.json", "--json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=end,
        env={**os.environ, "TERM": "xterm"},
    ) as process:
        os.close(end)
        seen = b""
        while b"searching a kernel" not in seen:
            seen += os.read(terminal, 4096)
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        with contextlib.suppress(OSError):
            while os.read(terminal, 4096):
                pass
        report = json.load(process.stdout)
    os.close(terminal)
    assert (process.returncode, report["optimal"], report["stopped"]) == (3, False, True)
    assert cli("check", hard / "hard.json", "best.json", "--json").json["total"] == report["value"] < report["upper"]
