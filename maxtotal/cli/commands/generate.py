"""`maxtotal generate`."""

from __future__ import annotations

import click

from maxtotal.cli.formula_options import MAX_FORMULA_OPTION
from maxtotal.cli.phrases import counted
from maxtotal.cli.reporting import Result, reporting
from maxtotal.reduction.formulas import families
from maxtotal.reduction.formulas.dimacs import write_dimacs


@click.command()
@click.argument("family", type=click.Choice(list(families.FAMILIES)))
@click.option(
    "--size",
    type=int,
    required=True,
    help="Variables (random, planted), rings (honeycomb) or the grid's side (parity).",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--answer", type=click.Choice(["sat", "unsat"]), help="For honeycomb and parity.  [default: unsat]")
@click.option("-o", "--output", required=True, metavar="FORMULA", help="The DIMACS file to write.")
@MAX_FORMULA_OPTION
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
