"""A graded set of benchmark instances with known answers."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any

import orjson

from maxtotal.reduction import VERSION
from maxtotal.reduction.certificates.writing import write_certificate
from maxtotal.reduction.construction.family_maps import map_of
from maxtotal.reduction.construction.reduce import MAX_LABELS, reduce
from maxtotal.reduction.formulas.dimacs import write_dimacs
from maxtotal.reduction.formulas.families import FAMILIES, PLANAR_FAMILIES, generate, known_answer, member, provenance
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import export, strip
from maxtotal.solver.files.json_documents import FORMAT_VERSION, declared, parse_json, write_instance
from maxtotal.solver.files.streams import PathLike, naming, read_bytes
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import Instance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal_checker import claims

MANIFEST, DESCRIPTION = "manifest.json", "README.md"

GRADES = {
    "random": (10, 20, 40, 80, 160, 320, 640, 1280),
    "planted": (10, 20, 40, 80, 160, 320, 640, 1280),
    "honeycomb": (2, 3, 4, 5, 6, 7, 8, 9),
    "parity": (2, 4, 6, 8, 10, 12, 14, 16),
    "xor": (3, 4, 6, 8, 10, 12, 16, 20),
    "matching": (3, 6, 9, 12, 16, 24, 32, 48),
    "circuit": (6, 12, 18, 24, 32, 40, 48, 60),
}
"""Each family's size at each grade."""


_SUFFIXES = {"wcnf22": "2022.wcnf"}
_CERTIFIED = claims.MANIFEST, claims.FORMULA, claims.FORWARD, claims.BACKWARD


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
    generated = member(job.family, job.size, job.seed, job.asked)
    formula = generated.formula
    if job.family in PLANAR_FAMILIES:
        reduction = reduce(formula, style=settings.style, margin=settings.margin, max_labels=max_labels)
    else:
        reduction = map_of(generated, settings.margin, max_labels)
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


def _description(families: set[str]) -> Iterator[str]:
    yield (
        f"# MaxTotal instances\n\nWritten by maxtotal {VERSION}. Each is a map whose labels are to be kept visible for "
        "as long as possible while it turns (Gemsa, Nöllenburg and Rutter, arXiv:1104.5634), and encodes a formula. "
        f"{MANIFEST} gives each one's files, answer, threshold and gap. The optimum is the threshold if the formula "
        "is satisfiable, and at least the gap less if not. LP and MPS files minimise the negated total. The first line "
        "of a weighted file says how to get the total from the cost.\n"
    )
    yield from (f"\n## {name}\n\n{family.description}\n" for name, family in FAMILIES.items() if name in families)


def write_suite(
    folder: PathLike,
    *,
    families: Sequence[str] = PLANAR_FAMILIES,
    formats: Sequence[str] = (),
    grades: int = 4,
    seeds: int = 1,
    style: str = "compact",
    margin: float = MARGIN,
    stripped: bool = False,
    certificate: bool = False,
    max_labels: int = MAX_LABELS,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> tuple[list[dict[str, Any]], int]:
    """Write what the folder lacks. Returns the manifest's entries, and how many of them are new.

    The manifest is replaced after each instance, so a run that is killed loses only the instances in progress.
    """
    if stripped and certificate:
        raise InputError("a certificate names the labels in their order, so it cannot go with --strip")
    root, settings = Path(folder), _Settings(style, margin, stripped)
    entries = _recorded(root, settings)

    def files(job: _Job) -> dict[str, Path]:
        """Each file, by the key of its checksum."""
        exports = {f"{kind}_sha256": root / f"{job.name}.{_SUFFIXES.get(kind, kind)}.gz" for kind in formats}
        proofs = {f"{name}_sha256": root / f"{job.name}.certificate" / name for name in _CERTIFIED if certificate}
        return {**proofs, "sha256": root / f"{job.name}.json.gz", "formula_sha256": root / f"{job.name}.cnf", **exports}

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
        if job.name not in entries
        or any(_checksum(path) != entries[job.name].get(key, "") for key, path in files(job).items())
    ]
    work = partial(_make, settings, max_labels)
    for done, (job, (instance, entry)) in enumerate(run_jobs(work, missing, jobs, scheduler), 1):
        paths, recipe = files(job), (job.family, job.size, job.seed)
        write_instance(instance, paths["sha256"])
        write_dimacs(generate(*recipe, satisfiable=job.asked), paths["formula_sha256"], provenance(*recipe, job.asked))
        entry |= {"instance": paths["sha256"].name, "formula": paths["formula_sha256"].name}
        if certificate:
            write_certificate(instance, None, root / f"{job.name}.certificate")
            entry["certificate"] = f"{job.name}.certificate"
        for kind in formats:
            export(instance, paths[f"{kind}_sha256"], kind, minimize=kind in ("lp", "mps"))
            entry[kind] = paths[f"{kind}_sha256"].name
        entries[job.name] = entries.get(job.name, {}) | entry | {key: _checksum(path) for key, path in paths.items()}
        ordered = sorted(entries.values(), key=lambda e: (e["family"], e["size"], e["seed"], e["name"]))
        manifest = {
            "format": "maxtotal-suite",
            "version": FORMAT_VERSION,
            "settings": asdict(settings),
            "instances": ordered,
        }
        write_file(root / MANIFEST, orjson.dumps(manifest, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE))
        report(f"{done} of {len(missing)} instances written")
    write_file(root / DESCRIPTION, _description({entry["family"] for entry in entries.values()}))
    return list(entries.values()), len(missing)
