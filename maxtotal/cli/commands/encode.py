"""`maxtotal encode`."""

from __future__ import annotations

import os
import re

import click

from maxtotal.cli.commands.decode import decoding_lines
from maxtotal.cli.options import refuse_overwriting
from maxtotal.cli.phrases import radians
from maxtotal.cli.reporting import Result, reporting
from maxtotal.reduction.construction import assignments
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import write_labeling
from maxtotal.solver.files.maps import read_instance
from maxtotal.solver.files.model_lines import parse_assignment
from maxtotal.solver.files.streams import naming, read_text


def _literals(given: str, variables: int) -> list[int]:
    """What reads as literals is taken so, even if a file has that name."""
    typed = "\n" in given or re.fullmatch(r"[v\d\s,+\[\]-]*", given)
    could_be_a_file = os.path.exists(given) or len(given.split()) == 1
    if given != "-" and (typed or not could_be_a_file):
        with naming("--assignment"):
            return parse_assignment(given, variables)
    text = read_text(given)
    with naming(given):
        if not text.strip():
            raise InputError("the file is empty")
        return parse_assignment(text, variables)


@click.command()
@click.argument("instance")
@click.option(
    "--assignment",
    required=True,
    metavar="LITERALS",
    help="True literals such as '1 -2 3', a SAT solver's output, or a file with either. Variables left out are false.",
)
@click.option("-o", "--output", required=True, metavar="LABELING", help="The labeling file to write.")
@reporting
def encode(instance: str, assignment: str, output: str) -> Result:
    """Turn a truth assignment into a labeling, with no search."""
    refuse_overwriting(output, instance, assignment)
    loaded = read_instance(instance)
    with naming(instance):
        variables = gadget_map_of(loaded).formula.source.variables
    literals = _literals(assignment, variables)
    with naming(instance):
        labeling = assignments.encode(loaded, literals)
    write_labeling(labeling, output)
    decoding = assignments.decode(loaded, labeling)
    data = {"total": labeling.total, "threshold": loaded.threshold, "satisfies": decoding.satisfies}
    lines = [("total", radians(labeling.total)), ("satisfies", "yes" if decoding.satisfies else "no")]
    return Result(data, [*lines, *decoding_lines(decoding), ("file", output)])
