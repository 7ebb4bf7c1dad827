"""Cores and memory follow the least of all limits. The files of Linux are stood in for by a folder."""

import mmap
import os
import subprocess
import sys

import pytest

from maxtotal.solver.support import machine

MEBIBYTE = 1 << 20


@pytest.fixture
def system(tmp_path, monkeypatch):
    """A machine of 64 cores and no batch job, and a function that writes its files."""

    def forget():
        machine._core_quota.cache_clear()
        machine._installed_or_contained.cache_clear()

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")

    monkeypatch.setattr(machine, "_PROCESS", tmp_path / "self")
    monkeypatch.setattr(machine, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name in (*machine._CORE_VARIABLES, "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"):
        monkeypatch.delenv(name, raising=False)
    forget()
    yield write
    forget()


VERSION_2 = {
    "self/cgroup": "0::/job/step",
    "job/step/memory.max": "max",
    "job/step/cpu.max": "max 100000",
    "job/memory.max": str(300 * MEBIBYTE),
    "job/cpu.max": "250000 100000",
}
VERSION_1_IN_A_CONTAINER = {
    "self/cgroup": "5:memory:/docker/1f\n3:cpu,cpuacct:/docker/1f\n0::/",
    "memory/memory.limit_in_bytes": str(300 * MEBIBYTE),
    "cpu/cpu.cfs_quota_us": "150000",
    "cpu/cpu.cfs_period_us": "50000",
}


@pytest.mark.parametrize("files", [VERSION_2, VERSION_1_IN_A_CONTAINER])
def test_the_limits_of_a_control_group_and_of_those_above_it(system, files):
    system(files | {"self/statm": f"999999 {110 * MEBIBYTE // mmap.PAGESIZE} {10 * MEBIBYTE // mmap.PAGESIZE} 1 0 9 0"})
    assert (machine.cores(), machine.memory(), machine.memory_left()) == (3, 300 * MEBIBYTE, 200 * MEBIBYTE)


def test_no_limit_and_nonsense_leave_the_whole_machine(system, monkeypatch):
    system({"self/cgroup": "1:cpu:/\nnonsense", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"})
    monkeypatch.setenv("NSLOTS", "²(x2)")
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "0")
    assert machine.cores() == 64
    assert machine.memory() > 500 * MEBIBYTE


def test_a_batch_job_keeps_to_what_it_was_granted(system, monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "4")
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "100")
    assert (machine.cores(), machine.memory()) == (4, 400 * MEBIBYTE)


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v and affinity")
def test_ulimit_and_affinity():
    script = """
import os, resource
from maxtotal.solver.support.machine import cores, memory, memory_left
resource.setrlimit(resource.RLIMIT_AS, (400_000_000, 400_000_000))
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
print(cores(), memory(), 0 < memory_left() < memory())
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["1", "400000000", "True"]
