"""Verify thousands of formulas, and shrink any on which the two sides disagree."""

from __future__ import annotations

import operator
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations, permutations, product
from pathlib import Path
from typing import NamedTuple

from maxtotal.reduction import VERSION
from maxtotal.reduction.construction.reduce import reduce
from maxtotal.reduction.formulas.chance import signed
from maxtotal.reduction.formulas.dimacs import write_dimacs
from maxtotal.reduction.formulas.families import random_planar
from maxtotal.reduction.formulas.formula import Clause, Formula
from maxtotal.reduction.formulas.lattices import exactly_one
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.styles.bent.blocks import BENT
from maxtotal.reduction.verification.verify import compare, require_objective
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import ConstructionError
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report

_SECONDS = 60
"""The time for one formula. These take well under a second, so that to run out of it is a finding too."""

_BATCH = 20


@cache
def small_formulas() -> list[Formula]:
    """Every set of up to four clauses on up to three variables, up to renaming and negating variables."""
    clauses = [tuple(s * v for v, s in enumerate(signs, 1) if s) for signs in product((0, 1, -1), repeat=3)]
    number = {frozenset(clause): index for index, clause in enumerate(clauses)}
    symmetries = []
    for order, signs in product(permutations((1, 2, 3)), product((1, -1), repeat=3)):
        image = {s * v: s * sign * w for v, w, sign in zip((1, 2, 3), order, signs, strict=True) for s in (1, -1)}
        symmetries.append([number[frozenset(map(image.__getitem__, clause))] for clause in clauses])
    return [
        Formula(clauses[index] for index in chosen)
        for size in range(5)
        for chosen in combinations(range(len(clauses)), size)
        if all(chosen <= tuple(sorted(symmetry[index] for index in chosen)) for symmetry in symmetries)
    ]


def random_formula(seed: int, index: int, max_variables: int) -> Formula:
    """A planar formula, unsatisfiable for odd ``index``. It may be disconnected and have units and repeats."""
    chance = random.Random(f"{seed}:{index}")
    while True:
        size, keep = chance.randint(3, max_variables), chance.uniform(0.5, 1)
        clauses = [clause for clause in random_planar(size, chance, chance.uniform(0, 2)) if chance.random() < keep]
        clauses = [clause[: chance.randint(1, 2)] if chance.random() < 0.05 else clause for clause in clauses]
        clauses = [(*c, chance.choice((1, -1)) * c[0]) if chance.random() < 0.03 else c for c in clauses]
        formula = Formula(clauses, size)
        if satisfy(formula, Deadline())[0] == (index % 2 == 0):
            return formula


def mixed_formula(seed: int, index: int, max_variables: int) -> Formula:
    """Clauses, XORs and counting constraints on any variables, so often not planar. Unsatisfiable for odd ``index``."""
    chance = random.Random(f"mixed {seed}:{index}")
    while True:
        size = chance.randint(3, max_variables)
        clauses: list[Clause] = []
        for _ in range(chance.randint(2, size + 1)):
            scope = signed(
                chance.sample(range(1, size + 1), min(size, chance.choice((1, 2, 2, 3, 3, 3, 4, 5)))), chance
            )
            kind = chance.random()
            if kind < 0.3 and len(scope) < 5:
                flips = (signs for signs in product((1, -1), repeat=len(scope)) if signs.count(-1) % 2 == 0)
                clauses += (tuple(map(operator.mul, signs, scope)) for signs in flips)
            else:
                clauses += exactly_one(*scope)[kind < 0.4 :] if kind < 0.55 else [scope]
        formula = Formula(clauses, size)
        if satisfy(formula, Deadline())[0] == (index % 2 == 0):
            return formula


class Trial(NamedTuple):
    satisfiable: bool | None
    complaints: tuple[str, ...]


def trial(formula: Formula, style: str | None, objective: str, margin: float = MARGIN) -> Trial:
    try:
        result = compare(formula, reduce(formula, style=style, margin=margin), objective, Deadline(_SECONDS))
    except ConstructionError as error:
        return Trial(satisfy(formula, Deadline())[0], (f"construction: {error}",))
    complaints = tuple(f"{failure.kind}: {failure.message}" for failure in result.failures)
    return Trial(result.satisfiable, complaints or (() if result.agree else (f"undecided after {_SECONDS} s",)))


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
    """How many formulas were tried, and the DIMACS files of the shrunken ones that failed."""

    formulas: int
    exhaustive: int
    unsatisfiable: int
    disagreements: tuple[str, ...]


@dataclass(frozen=True)
class _Settings:
    seed: int
    max_variables: int
    style: str | None
    objective: str
    exhaustive: int


def _run_batch(settings: _Settings, indices: range) -> list[tuple[int, Trial, Formula]]:
    attempt = partial(trial, style=settings.style, objective=settings.objective)
    results = []
    for index in indices:
        small = index < settings.exhaustive
        draw = mixed_formula if settings.style == BENT and index % 4 > 1 else random_formula
        formula = small_formulas()[index] if small else draw(settings.seed, index, settings.max_variables)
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
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Campaign:
    """Verify ``count`` formulas: `small_formulas` if ``exhaustive``, then random ones, half of them unsatisfiable."""
    require_objective(objective, style)
    settings = _Settings(seed, max_variables, style, objective, len(small_formulas()) if exhaustive else 0)
    count = max(count, settings.exhaustive)
    batches = [range(first, min(first + _BATCH, count)) for first in range(0, count, _BATCH)]
    done, unsatisfiable, kept = 0, 0, []
    for _, results in run_jobs(partial(_run_batch, settings), batches, jobs, scheduler):
        for index, result, formula in results:
            done, unsatisfiable = done + 1, unsatisfiable + (result.satisfiable is False)
            if result.complaints:
                kept.append(str(Path(folder, f"seed{seed}-{index}-{style or 'default'}-{objective}.cnf")))
                write_dimacs(
                    formula, kept[-1], [f"maxtotal {VERSION}: shrunk from formula {index}", *result.complaints]
                )
        report(f"{done:,} of {count:,} formulas, {len(kept)} disagreements")
    return Campaign(done, settings.exhaustive, unsatisfiable, tuple(sorted(kept)))
