"""`maxtotal generate`."""

from __future__ import annotations

import os
from typing import Any

import click

from maxtotal.cli.formula_options import CERTIFICATE, MAX_FORMULA_OPTION, STRIP
from maxtotal.cli.phrases import counted, radians
from maxtotal.cli.reporting import Result, reporting
from maxtotal.reduction.formulas import families
from maxtotal.reduction.formulas.dimacs import write_dimacs
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.whole_files import write_file


@click.command()
@click.argument("family", type=click.Choice(list(families.FAMILIES)))
@click.option(
    "--size",
    type=int,
    required=True,
    help="Variables (random, planted), the grid's side (parity), wires (circuit) or rings (all others).",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option(
    "--answer", type=click.Choice(["sat", "unsat"]), help="For the families that have both.  [default: unsat]"
)
@click.option("-o", "--output", required=True, metavar="FORMULA", help="The DIMACS file to write.")
@click.option("--map", "lattice", metavar="INSTANCE", help="Also write its map: its lattice, or else the bent style.")
@click.option("--solution", metavar="FILE", help="Also write the planted model, for `encode --assignment`.")
@click.option("--margin", default=MARGIN, show_default=True, help="The map's pitch is √2·(1 − margin).")
@CERTIFICATE
@STRIP
@MAX_FORMULA_OPTION
@reporting
def generate(
    family: str, size: int, seed: int, answer: str | None, output: str, lattice: str | None, solution: str | None,
    certificate: str | None, strip: bool, margin: float, max_formula: int,
) -> Result:  # fmt: skip
    """Write a formula from a family, and perhaps its small map."""
    asked = None if answer is None else answer == "sat"
    generated = families.member(family, size, seed, asked, max_formula)
    formula = generated.formula
    if solution and generated.planted is None:
        raise InputError("--solution is for the satisfiable formulas of xor, matching, circuit and packed")
    if (certificate or strip) and not lattice:
        raise InputError(f"--{'certificate' if certificate else 'strip'} speaks of a map, so it needs --map")
    named = [os.path.realpath(name) for name in (output, lattice, solution) if name]
    if len(set(named)) < len(named):
        raise InputError("the formula, the map and the solution need a file each")
    reduction = None
    if lattice:
        # A formula alone needs none of the construction.
        from maxtotal.cli.commands.reduce import write_map
        from maxtotal.reduction.construction.family_maps import map_of

        reduction = map_of(generated, margin)
        write_map(reduction.instance, lattice, certificate, seed if strip else None)
    write_dimacs(formula, output, families.provenance(family, size, seed, asked))
    if solution:
        write_file(solution, f"s SATISFIABLE\nv {' '.join(map(str, generated.planted or ()))} 0\n")
    known = families.known_answer(family, asked)
    lines = [
        ("formula", f"{counted(formula.variables, 'variable')}, {counted(len(formula.clauses), 'clause')}"),
        ("answer", {True: "satisfiable", False: "unsatisfiable", None: "not known by construction"}[known]),
    ]
    data: dict[str, Any] = {"variables": formula.variables, "clauses": len(formula.clauses), "satisfiable": known}
    if reduction:
        lines += [("labels", f"{len(reduction.instance):,}"), ("K", radians(reduction.threshold))]
        data |= {"labels": len(reduction.instance), "threshold": reduction.threshold, "gap": reduction.gap}
    return Result(data, lines + [("file", name) for name in (output, lattice, solution, certificate) if name])
