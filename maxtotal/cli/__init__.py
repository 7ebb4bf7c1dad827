"""The command line. Only this package prints or exits."""

from __future__ import annotations

import gc
from importlib import import_module

import click

from maxtotal.cli.console import print_json, spell_what_is_missing
from maxtotal.reduction import VERSION

COMMANDS = {
    "verify": "Solve a formula and its map independently, and compare the optimum with K.",
    "reduce": "Build the map of a DIMACS formula, and its threshold K.",
    "solve": "Label any map.",
    "check": "Test a labeling, or an outside solver's solution.",
    "encode": "Turn a truth assignment into a labeling.",
    "decode": "Read the truth assignment off a labeling.",
    "lemmas": "Re-prove the gadget lemmas.",
    "recheck": "Confirm a certificate, with no search.",
    "campaign": "Verify thousands of seeded formulas.",
    "generate": "Write a formula from a family.",
    "suite": "Write a graded set of benchmark instances.",
    "submission": "Write the set for a competition, with checksums and a description.",
    "trial": "Run solvers on a suite, and check their answers.",
    "export": "Write a map for other solvers.",
    "draw": "Draw any map, with or without a labeling.",
    "gadgets": "Write a figure of each gadget.",
    "gadget": "Solve and draw a gadget of your own.",
    "search": "Find the smallest lattice gadget with the given best states.",
}
"""The summaries stand here, so that ``--help`` imports no command."""


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"{__name__}.commands.{cmd_name}"), cmd_name) if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> object:
        wants_json = "--json" in ctx.args
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            if wants_json:
                print_json({"error": error.format_message(), "exit_code": error.exit_code})
            raise

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="maxtotal")
def program() -> None:
    """The reduction from planar 3-SAT to labeling rotating maps: built, solved, checked and drawn.

    Exit codes: 0 done, 1 a check failed, 2 bad input, 3 undecided in the time limit.
    """


def main() -> None:
    spell_what_is_missing()
    try:
        program(prog_name="maxtotal")
    finally:
        gc.freeze()  # or Python's last collection takes a quarter of a second over Numba's objects
