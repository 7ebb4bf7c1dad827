"""Options of the commands that read or write a formula."""

import click

from maxtotal.reduction.formulas.dimacs import MAX_FORMULA

MAX_FORMULA_OPTION = click.option(
    "--max-formula",
    type=click.IntRange(0),
    default=MAX_FORMULA,
    show_default=True,
    help="Refuse more variables or clauses.",
)
STRIP = click.option(
    "--strip", is_flag=True, help="Write the map's labels alone, shuffled by --seed. Its certificate holds the rest."
)
CERTIFICATE = click.option(
    "--certificate", metavar="DIR", help="Also certify that the map reaches K exactly when the formula is satisfiable."
)
