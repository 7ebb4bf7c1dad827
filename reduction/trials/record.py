"""A trial's folder. It is brought up to date after each run, so that a kill loses only the runs in progress."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import orjson

from maxtotal.reduction.trials.judging import VERDICTS, Verdict
from maxtotal.reduction.trials.runs import GIGABYTE, Entrant, Outcome, Run
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import FORMAT_VERSION, declared, parse_json
from maxtotal.solver.files.spreadsheets import guarded, table_text
from maxtotal.solver.files.streams import naming, read_bytes
from maxtotal.solver.files.whole_files import write_file

RESULTS = "results.json"
TABLE = "results.csv"

_COLUMNS = (
    "solver", "instance", "verdict", "seconds", "processor_seconds", "gigabytes", "total", "confirmed", "reason", "log",
)  # fmt: skip

_PLAIN_NAME = re.compile(r"[a-z0-9][a-z0-9._+-]{0,99}")
"""Safe on every file system, also on one that takes no notice of letter case."""


@dataclass(frozen=True)
class TrialResult:
    """``sha256`` is the instance's, and ``log`` a path within the trial's folder."""

    solver: str
    instance: str
    verdict: Verdict
    seconds: float
    processor_seconds: float
    gigabytes: float
    total: float | None
    confirmed: bool
    reason: str
    log: str | None
    allowance: float
    sha256: str


def _file_name(name: str) -> str:
    """The name itself if it is plain. Else its plain letters, and a hash that keeps it apart from others."""
    if _PLAIN_NAME.fullmatch(name):
        return name
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()
    return f"{re.sub(r'[^A-Za-z0-9-]', '_', name)[:60]}_{digest[:8]}"


def _refuted(result: TrialResult, best: TrialResult | None) -> TrialResult:
    """A claim of optimality that nothing could confirm falls when any solver finds a better solution."""
    if result.verdict != "right" or result.total is None or best is None or best.total is None:
        return result
    if best.total <= result.total + result.allowance:
        return result
    reason = f"it calls {result.total:.6f} optimal, but {best.solver} finds {best.total:.6f}"
    return replace(result, verdict="wrong", reason=reason)


def _is_entrant(entrant: Entrant) -> bool:
    return isinstance(entrant.name, str) and isinstance(entrant.time_limit, int | float) and entrant.time_limit > 0


class Record:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.entrants: dict[str, Entrant] = {}
        self._results: dict[tuple[str, str], TrialResult] = {}
        if (folder / RESULTS).exists():
            self._load(folder / RESULTS)

    def _load(self, path: Path) -> None:
        data = read_bytes(path)
        with naming(path):
            document = declared(parse_json(data), "trial")
            try:
                self.entrants = {stored["name"]: Entrant(**stored) for stored in document["solvers"]}
                results = [TrialResult(**stored) for stored in document["results"]]
                self._results = {(result.solver, result.instance): result for result in results}
                is_sound = all(map(self._is_sound, results)) and all(map(_is_entrant, self.entrants.values()))
            except (KeyError, TypeError):
                is_sound = False
            if not is_sound:
                raise InputError("its lists of solvers and results are malformed")

    def _is_sound(self, result: TrialResult) -> bool:
        numbers = (
            result.seconds,
            result.processor_seconds,
            result.allowance,
            0 if result.total is None else result.total,
        )
        has_numbers = all(isinstance(number, int | float) for number in numbers)
        has_names = result.solver in self.entrants and isinstance(result.instance, str)
        return has_numbers and has_names and result.verdict in VERDICTS

    def enter(self, entrant: Entrant) -> None:
        """Results under other conditions are never mixed, nor replaced."""
        before = asdict(self.entrants.setdefault(entrant.name, entrant))
        for condition, value in asdict(entrant).items():
            if before[condition] != value:
                raise InputError(
                    f"{self.folder} has results of {entrant.name} with the {condition.replace('_', ' ')} "
                    f"{before[condition]!r}; give the solver another name, or use another folder"
                )

    def require_same_instance(self, name: str, sha256: str) -> None:
        for solver in self.entrants:
            if (solver, name) in self._results and self._results[solver, name].sha256 != sha256:
                raise InputError(f"{self.folder} has results for another instance called {name}; use another folder")

    def has(self, solver: str, instance: str) -> bool:
        return (solver, instance) in self._results

    def add(self, run: Run, outcome: Outcome) -> None:
        solver = run.entrant.name
        instance = run.entry["name"]
        log = None
        if outcome.log:
            log = f"logs/{_file_name(solver)}/{_file_name(instance)}.log"
            write_file(self.folder / log, outcome.log)
        self._results[solver, instance] = TrialResult(
            solver=solver,
            instance=instance,
            seconds=round(outcome.ending.seconds, 3),
            processor_seconds=round(outcome.ending.processor_seconds, 3),
            gigabytes=round(outcome.ending.memory / GIGABYTE, 3),
            log=log,
            allowance=outcome.allowance,
            sha256=run.entry["sha256"],
            **outcome.judgement._asdict(),
        )
        self.save()

    @property
    def results(self) -> list[TrialResult]:
        """Those of earlier trials in this folder too, by solver and instance."""
        with_totals = (result for result in self._results.values() if result.total is not None)
        best = {result.instance: result for result in sorted(with_totals, key=lambda result: result.total or 0)}
        return [_refuted(result, best.get(result.instance)) for _, result in sorted(self._results.items())]

    def counts(self) -> dict[str, Counter[Verdict]]:
        counts: dict[str, Counter[Verdict]] = {name: Counter() for name in self.entrants}
        for result in self.results:
            counts[result.solver][result.verdict] += 1
        return counts

    def save(self) -> None:
        results = self.results
        document = {
            "format": "maxtotal-trial",
            "version": FORMAT_VERSION,
            "solvers": list(self.entrants.values()),
            "results": results,
        }
        write_file(
            self.folder / RESULTS, orjson.dumps(document, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)
        )
        cells = ([getattr(result, column) for column in _COLUMNS] for result in results)
        rows = ([guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in cells)
        write_file(self.folder / TABLE, table_text(_COLUMNS, rows, None, ","))
