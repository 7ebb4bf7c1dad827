"""Run each solver on each instance of a suite, unless the trial's folder has that result already."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

from maxtotal.reduction.suites.manifest import REPAIR, Manifest
from maxtotal.reduction.trials.record import Record
from maxtotal.reduction.trials.runs import FORMULA, Entrant, Run, perform
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import require_options
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.support.progress import report


def _chosen(suite: Manifest, patterns: Sequence[str]) -> list[dict[str, Any]]:
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in suite.entries):
            raise InputError(f"no instance of the suite has a name like {pattern!r}")
    names = [name for name in suite.entries if any(fnmatchcase(name, pattern) for pattern in patterns or ["*"])]
    return sorted((suite.entries[name] for name in names), key=lambda entry: entry["labels"])


def _stored(path: Path, sha256: str) -> bytes:
    """A damaged file would not have the known answer, and a right solver would be called wrong."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror}; {REPAIR}") from None
    if hashlib.sha256(data).hexdigest() != sha256:
        raise InputError(f"{path}: its checksum is not the manifest's; {REPAIR}")
    return data


def _require_runnable(entrant: Entrant, here: bool) -> None:
    if entrant.format != FORMULA:
        require_options(entrant.format, entrant.model)
    elif entrant.model:
        raise InputError(f"--model is not for {FORMULA}")
    if here:
        entrant.require_program()


def run_trial(
    suite: Manifest,
    entrants: Sequence[Entrant],
    folder: PathLike,
    *,
    patterns: Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
) -> tuple[Record, int]:
    """Small instances come first. Returns the folder's record, and how many of its results are new."""
    record = Record(Path(folder))
    for entrant in entrants:
        _require_runnable(entrant, here=not scheduler)
        record.enter(entrant)
    stored = cache(_stored)
    runs = []
    for entry in _chosen(suite, patterns):
        record.require_same_instance(entry["name"], entry["sha256"])
        for entrant in entrants:
            if not record.has(entrant.name, entry["name"]):
                file, sha256 = ("formula", "formula_sha256") if entrant.format == FORMULA else ("instance", "sha256")
                runs.append(Run(entrant, entry, stored(suite.folder / entry[file], entry[sha256])))
    record.save()
    report(f"0 of {len(runs)} runs")
    for done, (run, outcome) in enumerate(run_jobs(perform, runs, jobs, scheduler), 1):
        record.add(run, outcome)
        report(f"{done} of {len(runs)} runs")
    return record, len(runs)
