"""How a command ends: progress, warnings, its result as text or JSON, and its exit code."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import wraps
from typing import Any

import click
import orjson

from maxtotal.solver.errors import InputError, MaxTotalError
from maxtotal.solver.support.progress import watcher

DONE, FAILED, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130


@dataclass
class Result:
    """What a command reports: as JSON, as lines of a name and a text, and as its exit code."""

    data: dict[str, Any]
    lines: list[tuple[str, str]] = field(default_factory=list)
    code: int = DONE


def note(text: str) -> None:
    print(text, file=sys.stderr)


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
