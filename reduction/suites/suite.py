"""A graded set of benchmark instances with known answers."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from maxtotal.reduction import VERSION
from maxtotal.reduction.certificates.writing import write_certificate
from maxtotal.reduction.construction.family_maps import map_of
from maxtotal.reduction.construction.reduce import MAX_LABELS, reduce
from maxtotal.reduction.formulas.dimacs import write_dimacs
from maxtotal.reduction.formulas.families import FAMILIES, PLANAR_FAMILIES, generate, known_answer, member, provenance
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.suites.manifest import MANIFEST, Entry, Manifest, checksum
from maxtotal.reduction.suites.recipes import Recipe, keyed_hash
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import LINEAR, export, require_options, strip, stripped_for
from maxtotal.solver.files.json_documents import write_instance
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import Instance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal_checker import claims

DESCRIPTION = "README.md"

PUBLIC = "public"
"""In a blind suite, the folder of those files that may be handed out."""

_SUFFIXES = {"wcnf22": "2022.wcnf"}
_CERTIFIED = claims.MANIFEST, claims.FORMULA, claims.FORWARD, claims.BACKWARD

_BLIND_FAMILIES = ("matching", "random")
"""Each other family has just one answer, or one that shows in the number of labels or in the size of an export."""


@dataclass(frozen=True)
class Settings:
    """What all instances of a folder have in common. With a ``secret``, the suite is blind."""

    style: str = "compact"
    margin: float = MARGIN
    stripped: bool = False
    model: str | None = None
    secret: str | None = None

    def __post_init__(self) -> None:
        if self.secret == "":
            raise InputError("the secret of --blind must not be empty")
        if self.secret and not self.stripped:
            raise InputError("--blind needs --strip, since a whole instance holds its formula")

    @property
    def certificate_files(self) -> tuple[str, ...]:
        return (*_CERTIFIED, claims.UNSHUFFLED) if self.stripped else _CERTIFIED

    def stored(self) -> dict[str, Any]:
        """Of the secret, only enough to recognise it."""
        stored: dict[str, Any] = {"style": self.style, "margin": self.margin, "stripped": self.stripped}
        if self.model:
            stored["model"] = self.model
        if self.secret:
            stored["blind"] = keyed_hash(self.secret, "settings")
        return stored


def _make(style: str, margin: float, max_labels: int, recipe: Recipe) -> tuple[Instance, Entry]:
    """Runs on a worker, which need not see the folder."""
    generated = member(recipe.family, recipe.size, recipe.seed, recipe.asked)
    formula = generated.formula
    if recipe.family in PLANAR_FAMILIES:
        reduction = reduce(formula, style=style, margin=margin, max_labels=max_labels)
    else:
        reduction = map_of(generated, margin, max_labels)
    answer = known_answer(recipe.family, recipe.asked)
    entry = {
        "name": recipe.name,
        "family": recipe.family,
        "size": recipe.size,
        "seed": recipe.seed,
        "variables": formula.variables,
        "clauses": len(formula.clauses),
        "labels": len(reduction.instance),
        "threshold": reduction.threshold,
        "gap": reduction.gap,
        "satisfiable": satisfy(formula, Deadline())[0] if answer is None else answer,
        "known_by": "CaDiCaL on the formula" if answer is None else FAMILIES[recipe.family].reason,
        "maxtotal": VERSION,
    }
    return reduction.instance, entry


@dataclass(frozen=True)
class _Files:
    """The files of one instance. Their names are paths within the folder ``root``."""

    root: Path
    recipe: Recipe
    settings: Settings
    formats: Sequence[str]
    certified: bool

    def _public(self, suffix: str) -> str:
        name = f"{self.recipe.name}.{suffix}.gz"
        return f"{PUBLIC}/{name}" if self.settings.secret else name

    @property
    def _names(self) -> dict[str, str]:
        """By their keys in the entry."""
        names = {"instance": self._public("json"), "formula": f"{self.recipe.name}.cnf"}
        if self.certified:
            names["certificate"] = f"{self.recipe.name}.certificate"
        return names | {kind: self._public(_SUFFIXES.get(kind, kind)) for kind in self.formats}

    def _path(self, key: str) -> Path:
        return self.root / self._names[key]

    def _checksums(self) -> dict[str, str | None]:
        paths = {}
        if self.certified:
            parts = self.settings.certificate_files
            paths = {f"{part}_sha256": self._path("certificate") / part for part in parts}
        paths["sha256"] = self._path("instance")
        paths.update({f"{key}_sha256": self._path(key) for key in ("formula", *self.formats)})
        return {key: checksum(path) for key, path in paths.items()}

    def match(self, entry: Entry | None) -> bool:
        return entry is not None and all(found == entry.get(key, "") for key, found in self._checksums().items())

    def _export(self, kind: str, instance: Instance, entry: Entry) -> None:
        if self.settings.stripped:
            instance = stripped_for(kind, instance, self.recipe.seed)
        written = export(instance, self._path(kind), kind, minimize=kind in LINEAR, model=self.settings.model)
        if written.unit is not None:
            threshold = "threshold_weight" if kind == "metis" else "threshold_cost"
            for key in ("unit", threshold):
                entry[key] = {**entry.get(key, {}), kind: getattr(written, key)}

    def write(self, instance: Instance, entry: Entry) -> None:
        """Writes all, and notes them in the entry."""
        _, family, size, seed, asked = self.recipe
        write_instance(strip(instance, seed)[0] if self.settings.stripped else instance, self._path("instance"))
        formula = generate(family, size, seed, satisfiable=asked)
        write_dimacs(formula, self._path("formula"), provenance(family, size, seed, asked))
        if self.certified:
            write_certificate(instance, None, self._path("certificate"), stripped=self.settings.stripped)
        entry.update(self._names)
        for kind in self.formats:
            self._export(kind, instance, entry)
        entry.update(self._checksums())


def _description(families: set[str]) -> Iterator[str]:
    yield (
        f"# MaxTotal instances\n\nWritten by maxtotal {VERSION}. Each is a map whose labels are to be kept visible for "
        "as long as possible while it turns (Gemsa, Nöllenburg and Rutter, arXiv:1104.5634), and encodes a formula. "
        f"{MANIFEST} gives each one's files, answer, threshold and gap. The optimum is the threshold if the formula "
        "is satisfiable, and at least the gap less if not. LP and MPS files minimise the negated total. The first line "
        "of a weighted file says how to get the total from the cost. Its least cost is at most the manifest's "
        "threshold_cost just if the formula is satisfiable.\n"
    )
    yield from (f"\n## {name}\n\n{family.description}\n" for name, family in FAMILIES.items() if name in families)


def _warn_of_evident_answers(wanted: Sequence[Recipe]) -> None:
    if evident := sorted({recipe.family for recipe in wanted}.difference(_BLIND_FAMILIES)):
        warnings.warn(f"the files of {', '.join(evident)} tell their answers; for a jury, use matching", stacklevel=3)


def write_suite(
    folder: PathLike,
    settings: Settings,
    wanted: Sequence[Recipe],
    *,
    formats: Sequence[str] = (),
    certificate: bool = False,
    max_labels: int = MAX_LABELS,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> tuple[Manifest, int]:
    """Write what the folder lacks. Returns the manifest, and how many of its entries are new.

    The manifest is replaced after each instance, so a run that is killed loses only the instances in progress.
    """
    for kind in formats:
        require_options(kind, settings.model)
    if settings.secret:
        _warn_of_evident_answers(wanted)
    root = Path(folder)
    manifest = Manifest.resumed(root, settings.stored())
    files = partial(_Files, root, settings=settings, formats=formats, certified=certificate)
    missing = [recipe for recipe in wanted if not files(recipe).match(manifest.entries.get(recipe.name))]
    work = partial(_make, settings.style, settings.margin, max_labels)
    for done, (recipe, (instance, facts)) in enumerate(run_jobs(work, missing, jobs, scheduler), 1):
        entry = manifest.entries.get(recipe.name, {}) | facts  # it keeps the exports of earlier runs
        files(recipe).write(instance, entry)
        manifest.entries[recipe.name] = entry
        manifest.save()
        report(f"{done} of {len(missing)} instances written")
    write_file(root / DESCRIPTION, _description({entry["family"] for entry in manifest.entries.values()}))
    return manifest, len(missing)
