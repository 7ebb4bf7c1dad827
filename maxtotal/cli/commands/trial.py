"""`maxtotal trial`."""

from __future__ import annotations

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from maxtotal.cli.options import JOBS, SCHEDULER
from maxtotal.cli.reporting import DONE, FAILED, Result, reporting
from maxtotal.drawing.cactus import cactus
from maxtotal.drawing.formats.svg import svg
from maxtotal.reduction.suites.manifest import Manifest
from maxtotal.reduction.trials.judging import VERDICTS
from maxtotal.reduction.trials.record import RESULTS, TABLE, Record
from maxtotal.reduction.trials.runs import FORMATS, Entrant
from maxtotal.reduction.trials.trial import run_trial
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import MODEL_FORMATS
from maxtotal.solver.files.range_model import MODELS
from maxtotal.solver.files.whole_files import write_file

PLOT = "cactus.svg"

_SHOWN_FAULTS = 10


def _commands(solvers: tuple[str, ...]) -> dict[str, str]:
    commands: dict[str, str] = {}
    for solver in solvers:
        name, _, command = solver.partition("=")
        if not name.strip() or not command.strip():
            raise InputError(f"--solver must be NAME=COMMAND, not {solver!r}")
        if not solver.replace("\t", " ").replace("\n", " ").isprintable():
            raise InputError(f"--solver must be printable text, not {solver!r}")
        if name in commands:
            raise InputError(f"two solvers are called {name}")
        commands[name] = command
    return commands


def _positive(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter(f"{value} is not a positive number")
    return value


def _plot(record: Record) -> str:
    results = record.results
    times: dict[str, list[float]] = {name: [] for name in record.entrants}
    for result in results:
        if result.verdict == "right":
            times[result.solver].append(result.seconds)
    longest = max(entrant.time_limit for entrant in record.entrants.values())
    return svg(cactus(times, len({result.instance for result in results}), longest))


def _lines(record: Record) -> list[tuple[str, str]]:
    lines = [
        (name, ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS))
        for name, counts in record.counts().items()
    ]
    for verdict in ("wrong", "failed"):
        faults = [result for result in record.results if result.verdict == verdict]
        lines += [(verdict, f"{one.solver} on {one.instance}: {one.reason}") for one in faults[:_SHOWN_FAULTS]]
    return [*lines, ("files", f"{record.folder}: {RESULTS} {TABLE} {PLOT}")]


@click.command()
@click.argument("suite")
@click.option(
    "--solver",
    "solvers",
    multiple=True,
    required=True,
    metavar="NAME=COMMAND",
    help="{} is the instance's file, and {solution} one that the solver may write. May be repeated.",
)
@click.option("--format", "kind", type=click.Choice(FORMATS), required=True, help="What the solvers read.")
@click.option("--model", type=click.Choice(MODELS), help="As for `export`.  [default: the suite's]")
@click.option("--time-limit", type=float, callback=_positive, required=True, metavar="SECONDS", help="For each run.")
@click.option(
    "--processor-limit",
    type=float,
    callback=_positive,
    metavar="SECONDS",
    help="Also limit each run's processor time, which other work on the machine does not use up.",
)
@click.option(
    "--memory-limit", type=float, callback=_positive, default=8.0, show_default=True, metavar="GB", help="For each run."
)
@click.option("--only", "patterns", multiple=True, metavar="PATTERN", help="Such as 'xor-*'. May be repeated.")
@click.option("-o", "--output", "folder", required=True, metavar="DIR")
@JOBS
@SCHEDULER
@reporting
def trial(
    suite: str,
    solvers: tuple[str, ...],
    kind: str,
    model: str | None,
    time_limit: float,
    processor_limit: float | None,
    memory_limit: float,
    folder: str,
    **options: Any,
) -> Result:
    """Run solvers on a suite, and check their answers. Run it again to resume, or to add solvers."""
    manifest = Manifest.read(suite)
    if model is None and kind in MODEL_FORMATS and manifest.settings.get("model") == "ranges":
        model = "ranges"
    entrants = [
        Entrant(name, command, kind, model, time_limit, memory_limit, processor_limit)
        for name, command in _commands(solvers).items()
    ]
    record, new = run_trial(manifest, entrants, folder, **options)
    write_file(Path(folder, PLOT), _plot(record))
    results = record.results
    data = {"results": list(map(asdict, results)), "new": new}
    any_wrong = any(result.verdict == "wrong" for result in results)
    return Result(data, _lines(record), FAILED if any_wrong else DONE)
