"""The command line. Only this package prints or exits."""

from __future__ import annotations

import io
import sys

import click

from .. import VERSION
from .generating import generate, suite
from .labeling import check, export, solve
from .proving import campaign, lemmas, recheck
from .reducing import decode, encode, reduce
from .showing import draw, gadgets
from .verifying import verify

_COMMANDS = [
    verify,
    reduce,
    solve,
    check,
    encode,
    decode,
    lemmas,
    recheck,
    campaign,
    generate,
    suite,
    export,
    draw,
    gadgets,
]


@click.group(commands=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="maxtotal")
def program() -> None:
    """The reduction from planar 3-SAT to labeling rotating maps: built, solved, checked and drawn.

    Exit codes: 0 done, 1 a check failed, 2 bad input, 3 undecided in the time limit.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal can show π
    program(prog_name="maxtotal")
