"""`maxtotal reduce`."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import click

import maxtotal
from maxtotal.cli.console import note
from maxtotal.cli.formula_options import CERTIFICATE, MAX_FORMULA_OPTION, STRIP
from maxtotal.cli.options import refuse_overwriting
from maxtotal.cli.phrases import counted, radians
from maxtotal.cli.reduction_options import EFFORT, MARGIN_OPTION, MAX_LABELS_OPTION, PLANAR_ONLY, STYLE
from maxtotal.cli.reporting import Result, reporting
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.construction.reduce import build, plan
from maxtotal.reduction.formulas.dimacs import read_dimacs
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.gadgets.squares import require_margin
from maxtotal.reduction.styles.interface import Reduction
from maxtotal.reduction.styles.table import construction_of
from maxtotal.solver.files.json_documents import write_instance
from maxtotal.solver.files.streams import PathLike, naming, source_name
from maxtotal.solver.model import Instance


def reduced(
    path: PathLike, style: str | None, margin: float, planar_only: bool, max_labels: int, max_formula: int, effort: int
) -> tuple[Formula, Reduction]:
    """Read and reduce a formula, saying first what is added and how large the instance will be."""
    require_margin(margin)
    formula = read_dimacs(path, max_formula=max_formula)
    with naming(path):
        planned = plan(formula, style, planar_only, max_labels, effort)
    crossovers = planned.formula.crossovers
    splits = planned.formula.split_clauses
    if crossovers or splits:
        added = f"{counted(crossovers, 'crossover')} and {counted(splits, 'split clause')}"
        advice = construction_of(style).advice
        hint = f"; {advice}" if crossovers and advice else ""
        note(f"{source_name(path)}: with {added}, the instance will have about {planned.estimate:,} labels{hint}")
    return formula, build(planned, margin)


def write_map(instance: Instance, path: str, certificate: str | None, shuffle: int | None) -> None:
    """Write a reduction, and perhaps its certificate. With a seed to ``shuffle`` by, the map is stripped."""
    write_instance(instance if shuffle is None else maxtotal.strip(instance, shuffle)[0], path)
    if certificate:
        maxtotal.write_certificate(instance, None, certificate, stripped=shuffle is not None)


def describe(formula: Formula, reduction: Reduction) -> Result:
    data: dict[str, Any] = {
        "variables": formula.variables,
        "clauses": len(formula.clauses),
        "labels": len(reduction.instance),
        **{
            name: getattr(reduction, name)
            for name in ("threshold", "gap", "style", "rows", "crossovers", "split_clauses")
        },
        "planar_variables": reduction.variables,
        "planar_clauses": reduction.clauses,
        "breakdown": [asdict(share) for share in reduction.breakdown],
    }
    tally = {"formula": {"variable": formula.variables, "clause": len(formula.clauses)}}
    tally |= construction_of(reduction.style).tally(reduction)
    lines = [
        (heading, ", ".join(counted(count, noun) for noun, count in counts.items()))
        for heading, counts in tally.items()
    ]
    size = f"{len(reduction.instance):,} in {reduction.style} style"
    if reduction.rows:
        size += f", variables in {counted(reduction.rows, 'row')}"
    return Result(data, [*lines, ("labels", size)])


@click.command()
@click.argument("formula")
@click.option("-o", "--output", required=True, metavar="INSTANCE", help="The instance file to write.")
@CERTIFICATE
@STRIP
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Of the shuffle, with --strip.")
@STYLE
@EFFORT
@MARGIN_OPTION
@PLANAR_ONLY
@MAX_LABELS_OPTION
@MAX_FORMULA_OPTION
@reporting
def reduce(formula: str, output: str, certificate: str | None, strip: bool, seed: int, **options: Any) -> Result:
    """Build the MaxTotal instance of a DIMACS formula, and its threshold K."""
    refuse_overwriting(output, formula)
    source, reduction = reduced(formula, **options)
    write_map(reduction.instance, output, certificate, seed if strip else None)
    result = describe(source, reduction)
    result.lines.append(("K", radians(reduction.threshold)))
    for share in reduction.breakdown:
        each = in_pi(share.total / share.count, 1e-3)
        result.lines.append(
            ("", f"{share.gadget:10}{share.block:16}{share.count:9,} × {each:7}{share.total / math.pi:14,.2f}π")
        )
    result.lines += [("gap", in_pi(reduction.gap)), ("file", output)]
    if certificate:
        result.lines.append(("certificate", certificate))
    return result
