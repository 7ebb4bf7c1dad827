"""The commands `generate` and `suite`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ..formulas import families
from ..formulas.dimacs import write_dimacs
from ..verification.suite import GRADES, MANIFEST, write_suite
from . import common
from .common import Result, counted, reporting

_FAMILY = click.Choice(list(families.FAMILIES))


@click.command()
@click.argument("family", type=_FAMILY)
@click.option(
    "--size",
    type=int,
    required=True,
    help="Variables (random, planted), rings (honeycomb) or the grid's side (parity).",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--answer", type=click.Choice(["sat", "unsat"]), help="For honeycomb and parity.  [default: unsat]")
@click.option("-o", "--output", required=True, metavar="FORMULA", help="The DIMACS file to write.")
@common.MAX_FORMULA_OPTION
@reporting
def generate(family: str, size: int, seed: int, answer: str | None, output: str, max_formula: int) -> Result:
    """Write a planar 3-CNF from a family."""
    asked = None if answer is None else answer == "sat"
    formula = families.generate(family, size, seed, satisfiable=asked, max_formula=max_formula)
    write_dimacs(formula, output, families.provenance(family, size, seed, asked))
    known = families.known_answer(family, asked)
    lines = [
        ("formula", f"{counted(formula.variables, 'variable')}, {counted(len(formula.clauses), 'clause')}"),
        ("answer", {True: "satisfiable", False: "unsatisfiable", None: "not known by construction"}[known]),
        ("file", output),
    ]
    return Result({"variables": formula.variables, "clauses": len(formula.clauses), "satisfiable": known}, lines)


@click.command()
@click.option("-o", "--output", "folder", required=True, metavar="DIR")
@click.option(
    "--family",
    "families",
    type=_FAMILY,
    multiple=True,
    default=list(families.FAMILIES),
    help="May be repeated.  [default: all]",
)
@click.option(
    "--grades",
    type=click.IntRange(1, len(GRADES["random"])),
    default=4,
    show_default=True,
    help="Sizes of each family.",
)
@click.option(
    "--seeds", type=click.IntRange(1), default=1, show_default=True, help="Instances of each size and answer."
)
@click.option("--style", type=common.STYLE_NAMES, default="compact", show_default=True)
@click.option("--strip", "stripped", is_flag=True, help="Write the labels alone, shuffled.")
@common.MARGIN_OPTION
@common.MAX_LABELS_OPTION
@common.JOBS
@common.SCHEDULER
@reporting
def suite(folder: str, **options: Any) -> Result:
    """Write a graded set of instances with a manifest. Run it again to resume or extend it."""
    entries, new = write_suite(folder, **options)
    manifest = str(Path(folder, MANIFEST))
    lines = [("instances", f"{len(entries)}, of which {new} new"), ("manifest", manifest)]
    return Result({"instances": len(entries), "new": new, "manifest": manifest}, lines)
