"""`maxtotal submission`."""

from __future__ import annotations

from typing import Any

import click

from maxtotal.cli.options import JOBS, SCHEDULER
from maxtotal.cli.reporting import Result, reporting
from maxtotal.drawing.description import TEXT, write_description
from maxtotal.reduction.suites.manifest import MANIFEST
from maxtotal.reduction.suites.submission import CHECKSUMS, CONTENTS, GRADE_COUNT, write_submission
from maxtotal.solver.files.exports import MODEL_FORMATS


@click.command()
@click.option("-o", "--output", "folder", required=True, metavar="DIR")
@click.option(
    "--format",
    "formats",
    type=click.Choice(MODEL_FORMATS),
    multiple=True,
    default=["wcnf22"],
    show_default=True,
    help="May be repeated.",
)
@click.option(
    "--grades", type=click.IntRange(1, GRADE_COUNT), default=GRADE_COUNT, show_default=True, help="The lowest so many."
)
@click.option(
    "--seeds", type=click.IntRange(1), default=1, show_default=True, help="Instances of each size and answer."
)
@click.option("--certificate", is_flag=True, help="Also certify that each map is equivalent to its formula.")
@JOBS
@SCHEDULER
@reporting
def submission(folder: str, **options: Any) -> Result:
    """Write a graded set for a competition, with checksums and a description. Run it again to resume or extend it."""
    written, new = write_submission(folder, **options)
    write_description(written)
    count = len(written.entries)
    names = {"manifest": MANIFEST, "contents": CONTENTS, "checksums": CHECKSUMS, "description": TEXT}
    paths = {key: str(written.folder / name) for key, name in names.items()}
    lines = [("instances", f"{count}, of which {new} new"), *paths.items()]
    return Result({"instances": count, "new": new, **paths}, lines)
