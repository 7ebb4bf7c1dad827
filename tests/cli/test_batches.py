import hashlib
import json
import shlex
import subprocess
import time

import pytest

import maxtotal

SMALL = ["suite", "--grades", "1", "--json"]


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())["instances"]


@pytest.mark.slow
def test_a_generated_file_says_how_to_make_it_again(cli, tmp_path):
    assert (
        cli("generate", "parity", "--size", 3, "--seed", 4, "--answer", "sat", "-o", "a.cnf", "--json").json["clauses"]
        == 80
    )
    version, seed, command = (tmp_path / "a.cnf").read_text().splitlines()[:3]
    assert (version, seed) == (f"c maxtotal {maxtotal.__version__}", "c seed 4")
    assert cli(*shlex.split(command)[2:], "-o", "-").stdout == (tmp_path / "a.cnf").read_text()


@pytest.mark.slow
def test_a_suite_has_true_answers_and_mends_what_is_damaged(cli, tmp_path):
    assert cli(*SMALL, "-o", ".", "--strip").json["new"] == 6
    entries = manifest(tmp_path)
    assert {entry["satisfiable"] for entry in entries} == {True, False}
    for entry in entries:
        assert hashlib.sha256((tmp_path / entry["instance"]).read_bytes()).hexdigest() == entry["sha256"]
        instance = maxtotal.read_instance(tmp_path / entry["instance"])
        assert (instance.threshold, instance.extra) == (None, {})
        assert (maxtotal.solve(instance).value >= entry["threshold"] - entry["gap"] / 2) == entry["satisfiable"]
    (tmp_path / entries[0]["instance"]).write_text("damaged")
    assert cli(*SMALL, "-o", ".", "--strip", "--family", entries[0]["family"]).json["new"] == 1
    assert manifest(tmp_path) == entries
    assert "another folder" in cli(*SMALL, "-o", ".", code=2).stderr


@pytest.mark.slow
def test_a_suite_resumes_after_a_kill(program, cli, tmp_path):
    arguments = [*SMALL, "--family", "planted", "--seeds", "12", "-o", "suite"]
    with subprocess.Popen([program, *arguments], cwd=tmp_path, stderr=subprocess.DEVNULL) as process:
        while not (tmp_path / "suite" / "manifest.json").exists() and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    before = manifest(tmp_path / "suite")
    assert 0 < len(before) < 12
    assert cli(*arguments).json["new"] == 12 - len(before)
    assert all(entry in manifest(tmp_path / "suite") for entry in before)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results(cli, tmp_path):
    distributed = pytest.importorskip("distributed", reason="the extra `dask` is not installed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        scheduler = ["--scheduler", cluster.scheduler_address]
        cli(*SMALL, "--family", "parity", "-o", "far", *scheduler)
        report = cli("campaign", "--count", 4, "--json", *scheduler).json
    cli(*SMALL, "--family", "parity", "-o", "near", "--jobs", 1)
    assert manifest(tmp_path / "far") == manifest(tmp_path / "near")
    assert (report["formulas"], report["unsatisfiable"], report["agree"]) == (4, 2, True)
