"""One solver on one instance. This runs on a worker, which need not see the suite's folder or the trial's."""

from __future__ import annotations

import io
import math
import re
import shlex
import shutil
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from maxtotal.reduction.formulas.dimacs import read_dimacs, write_dimacs
from maxtotal.reduction.trials.judging import Answer, Judgement, MapJudge, judge_formula
from maxtotal.reduction.trials.supervisor import MAX_OUTPUT, Ending, Task, supervised
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import FORMATS as MAP_FORMATS
from maxtotal.solver.files.exports import LINEAR, MODEL_FORMATS, export
from maxtotal.solver.files.maps import read_instance
from maxtotal.solver.model import Instance, tolerance

FORMULA = "cnf"
FORMATS = (*MAP_FORMATS, FORMULA)

GIGABYTE = 10**9

_SUFFIXES = {"wcnf22": "wcnf", "metis": "graph"}
"""Several solvers go by a file's ending."""

_PLACEHOLDER = re.compile(r"\{(solution)?\}")


@dataclass(frozen=True)
class Entrant:
    """A solver, and all the conditions that its results depend on.

    ``time_limit`` is in seconds on the clock, ``memory_limit`` in gigabytes, and ``processor_limit`` in seconds of all
    its threads together.
    """

    name: str
    command: str
    format: str
    model: str | None
    time_limit: float
    memory_limit: float
    processor_limit: float | None = None

    def arguments(self, problem: Path, solution: Path) -> list[str]:
        """The command is split before the files are put in, so that a name stays one argument whatever it holds."""
        words = shlex.split(self.command)
        if not any("{}" in word for word in words):
            words.append("{}")
        return [_PLACEHOLDER.sub(lambda match: str(solution if match[1] else problem), word) for word in words]

    def require_program(self) -> None:
        try:
            words = shlex.split(self.command)
        except ValueError as error:
            raise InputError(f"the command of {self.name} cannot be split into words: {error}") from None
        if not words or not shutil.which(words[0]):
            raise InputError(f"the command of {self.name} begins with no program that can be run: {self.command!r}")


class Run(NamedTuple):
    """``entry`` is the instance's in the suite's manifest, and ``data`` its file or its formula's, as stored."""

    entrant: Entrant
    entry: dict[str, Any]
    data: bytes


class Outcome(NamedTuple):
    """``allowance`` is the radians by which another solver's total has to be greater to refute this one's claim."""

    judgement: Judgement
    ending: Ending
    allowance: float
    log: str


class _Posed(NamedTuple):
    judge: Callable[[Answer], Judgement]
    allowance: float = 0.0


def _pose_formula(run: Run, path: Path) -> _Posed:
    formula = read_dimacs(io.BytesIO(run.data))
    write_dimacs(formula, path)  # without the header, which tells the answer
    return _Posed(partial(judge_formula, formula=formula, satisfiable=run.entry["satisfiable"]))


def _pose_map(run: Run, path: Path) -> _Posed:
    """The solver gets the labels alone. A model does not show the threshold, but needs it for its unit."""
    entrant, entry, data = run
    instance = Instance(read_instance(io.BytesIO(data)).labels)
    posed = instance
    if entrant.format in MODEL_FORMATS:
        posed = replace(instance, threshold=entry["threshold"], gap=entry["gap"])
    with warnings.catch_warnings(action="ignore"):
        written = export(posed, path, entrant.format, minimize=entrant.format in LINEAR, model=entrant.model)
    # A solver in floating point may stop within a gap of its own, as long as that still tells the answer.
    allowance = entry["gap"] / 2 if written.unit is None else written.rounding + tolerance(len(instance))
    judge = MapJudge(
        instance,
        satisfiable=entry["satisfiable"],
        threshold=entry["threshold"],
        gap=entry["gap"],
        allowance=allowance,
        unit=written.unit,
        model=written.model,
        time_limit=min(entrant.time_limit, entrant.processor_limit or math.inf),
        threshold_cost=written.threshold_cost,
    )
    return _Posed(judge.judge, allowance)


def _text(path: Path) -> str:
    if not path.is_file():
        return ""
    with open(path, "rb") as file:
        return file.read(MAX_OUTPUT).decode(errors="replace")


def _log(arguments: list[str], answer: Answer, errors: str) -> str:
    parts = {
        "command": shlex.join(arguments),
        "standard output": answer.output,
        "standard error": errors,
        "solution file": answer.solution,
    }
    return "".join(f"==== {title}\n{text}\n" for title, text in parts.items() if text)


def perform(run: Run) -> Outcome:
    """Only the solver is timed. The log is kept unless the solver was proven right, or just reached a limit."""
    entrant = run.entrant
    with tempfile.TemporaryDirectory(prefix="maxtotal-trial-") as folder:
        problem = Path(folder, f"instance.{_SUFFIXES.get(entrant.format, entrant.format)}")
        solution, output, errors = (Path(folder, name) for name in ("solution.sol", "output", "errors"))
        posed = _pose_formula(run, problem) if entrant.format == FORMULA else _pose_map(run, problem)
        arguments = entrant.arguments(problem, solution)
        memory = round(entrant.memory_limit * GIGABYTE)
        task = Task(arguments, str(output), str(errors), entrant.time_limit, memory, entrant.processor_limit)
        ending = supervised(task)
        answer = Answer(_text(output), _text(solution), ending)
        judgement = posed.judge(answer)
        is_settled = judgement.confirmed or (judgement.verdict == "open" and ending.exceeded is not None)
        return Outcome(judgement, ending, posed.allowance, "" if is_settled else _log(arguments, answer, _text(errors)))
