"""The seams to shells, consoles and other processes."""

import json
import os
import signal
import subprocess
import time

import pytest

import maxtotal
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import Stopped
from tests.peers import outside
from tests.samples import FORMULAS, chain, reduction

posix = pytest.mark.skipif(os.name != "posix", reason="needs devices, signals and bytes in file names")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "missing"], "No such file"),
        (["solve", "x", "-o", "-"], "both write"),
        (["solve", "x", "--method", "y"], "--method"),
    ],
)
def test_a_failure_is_one_json_object_too(cli, arguments, cause):
    done = cli(*arguments, "--json", code=2)
    assert cause in done.json["error"] and cause in done.stderr


def test_a_report_stays_small_however_many_gadgets_lose(cli, tmp_path):
    instance = maxtotal.reduce(maxtotal.generate("planted", 30), style="compact").instance
    maxtotal.write_instance(instance, tmp_path / "map.json")
    maxtotal.write_labeling(maxtotal.Labeling([[0, 0]] * len(instance)), tmp_path / "none.json")
    report = cli("decode", "map.json", "none.json", "--json").json
    assert len(report["broken"]) == 100 < report["broken_count"]


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_appended_to(program, tmp_path, name):
    maxtotal.write_instance(chain(1), tmp_path / "map.json")
    (tmp_path / "log").write_text("before\n")
    with open(tmp_path / "log", "a") as log:
        command = [program, "export", tmp_path / "map.json", "--format", "csv", "-o", name]
        subprocess.run(command, stdout=log, stderr=subprocess.DEVNULL, check=True)
    assert (tmp_path / "log").read_text() == "before\nx,y,left,right,bottom,top\n0.0,0.0,0.0,1.0,0.0,1.0\n"


@posix
@pytest.mark.slow
def test_a_file_name_that_is_not_utf_8(cli, tmp_path):
    name = os.fsdecode(b"caf\xe9.cnf")
    assert "caf\\xe9.cnf: No such file" in cli("verify", name, "--json", code=2).json["error"]
    (tmp_path / name).write_text("p cnf 1 1\n1 0\n")
    assert cli("verify", name, "--json").json["formula"] == "caf\\xe9.cnf"
    assert json.loads((tmp_path / "out" / name[:-4] / "report.json").read_text())["agree"]


def test_a_console_without_pi_gets_it_spelled(cli, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    text = cli("reduce", FORMULAS / "one-clause.cnf", "-o", "x").stdout
    assert "pi/6" in text and "\\" not in text
    assert "π" in cli("lemmas", "--style", "paper", "--json").json["lemmas"][0]["statement"]


@posix
def test_a_killed_worker_is_named():
    with pytest.raises(Stopped, match="a worker was killed"):
        list(run_jobs(signal.raise_signal, [signal.SIGKILL] * 2, 2))


def test_a_scheduler_with_no_workers_says_that_it_waits(program, tmp_path):
    distributed = pytest.importorskip("distributed", reason="the extra `dask` is not installed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        command = [program, "campaign", "--count", "2", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
            line = process.stderr.readline()
            time.sleep(0.2)
            waiting = process.poll() is None
            process.kill()
    assert waiting and "no workers; waiting" in line


def test_encode_takes_a_sat_solvers_output_from_a_file_or_a_pipe(cli, tmp_path):
    maxtotal.write_instance(reduction("exactly-one").instance, tmp_path / "map.json")
    output = outside("cadical", FORMULAS / "exactly-one.cnf", check=False)
    (tmp_path / "model").write_text(output)
    for given in ("model", "-", output, "v 001"):
        assert cli("encode", "map.json", "--assignment", given, "-o", "x", "--json", stdin=output).json["satisfies"]
    assert "modle: No such file" in cli("encode", "map.json", "--assignment", "modle", "-o", "x", code=2).stderr


def test_places_go_from_degrees_through_toulbar2_and_back(cli, tmp_path):
    (tmp_path / "map.csv").write_text("name,lat,lon\nAsh,48.1,11.5\nBeech,48.2,11.7\nElm,48.0,11.7\n")
    best = cli("solve", "map.csv", "--zoom", 7, "--json").json["value"]
    cli("export", "map.csv", "--zoom", 7, "--format", "wcsp", "--unit", 1e-6, "-o", "map.wcsp")
    outside("toulbar2", "map.wcsp", "-w=map.sol", cwd=tmp_path)
    assert cli("check", "map.csv", "map.sol", "--zoom", 7, "--json").json["total"] == pytest.approx(best)
    cli("draw", "map.csv", "map.sol", "--zoom", 7, "-o", "map.svg")
