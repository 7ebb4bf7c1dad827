"""What the process has to work with: its cores, its memory and its garbage collector.

A container, a batch job or `ulimit` may allow far less than the machine has. The least of all limits counts.
"""

from __future__ import annotations

import ctypes
import gc
import math
import mmap
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

_PROCESS = Path("/proc/self")
_CONTROL_GROUPS = Path("/sys/fs/cgroup")

_CORE_VARIABLES = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "NSLOTS", "LSB_DJOB_NUMPROC")
"""How Slurm, PBS, Grid Engine and LSF tell a job its cores. Not every cluster also enforces them."""

_MEBIBYTE = 1 << 20

_NO_ROOM = ("can't start new thread", "failed to map segment", "cannot map zero-fill pages", "Cannot allocate memory")
"""How Python says that a thread has no room for its stack, and the system that a library has none to be loaded into."""


class _Bytes(NamedTuple):
    """Memory in the three ways in which it is limited."""

    resident: float
    address_space: float
    data: float


def _positive(text: str) -> float:
    """A limit as files and variables give it. Anything else, such as "max", -1 or 0, stands for none."""
    return int(text) if text.strip().isdecimal() and int(text) else math.inf


def _words(path: Path) -> list[str]:
    with suppress(OSError, ValueError):
        return path.read_text().split()
    return []


def _limit_in(path: Path, word: int = 0) -> float:
    words = _words(path)
    return _positive(words[word]) if word < len(words) else math.inf


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those above it, in either version of Linux's cgroups."""
    for line in _words(_PROCESS / "cgroup"):
        controllers, _, name = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            root = _CONTROL_GROUPS / controller if controllers else _CONTROL_GROUPS
            group = Path(name.lstrip("/"))
            yield from (root / folder for folder in (group, *group.parents))


@cache
def _core_quota() -> float:
    quotas = [math.inf]
    for folder in _control_groups("cpu"):
        version_1 = _limit_in(folder / "cpu.cfs_quota_us"), _limit_in(folder / "cpu.cfs_period_us")
        version_2 = _limit_in(folder / "cpu.max"), _limit_in(folder / "cpu.max", 1)
        quotas += [time / period for time, period in (version_1, version_2) if period < math.inf]
    return min(quotas)


def cores() -> int:
    """The cores that this process may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    granted = min(_positive(os.environ.get(name, "")) for name in _CORE_VARIABLES)
    return math.ceil(min(usable, granted, _core_quota()))


@cache
def _installed_or_contained() -> float:
    sizes = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * mmap.PAGESIZE)
    for folder in _control_groups("memory"):
        sizes += [_limit_in(folder / name) for name in ("memory.max", "memory.high", "memory.limit_in_bytes")]
    return min(sizes)


def _granted_by_slurm() -> float:
    per_node, per_core, job_cores = (
        _positive(os.environ.get(f"SLURM_{name}", "")) for name in ("MEM_PER_NODE", "MEM_PER_CPU", "CPUS_ON_NODE")
    )
    return min(per_node, per_core * job_cores) * _MEBIBYTE


def _limits() -> _Bytes:
    resident = min(_installed_or_contained(), _granted_by_slurm())
    if sys.platform == "win32":
        return _Bytes(resident, math.inf, math.inf)
    import resource

    ulimits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return _Bytes(resident, *(math.inf if limit == resource.RLIM_INFINITY else limit for limit in ulimits))


def _used() -> _Bytes:
    """Only Linux tells. Elsewhere, nothing counts as used."""
    pages = _words(_PROCESS / "statm")
    if not pages:
        return _Bytes(0, 0, 0)
    address_space, resident, of_files, _, _, data = (int(count) * mmap.PAGESIZE for count in pages[:6])
    return _Bytes(resident - of_files, address_space, data)


def memory() -> float:
    """The bytes that this process may have in all."""
    return min(_limits())


def memory_left() -> float:
    """The bytes that it may still take. Under `ulimit -v`, an array counts even if it is never written to."""
    return max(0, min(limit - used for limit, used in zip(_limits(), _used(), strict=True)))


def is_lack_of_memory(error: BaseException) -> bool:
    """Libraries are loaded when first needed. One that does not fit may raise an error of its own over the system's."""
    if isinstance(error, MemoryError):
        return True
    if not isinstance(error, RuntimeError | ImportError | OSError):
        return False
    cause = error.__cause__ or error.__context__
    return any(words in str(error) for words in _NO_ROOM) or (cause is not None and is_lack_of_memory(cause))


@contextmanager
def without_collector() -> Iterator[None]:
    """Pause the cycle collector, which would scan millions of new objects again and again and free none."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def release_memory() -> None:
    """Hand freed memory back, where the C library would keep what a stage's many small arrays have left."""
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
