"""What all commands share: options, progress, output and exit codes."""

from __future__ import annotations

import math
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

import click
import orjson

from ...solver.answers import read_solution
from ...solver.control import watcher
from ...solver.errors import InputError, MaxTotalError
from ...solver.export import strip
from ...solver.model import Instance, Labeling
from ..construction.reduce import MAX_LABELS
from ..formulas.dimacs import MAX_FORMULA
from ..gadgets.blocks import MARGIN
from ..gadgets.styles import STYLES

DONE, FAILED, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

STYLE_NAMES = click.Choice(list(STYLES))
STYLE = click.option("--style", type=STYLE_NAMES, help="Gadget style.  [default: paper; compact with crossovers]")
MARGIN_OPTION = click.option("--margin", default=MARGIN, show_default=True, help="The grid's pitch is √2·(1 − margin).")
PLANAR_ONLY = click.option("--planar-only", is_flag=True, help="Refuse a formula that needs crossovers.")
MAX_LABELS_OPTION = click.option(
    "--max-labels", type=click.IntRange(0), default=MAX_LABELS, show_default=True, help="Refuse a larger instance."
)
MAX_FORMULA_OPTION = click.option(
    "--max-formula",
    type=click.IntRange(0),
    default=MAX_FORMULA,
    show_default=True,
    help="Refuse more variables or clauses.",
)
OBJECTIVE = click.option(
    "--objective", type=click.Choice(["total", "min"]), default="total", show_default=True, help="MaxTotal or MaxMin."
)
TIME_LIMIT = click.option(
    "--time-limit", type=click.FloatRange(0), metavar="SECONDS", help="Stop with the best labeling and bounds so far."
)
OCCLUSION = click.option("--allow-occlusion", is_flag=True, help="Let labels cover the anchors of hidden labels.")
ENCODING = click.option(
    "--encoding", metavar="NAME", help="Of a CSV or TSV map that is not UTF-8 or UTF-16, such as cp1252."
)
STRIPPED = click.option(
    "--stripped",
    type=click.IntRange(0),
    metavar="SEED",
    help="The labeling is for `export --strip --seed SEED` of the instance.",
)
JOBS = click.option("--jobs", type=click.IntRange(1), help="Local processes.  [default: one for each core]")
SCHEDULER = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")


@dataclass
class Result:
    """What a command reports: as JSON, as lines of a name and a text, and as its exit code."""

    data: dict[str, Any]
    lines: list[tuple[str, str]] = field(default_factory=list)
    code: int = DONE


def radians(angle: float) -> str:
    return f"{angle:,.6f} = {angle / math.pi:,.6f}π"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listing(items: Sequence[object], most: int = 20, between: str = " ") -> str:
    return between.join(map(str, items[:most])) + f" and {len(items) - most:,} more" * (len(items) > most)


def note(text: str) -> None:
    print(text, file=sys.stderr)


def refuse_overwriting(output: str | None, *inputs: str | None) -> None:
    for name in inputs:
        if output and name and os.path.isfile(output) and os.path.isfile(name) and os.path.samefile(output, name):
            raise InputError(f"{output}: the output would overwrite the input")


def read_answer(path: str, instance: Instance, allow_occlusion: bool, stripped: int | None) -> Labeling:
    """A labeling of the instance, or of its stripped copy with the shuffle undone."""
    if stripped is None:
        return read_solution(path, instance, allow_occlusion=allow_occlusion)
    copy, order = strip(instance, stripped)
    shuffled = read_solution(path, copy, allow_occlusion=allow_occlusion).ranges
    ranges = shuffled.copy()
    ranges[order] = shuffled
    return Labeling(ranges, instance)


@contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        yield


@contextmanager
def _progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn("line"), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("reading")
        token = watcher.set(lambda stage: progress.update(task, description=stage))
        try:
            yield
        finally:
            watcher.reset(token)


def explain(error: MaxTotalError) -> int:
    """Print an error, and return its exit code."""
    note(f"error: {error}")
    return BAD_INPUT if isinstance(error, InputError) else FAILED


def reporting(command: Callable[..., Result]) -> Callable[..., None]:
    """Give a command ``--json``, progress and error messages, and print its `Result`."""

    @click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
    @wraps(command)
    def run(as_json: bool, **options: Any) -> None:
        piped = options.get("output") == "-"
        if as_json and piped:
            raise click.UsageError("--json and -o - would both write to standard output")
        try:
            with plain_warnings(), _progress():
                result = command(**options)
        except MaxTotalError as error:
            sys.exit(explain(error))
        except KeyboardInterrupt:
            note("interrupted")
            sys.exit(INTERRUPTED)
        if as_json:
            print(orjson.dumps(result.data).decode())
        else:
            width = max((len(name) for name, _ in result.lines), default=0)
            for name, text in result.lines:
                print(f"{name:{width}}  {text}".rstrip(), file=sys.stderr if piped else sys.stdout)
        sys.exit(result.code)

    return run
