"""A graded set of benchmark instances with known answers."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import orjson

from maxtotal.reduction import VERSION
from maxtotal.reduction.construction.reduce import MAX_LABELS, reduce
from maxtotal.reduction.formulas.dimacs import write_dimacs
from maxtotal.reduction.formulas.families import FAMILIES, generate, known_answer, provenance
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import strip
from maxtotal.solver.files.json_documents import FORMAT_VERSION, declared, parse_json, write_instance
from maxtotal.solver.files.streams import PathLike, naming, read_bytes
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import Instance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report

MANIFEST = "manifest.json"

GRADES = {
    "random": (10, 20, 40, 80, 160, 320, 640, 1280),
    "planted": (10, 20, 40, 80, 160, 320, 640, 1280),
    "honeycomb": (2, 3, 4, 5, 6, 7, 8, 9),
    "parity": (2, 4, 6, 8, 10, 12, 14, 16),
}
"""Each family's size at each grade."""


@dataclass(frozen=True)
class _Job:
    family: str
    size: int
    seed: int
    asked: bool | None

    @property
    def name(self) -> str:
        answer = {True: "-sat", False: "-unsat", None: ""}[self.asked]
        return f"{self.family}-{self.size}{answer}-seed{self.seed}"


@dataclass(frozen=True)
class _Settings:
    style: str
    margin: float
    stripped: bool


def _make(settings: _Settings, max_labels: int, job: _Job) -> tuple[Instance, dict[str, Any]]:
    """Runs on a worker, which need not see the folder."""
    formula = generate(job.family, job.size, job.seed, satisfiable=job.asked)
    reduction = reduce(formula, style=settings.style, margin=settings.margin, max_labels=max_labels)
    answer = known_answer(job.family, job.asked)
    entry = {
        "name": job.name,
        "family": job.family,
        "size": job.size,
        "seed": job.seed,
        "variables": formula.variables,
        "clauses": len(formula.clauses),
        "labels": len(reduction.instance),
        "threshold": reduction.threshold,
        "gap": reduction.gap,
        "satisfiable": satisfy(formula, Deadline())[0] if answer is None else answer,
        "known_by": "CaDiCaL on the formula" if answer is None else FAMILIES[job.family].reason,
        "maxtotal": VERSION,
    }
    return strip(reduction.instance, job.seed)[0] if settings.stripped else reduction.instance, entry


def _checksum(path: Path) -> str | None:
    if not path.is_file():
        return None
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _recorded(folder: Path, settings: _Settings) -> dict[str, dict[str, Any]]:
    path = folder / MANIFEST
    if not path.exists():
        return {}
    data = read_bytes(path)
    with naming(path):
        manifest = declared(parse_json(data), "suite")
        if manifest.get("settings") != asdict(settings):
            raise InputError(f"this suite was made with {manifest.get('settings')}; use those or another folder")
        entries = manifest.get("instances")
        needed = ("name", "family", "size", "seed", "sha256", "formula_sha256")
        if not isinstance(entries, list) or not all(isinstance(e, dict) and e.keys() >= set(needed) for e in entries):
            raise InputError("its list of instances is malformed")
    return {entry["name"]: entry for entry in entries}


def write_suite(
    folder: PathLike,
    *,
    families: Sequence[str] = tuple(FAMILIES),
    grades: int = 4,
    seeds: int = 1,
    style: str = "compact",
    margin: float = MARGIN,
    stripped: bool = False,
    max_labels: int = MAX_LABELS,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> tuple[list[dict[str, Any]], int]:
    """Write what the folder lacks. Returns the manifest's entries, and how many of them are new.

    The manifest is replaced after each instance, so a run that is killed loses only the instances in progress.
    """
    root, settings = Path(folder), _Settings(style, margin, stripped)
    entries = _recorded(root, settings)

    def files(job: _Job) -> dict[str, Path]:
        return {"sha256": root / f"{job.name}.json.gz", "formula_sha256": root / f"{job.name}.cnf"}

    wanted = [
        _Job(family, GRADES[family][grade], seed, asked)
        for grade in range(grades)
        for family in dict.fromkeys(families)
        for asked in (FAMILIES[family].answers if len(FAMILIES[family].answers) > 1 else (None,))
        for seed in range(seeds)
    ]
    missing = [
        job
        for job in wanted
        if job.name not in entries or any(_checksum(path) != entries[job.name][key] for key, path in files(job).items())
    ]
    work = partial(_make, settings, max_labels)
    for done, (job, (instance, entry)) in enumerate(run_jobs(work, missing, jobs, scheduler), 1):
        paths, recipe = files(job), (job.family, job.size, job.seed)
        write_instance(instance, paths["sha256"])
        write_dimacs(generate(*recipe, satisfiable=job.asked), paths["formula_sha256"], provenance(*recipe, job.asked))
        entry |= {"instance": paths["sha256"].name, "formula": paths["formula_sha256"].name}
        entries[job.name] = entry | {key: _checksum(path) for key, path in paths.items()}
        ordered = sorted(entries.values(), key=lambda e: (e["family"], e["size"], e["seed"], e["name"]))
        manifest = {
            "format": "maxtotal-suite",
            "version": FORMAT_VERSION,
            "settings": asdict(settings),
            "instances": ordered,
        }
        write_file(root / MANIFEST, orjson.dumps(manifest, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE))
        report(f"{done} of {len(missing)} instances written")
    return list(entries.values()), len(missing)
