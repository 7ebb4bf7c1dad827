"""The commands `reduce`, `encode` and `decode`."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import click

from ...solver.check import check
from ...solver.files import PathLike, source_name
from ...solver.formats import naming, read_instance, write_instance, write_labeling
from ..angles import in_pi
from ..construction import directions
from ..construction.directions import Decoding
from ..construction.reduce import Reduction, build, plan, require_margin
from ..formulas.dimacs import read_dimacs
from ..formulas.formula import Formula
from . import common
from .common import FAILED, Result, counted, listing, note, radians, reporting


def reduced(
    path: PathLike, style: str | None, margin: float, planar_only: bool, max_labels: int, max_formula: int
) -> tuple[Formula, Reduction]:
    """Read and reduce a formula, saying first what is added and how large the instance will be."""
    require_margin(margin)
    formula = read_dimacs(path, max_formula=max_formula)
    with naming(path):
        planned = plan(formula, style, planar_only, max_labels)
    if planned.formula.definitions:
        crossovers, splits = planned.formula.crossovers, planned.formula.split_clauses
        added = f"{counted(crossovers, 'crossover')} and {counted(splits, 'split clause')}"
        note(f"{source_name(path)}: with {added}, the instance will have about {planned.estimate:,} labels")
    return formula, build(planned, margin)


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
    lines = [("formula", f"{counted(formula.variables, 'variable')}, {counted(len(formula.clauses), 'clause')}")]
    if reduction.crossovers or reduction.split_clauses:
        lines.append(("planar", f"{counted(reduction.variables, 'variable')}, {counted(reduction.clauses, 'clause')}"))
    lines.append(
        (
            "labels",
            f"{len(reduction.instance):,} in {reduction.style} style, variables in {counted(reduction.rows, 'row')}",
        )
    )
    return Result(data, lines)


@click.command()
@click.argument("formula")
@click.option("-o", "--output", required=True, metavar="INSTANCE", help="The instance file to write.")
@common.STYLE
@common.MARGIN_OPTION
@common.PLANAR_ONLY
@common.MAX_LABELS_OPTION
@common.MAX_FORMULA_OPTION
@reporting
def reduce(formula: str, output: str, **options: Any) -> Result:
    """Build the MaxTotal instance of a DIMACS formula, and its threshold K."""
    common.refuse_overwriting(output, formula)
    source, reduction = reduced(formula, **options)
    write_instance(reduction.instance, output)
    result = describe(source, reduction)
    result.lines.append(("K", radians(reduction.threshold)))
    for share in reduction.breakdown:
        each = in_pi(share.total / share.count, 1e-3)
        result.lines.append(
            ("", f"{share.gadget:9}{share.block:16}{share.count:9,} × {each:7}{share.total / math.pi:14,.2f}π")
        )
    result.lines += [("gap", in_pi(reduction.gap)), ("file", output)]
    return result


def decoding_lines(decoding: Decoding) -> list[tuple[str, str]]:
    lines = [("false", "clause " + listing(decoding.falsified, between=", "))] if decoding.falsified else []
    broken = [f"{loss.gadget} ({in_pi(loss.loss)})" for loss in decoding.broken]
    return lines + [("lost at", listing(broken, 5, ", "))] * bool(broken)


@click.command()
@click.argument("instance")
@click.option(
    "--assignment",
    required=True,
    metavar="LITERALS",
    help="The true literals, such as '1 -2 3'. Variables left out are false.",
)
@click.option("-o", "--output", required=True, metavar="LABELING", help="The labeling file to write.")
@reporting
def encode(instance: str, assignment: str, output: str) -> Result:
    """Turn a truth assignment into a labeling, with no search."""
    common.refuse_overwriting(output, instance)
    try:
        literals = [int(word) for word in assignment.replace(",", " ").split() if word not in ("v", "0")]
    except ValueError:
        raise click.BadParameter(f"{assignment!r} is not a list of literals", param_hint="--assignment") from None
    loaded = read_instance(instance)
    with naming(instance):
        labeling = directions.encode(loaded, literals)
    write_labeling(labeling, output)
    decoding = directions.decode(loaded, labeling)
    data = {"total": labeling.total, "threshold": loaded.threshold, "satisfies": decoding.satisfies}
    lines = [("total", radians(labeling.total)), ("satisfies", "yes" if decoding.satisfies else "no")]
    return Result(data, [*lines, *decoding_lines(decoding), ("file", output)])


@click.command()
@click.argument("instance")
@click.argument("labeling")
@common.STRIPPED
@reporting
def decode(instance: str, labeling: str, stripped: int | None) -> Result:
    """Read the truth assignment off a labeling, or off an outside solver's solution."""
    loaded = read_instance(instance)
    answer = common.read_answer(labeling, loaded, False, stripped)
    with naming(instance):
        decoding = directions.decode(loaded, answer)
    valid = check(loaded, answer).valid
    lines = [
        ("assignment", " ".join(map(str, decoding.assignment))),
        ("satisfies", "yes" if decoding.satisfies else "no"),
    ]
    lines += decoding_lines(decoding) + [("labeling", "INVALID; `maxtotal check` says where")] * (not valid)
    return Result({**asdict(decoding), "total": answer.total, "valid": valid}, lines, 0 if valid else FAILED)
