"""From what a solver wrote to a verdict.

    right   it ended in time with a valid solution that it calls optimal, and nothing that we know refutes that
    wrong   a solution is invalid or has another cost than stated, or a claim is false
    open    it reached a limit, or gave up
    failed  it crashed, or its answer is missing

A satisfiable instance has the optimum K, so a claim about it is confirmed or refuted at once. Of an unsatisfiable one
we know only a bound. If the solution is below that, `solve` looks for a better one.
"""

from __future__ import annotations

import io
import re
import signal
import warnings
from dataclasses import dataclass
from typing import Literal, NamedTuple

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.trials.claims import claim_in, gave_up, last_cost
from maxtotal.reduction.trials.supervisor import Ending
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.model_lines import parse_assignment
from maxtotal.solver.files.solutions import read_solution
from maxtotal.solver.files.value_rows import independent_set, parse_rows
from maxtotal.solver.geometry.validity import check
from maxtotal.solver.model import Instance, tolerance

Verdict = Literal["right", "wrong", "open", "failed"]
VERDICTS: tuple[Verdict, ...] = ("right", "wrong", "open", "failed")

_USUAL_EXITS = (0, 10, 20, 30)
"""SAT, MaxSAT and pseudo-Boolean solvers tell their answer by the last three."""

_REFERENCE_SECONDS = 60
"""For `solve` to beat a solution that is called optimal. It has no more than the solver had."""

_HAS_SOLUTION = re.compile(
    r"""^\s*(?:v\s+\S|New solution: |\d+ solution\()|^[\s\d*]*[xr]\d+[\s*=]+[-\d]""", re.MULTILINE
)
"""Whether a log means to give a solution. If so, one that cannot be read is wrong."""

_V_LINE = re.compile(r"^v\s", re.MULTILINE)
_OTHER_LINE = re.compile(r"^(?![ \t]*[osv]\s).+", re.MULTILINE)

_ADVICE = re.compile(r"^the open file: |; are the map.*")
"""Parts of a reader's complaint that are for someone who has exported the map by hand."""


class Judgement(NamedTuple):
    """``total`` is that of a valid solution. ``confirmed`` says that a right claim is proven, not just unrefuted."""

    verdict: Verdict
    reason: str
    total: float | None = None
    confirmed: bool = False


class Answer(NamedTuple):
    """What the solver printed, what it wrote to its solution file, and how it ended."""

    output: str
    solution: str
    ending: Ending

    @property
    def text(self) -> str:
        return f"{self.output}\n{self.solution}"


def _solution_text(answer: Answer) -> str:
    """The solution, with the cost that was printed last put where the reader holds the solution to it.

    Beside ``v`` lines, the rest of a log is blanked, lest ``[info]`` be taken for JSON.
    """
    text = answer.solution.strip() or answer.output
    printed = last_cost(answer.output)
    if _V_LINE.search(text):
        text = _OTHER_LINE.sub("", text)
        lacks_cost = printed is not None and last_cost(text) is None
        return f"{text}\no {printed}" if lacks_cost else text
    rows = parse_rows(text)
    if printed is None or not rows or independent_set(rows):
        return text
    return f"{text}\nNew solution: {printed} \n{' '.join(map(str, rows[-1].values))}"


def _unfinished(ending: Ending) -> Judgement | None:
    if ending.code is None:
        return Judgement("failed", "it could not be started")
    if ending.exceeded:
        return Judgement(
            "failed" if ending.exceeded == "output" else "open", f"it reached the limit of {ending.exceeded}"
        )
    if ending.code < 0:
        return Judgement("failed", f"it was ended by signal {-ending.code} ({signal.strsignal(-ending.code)})")
    if ending.code not in _USUAL_EXITS:
        return Judgement("failed", f"it ended with exit code {ending.code}")
    return None


def judge_formula(answer: Answer, formula: Formula, satisfiable: bool) -> Judgement:
    """For a SAT solver, which was given the formula in place of the map."""
    if unfinished := _unfinished(answer.ending):
        return unfinished
    claim = claim_in(answer.text)
    if claim is None:
        return Judgement("open", "it gave no answer")
    if claim == "infeasible":
        if satisfiable:
            return Judgement("wrong", "it calls a satisfiable formula unsatisfiable")
        return Judgement("right", "the formula is unsatisfiable", confirmed=True)
    if not satisfiable:
        return Judgement("wrong", "it calls an unsatisfiable formula satisfiable")
    try:
        true = set(parse_assignment(answer.solution or answer.output, formula.variables))
    except InputError as error:
        return Judgement("failed", str(error))
    if min(true, default=1) > 0:  # it lists only the true variables
        true |= {-variable for variable in range(1, formula.variables + 1) if variable not in true}
    for number, clause in enumerate(formula.clauses, 1):
        if true.isdisjoint(clause):
            return Judgement("wrong", f"its model does not satisfy clause {number}")
    return Judgement("right", "its model satisfies the formula", confirmed=True)


@dataclass(frozen=True)
class MapJudge:
    """A solution that is optimal in the exported model may lack ``allowance`` radians of the map's optimum."""

    instance: Instance
    satisfiable: bool
    threshold: float
    gap: float
    allowance: float
    unit: float | None
    model: str | None
    time_limit: float
    threshold_cost: int | None = None

    @property
    def _bound(self) -> float:
        return self.threshold if self.satisfiable else self.threshold - self.gap

    def _tells_other_answer(self, cost: int | None) -> bool:
        """The allowance for rounding can be wide enough to let such a cost through."""
        if cost is None or self.threshold_cost is None:
            return False
        return (cost <= self.threshold_cost) != self.satisfiable

    def _of_optimality(self, total: float) -> Judgement:
        from maxtotal.solver.solve import solve  # most claims do without it, and it takes a second to load

        if total >= self._bound - self.allowance:
            return Judgement("right", "its total is the optimum", total, confirmed=True)
        if self.satisfiable:
            return Judgement("wrong", f"it calls {total:.6f} optimal, but the optimum is {self.threshold:.6f}", total)
        reference = solve(self.instance, time_limit=min(self.time_limit, _REFERENCE_SECONDS))
        if total < reference.value - self.allowance:
            return Judgement("wrong", f"it calls {total:.6f} optimal, but `solve` finds {reference.value:.6f}", total)
        if total >= reference.upper - self.allowance:
            return Judgement("right", "its total is the optimum", total, confirmed=True)
        return Judgement("right", "it agrees with the known answer, and `solve` found nothing better", total)

    def _of_solution(self, text: str) -> Judgement:
        """Open if the solution is valid. Raises `InputError` if it cannot be read, or contradicts itself."""
        with warnings.catch_warnings(action="ignore"):
            labeling = read_solution(io.StringIO(text), self.instance, unit=self.unit, model=self.model)
        checked = check(self.instance, labeling)
        if not checked.valid:
            first, second = checked.violations[0].labels
            return Judgement("wrong", f"its solution is invalid at the labels {first} and {second}")
        if checked.total > self._bound + tolerance(len(self.instance)):
            reason = f"its valid total {checked.total:.6f} is above the manifest's bound; please report that as a bug"
            return Judgement("wrong", reason, checked.total)
        return Judgement("open", "it does not call its solution optimal", checked.total)

    def _of_any_solution(self, answer: Answer) -> Judgement | None:
        if not answer.solution.strip() and not _HAS_SOLUTION.search(answer.output):
            return None
        try:
            return self._of_solution(_solution_text(answer))
        except InputError as error:
            if _unfinished(answer.ending) or gave_up(answer.text):  # what it wrote need not be a solution
                return None
            return Judgement("wrong", _ADVICE.sub("", str(error)))

    def judge(self, answer: Answer) -> Judgement:
        claim = claim_in(answer.text)
        if claim == "infeasible":
            return Judgement("wrong", "it says that there is no solution, but every map has one")
        found = self._of_any_solution(answer)
        if found and found.verdict == "wrong":
            return found
        if unfinished := _unfinished(answer.ending):
            return unfinished._replace(total=found.total if found else None)
        if claim != "optimal":
            return found or Judgement("open", "it gave no answer")
        if found is None or found.total is None:
            return Judgement("failed", "it claims the optimum, but gives no solution")
        costs = {last_cost(answer.output), last_cost(answer.solution)} - {None}
        if len(costs) > 1:
            return Judgement("wrong", "it prints another cost than its solution file states", found.total)
        judgement = self._of_optimality(found.total)
        cost = last_cost(answer.text)
        if judgement.verdict == "right" and self._tells_other_answer(cost):
            reason = f"it calls the cost {cost} optimal, which is on the wrong side of {self.threshold_cost}"
            return Judgement("wrong", reason, found.total)
        return judgement
