"""Verify thousands of formulas, and shrink any on which the two sides disagree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from maxtotal.reduction import VERSION
from maxtotal.reduction.certificates.checking import check_certificate
from maxtotal.reduction.certificates.writing import certify
from maxtotal.reduction.construction.reduce import reduce
from maxtotal.reduction.formulas.dimacs import write_dimacs
from maxtotal.reduction.formulas.formula import Clause, Formula
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.styles.table import construction_of
from maxtotal.reduction.verification.trial_formulas import random_formula, small_formulas
from maxtotal.reduction.verification.verify import Verification, compare, require_objective
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import ConstructionError, InputError, MaxTotalError
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.model import tolerance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal_checker.claims import BELOW, EQUAL

_SECONDS = 60
"""The time for one formula. These take well under a second, so that to run out of it is a finding too."""

_BATCH = 20
"""Formulas in one job: enough that handing a job to a worker costs next to nothing."""


class Trial(NamedTuple):
    """``certified`` says that a certificate of the verdict was written and confirmed."""

    satisfiable: bool | None
    complaints: tuple[str, ...]
    certified: bool = False


def _certificate_fault(formula: Formula, result: Verification) -> str | None:
    """Write the verdict's certificate and recheck it. It must hold, and say what the two solvers said."""
    instance, solution = result.reduction.instance, result.solution
    with TemporaryDirectory() as folder:
        try:
            certify(instance, solution.labeling, folder, Deadline(_SECONDS))
        except MaxTotalError as error:
            return str(error)
        checked = check_certificate(instance, folder, formula=formula)
    if checked.lower is None or checked.upper is None:
        return f"rejected: {checked.reason}"
    if checked.claim != (EQUAL if result.satisfiable else BELOW):
        return f"it claims {checked.claim!r}, against the SAT solver"
    close = tolerance(len(instance))
    if checked.lower > solution.upper + close or checked.upper < solution.value - close:
        return f"it puts the optimum between {checked.lower:.6f} and {checked.upper:.6f}, against the labeling solver"
    return None


def trial(
    formula: Formula, style: str | None, objective: str, margin: float = MARGIN, certificate: bool = False
) -> Trial:
    """Verify one formula, and say all that went wrong."""
    try:
        result = compare(formula, reduce(formula, style=style, margin=margin), objective, Deadline(_SECONDS))
    except ConstructionError as error:
        return Trial(satisfy(formula, Deadline())[0], (f"construction: {error}",))
    if result.failures:
        return Trial(result.satisfiable, tuple(f"{failure.kind}: {failure.message}" for failure in result.failures))
    if not result.agree:
        return Trial(result.satisfiable, (f"undecided after {_SECONDS} s",))
    if certificate and (fault := _certificate_fault(formula, result)):
        return Trial(result.satisfiable, (f"certificate: {fault}",))
    return Trial(result.satisfiable, (), certified=certificate)


def _smaller(clauses: tuple[Clause, ...]) -> Iterator[tuple[Clause, ...]]:
    for index in range(len(clauses)):
        yield clauses[:index] + clauses[index + 1 :]
    for index, clause in enumerate(clauses):
        for place in range(len(clause)):
            yield (*clauses[:index], clause[:place] + clause[place + 1 :], *clauses[index + 1 :])


def shrink(formula: Formula, fails: Callable[[Formula], bool]) -> Formula:
    """A formula that still fails, but no longer does when any clause or literal is taken out."""
    while smaller := next((found for found in map(Formula, _smaller(formula.clauses)) if fails(found)), None):
        formula = smaller
    return formula


@dataclass(frozen=True)
class Campaign:
    """How many formulas were tried and certified, and the DIMACS files of the shrunken ones that failed."""

    formulas: int
    exhaustive: int
    unsatisfiable: int
    disagreements: tuple[str, ...]
    certified: int


@dataclass(frozen=True)
class _Settings:
    seed: int
    max_variables: int
    style: str | None
    objective: str
    exhaustive: int
    certificate: bool

    def formula(self, index: int) -> Formula:
        if index < self.exhaustive:
            return small_formulas()[index]
        return random_formula(construction_of(self.style).suits, self.seed, index, self.max_variables)


def _run_batch(settings: _Settings, indices: range) -> list[tuple[int, Trial, Formula]]:
    attempt = partial(trial, style=settings.style, objective=settings.objective, certificate=settings.certificate)
    results = []
    for index in indices:
        formula = settings.formula(index)
        result = attempt(formula)
        if result.complaints:
            formula = shrink(formula, lambda smaller: bool(attempt(smaller).complaints))
            result = result._replace(complaints=attempt(formula).complaints or result.complaints)
        results.append((index, result, formula))
    return results


def campaign(
    count: int,
    folder: PathLike,
    *,
    seed: int = 0,
    max_variables: int = 8,
    exhaustive: bool = False,
    style: str | None = None,
    objective: str = "total",
    certificate: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Campaign:
    """Verify ``count`` formulas: `small_formulas` if ``exhaustive``, then random ones, half of them unsatisfiable.

    With ``certificate``, each verdict also gets a certificate, which is rechecked and then thrown away.
    """
    require_objective(objective, style)
    if certificate and objective != "total":
        raise InputError("--certificate is for the objective total")
    small = len(small_formulas()) if exhaustive else 0
    settings = _Settings(seed, max_variables, style, objective, small, certificate)
    count = max(count, small)
    batches = [range(first, min(first + _BATCH, count)) for first in range(0, count, _BATCH)]
    trials: list[Trial] = []
    kept = []
    for _, results in run_jobs(partial(_run_batch, settings), batches, jobs, scheduler):
        for index, result, formula in results:
            trials.append(result)
            if result.complaints:
                path = Path(folder, f"seed{seed}-{index}-{style or 'default'}-{objective}.cnf")
                write_dimacs(formula, path, [f"maxtotal {VERSION}: shrunk from formula {index}", *result.complaints])
                kept.append(str(path))
        report(f"{len(trials):,} of {count:,} formulas, {len(kept)} disagreements")
    unsatisfiable = sum(result.satisfiable is False for result in trials)
    certified = sum(result.certified for result in trials)
    return Campaign(len(trials), small, unsatisfiable, tuple(sorted(kept)), certified)
