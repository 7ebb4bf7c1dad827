"""`maxtotal encode`."""

from __future__ import annotations

import click

from maxtotal.cli.commands.decode import decoding_lines
from maxtotal.cli.options import (
    refuse_overwriting,
)
from maxtotal.cli.phrases import radians
from maxtotal.cli.reporting import Result, reporting
from maxtotal.reduction.construction import assignments
from maxtotal.solver.files.json_documents import naming, read_instance, write_labeling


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
    refuse_overwriting(output, instance)
    try:
        literals = [int(word) for word in assignment.replace(",", " ").split() if word not in ("v", "0")]
    except ValueError:
        raise click.BadParameter(f"{assignment!r} is not a list of literals", param_hint="--assignment") from None
    loaded = read_instance(instance)
    with naming(instance):
        labeling = assignments.encode(loaded, literals)
    write_labeling(labeling, output)
    decoding = assignments.decode(loaded, labeling)
    data = {"total": labeling.total, "threshold": loaded.threshold, "satisfies": decoding.satisfies}
    lines = [("total", radians(labeling.total)), ("satisfies", "yes" if decoding.satisfies else "no")]
    return Result(data, [*lines, *decoding_lines(decoding), ("file", output)])
