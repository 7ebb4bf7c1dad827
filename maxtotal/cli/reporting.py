"""How a command ends: progress, warnings, its result as text or JSON, and its exit code."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

import click

from maxtotal.cli.console import note, print_json
from maxtotal.solver.errors import InputError, MaxTotalError, Stopped
from maxtotal.solver.files.whole_files import descriptor
from maxtotal.solver.support.machine import is_lack_of_memory
from maxtotal.solver.support.progress import scoreboard, watcher

DONE = 0
FAILED = 1
BAD_INPUT = 2
UNDECIDED = 3
INTERRUPTED = 130
"""As a shell reports a program that SIGINT has ended."""


@dataclass
class Result:
    """What a command reports: as JSON, as lines of a name and a text, and as its exit code."""

    data: dict[str, Any]
    lines: list[tuple[str, str]] = field(default_factory=list)
    code: int = DONE


@contextmanager
def plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # pyparsing's are UserWarnings too
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        yield


@contextmanager
def _progress() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    texts = (TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[score]}"))
    columns = SpinnerColumn("line"), TimeElapsedColumn(), *texts
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("reading", score="")
        stages = watcher.set(lambda stage: progress.update(task, description=stage))
        scores = scoreboard.set(lambda score: progress.update(task, score=f"({score})"))
        try:
            yield
        finally:
            watcher.reset(stages)
            scoreboard.reset(scores)


def explain(error: MaxTotalError) -> int:
    """Print an error, and return its exit code."""
    note(f"error: {error}")
    if isinstance(error, InputError):
        return BAD_INPUT
    return UNDECIDED if isinstance(error, Stopped) else FAILED


def _outcome(command: Callable[..., Result], options: dict[str, Any]) -> Result:
    try:
        with plain_warnings(), _progress():
            return command(**options)
    except MaxTotalError as error:
        message = str(error)
        code = explain(error)
    except Exception as error:
        if not is_lack_of_memory(error):
            raise
        message = "out of memory"
        code = explain(Stopped(message))
    except KeyboardInterrupt:
        message = "interrupted"
        note(message)
        code = INTERRUPTED
    return Result({"error": message, "exit_code": code}, code=code)


def reporting(command: Callable[..., Result]) -> Callable[..., None]:
    """Give a command ``--json``, progress and error messages, and print its `Result`."""

    @click.option("--json", "as_json", is_flag=True, help="Print one JSON object, also on a failure.")
    @wraps(command)
    def run(as_json: bool, **options: Any) -> None:
        piped = any(descriptor(options.get(name) or os.devnull) == 1 for name in ("output", "lattice", "solution"))
        if as_json and piped:
            raise click.UsageError("--json and that output would both write to standard output")
        result = _outcome(command, options)
        if as_json:
            print_json(result.data)
        else:
            width = max((len(name) for name, _ in result.lines), default=0)
            for name, text in result.lines:
                print(f"{name:{width}}  {text}".rstrip(), file=sys.stderr if piped else sys.stdout)
        sys.exit(result.code)

    return run
