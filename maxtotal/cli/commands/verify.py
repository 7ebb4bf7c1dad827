"""`maxtotal verify`."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import click
import orjson

from maxtotal.cli.commands.decode import decoding_data, decoding_lines
from maxtotal.cli.commands.reduce import describe, reduced
from maxtotal.cli.console import as_json
from maxtotal.cli.formula_options import MAX_FORMULA_OPTION
from maxtotal.cli.options import JOBS, OBJECTIVE, TIME_LIMIT
from maxtotal.cli.phrases import counted, listing, radians
from maxtotal.cli.reduction_options import EFFORT, MARGIN_OPTION, MAX_LABELS_OPTION, PLANAR_ONLY, STYLE
from maxtotal.cli.reporting import BAD_INPUT, DONE, FAILED, UNDECIDED, Result, explain, plain_warnings, reporting
from maxtotal.drawing.draw import draw
from maxtotal.reduction import VERSION
from maxtotal.reduction.angles import in_pi
from maxtotal.reduction.certificates.writing import certify
from maxtotal.reduction.formulas.dimacs import write_dimacs
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.verification.campaign import shrink, trial
from maxtotal.reduction.verification.verify import Verification, compare, require_objective
from maxtotal.reduction.workers import run_jobs
from maxtotal.solver.errors import InputError, MaxTotalError, Stopped
from maxtotal.solver.files.json_documents import write_instance, write_labeling
from maxtotal.solver.files.streams import plain_name
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import ACCURACY, tolerance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report

_ANSWERS = {True: "satisfiable", False: "unsatisfiable", None: "undecided"}
_CODES = {True: DONE, False: FAILED, None: UNDECIDED}

_SHRINK_UP_TO = 50
"""Clauses. To shrink a formula takes a whole verification for each clause and each literal, many times over."""


def _verdict(result: Verification) -> str:
    if result.agree is None:
        return "undecided: stopped before the comparison was settled"
    if not result.agree:
        return "DISAGREE"
    if result.satisfiable:
        return "agree: satisfiable, and the optimum is K"
    if result.objective == "total":
        return f"agree: unsatisfiable, and the optimum is at least {in_pi(result.reduction.gap)} below K"
    return "agree: unsatisfiable, and the optimum is at most π/2"


def _difference(result: Verification) -> str:
    lost = result.threshold - result.solution.value
    close = tolerance(len(result.solution.labeling)) if result.objective == "total" else ACCURACY
    return "0" if abs(lost) <= close else f"{lost:.6f} = {in_pi(lost, 1e-3)}"


def _comparison(result: Verification) -> list[tuple[str, str]]:
    solution = result.solution
    lines = [("SAT solver", _ANSWERS[result.satisfiable]), ("K", radians(result.threshold))]
    if solution.optimal:
        lines += [("optimum", radians(solution.value)), ("difference", _difference(result))]
    else:
        lines += [("best found", radians(solution.value)), ("bound", radians(solution.upper))]
    if result.decoding.satisfies and result.decoding.assignment:
        lines.append(("assignment", listing(result.decoding.assignment)))
    elif result.objective == "total" and solution.optimal:
        lines += decoding_lines(result.decoding)
    lines += [(f"bad {failure.kind}", failure.message) for failure in result.failures]
    lines.append(("verdict", _verdict(result)))
    return lines


def _comparison_data(result: Verification) -> dict[str, Any]:
    return {
        "objective": result.objective,
        "satisfiable": result.satisfiable,
        "agree": result.agree,
        "threshold": result.threshold,
        "gap": result.gap,
        "lower": result.solution.value,
        "upper": result.solution.upper,
        "optimal": result.solution.optimal,
        "failures": list(map(asdict, result.failures)),
        **decoding_data(result.decoding),
    }


def _shrunk(formula: Formula, result: Verification, margin: float) -> Formula:
    def fails(smaller: Formula) -> bool:
        return bool(trial(smaller, result.reduction.style, result.objective, margin).complaints)

    report("shrinking the formula")
    return shrink(formula, fails)


def _verify_file(
    job: tuple[str, Path], objective: str, time_limit: float | None, certificate: bool, **options: Any
) -> Result:
    path, folder = job
    if time_limit is not None:
        import_module("networkx")  # the layout would load it, but that is start-up, and takes longer than a small map
    deadline = Deadline(time_limit)
    try:
        with deadline.abandoning():
            formula, reduction = reduced(path, **options)
    except Stopped:
        unknown = dict.fromkeys(("satisfiable", "labels", "threshold", "gap", "lower", "upper", "agree"))
        verdict = "undecided: stopped before the map was built"
        return Result({"formula": path, **unknown}, [("verdict", verdict)], UNDECIDED)
    write_instance(reduction.instance, folder / "instance.json")
    files = ["instance.json", "labeling.json", "drawing.svg", "report.json"]
    with deadline.catching_interrupt():
        result = compare(formula, reduction, objective, deadline)
        labeling = result.solution.labeling
        code = _CODES[result.agree]
        write_labeling(labeling, folder / "labeling.json")
        if certificate and result.agree:
            try:
                certify(reduction.instance, labeling, folder / "certificate", deadline)
                files.append("certificate/")
            except Stopped:
                code = UNDECIDED
    report("drawing")
    write_file(folder / "drawing.svg", draw(reduction.instance, labeling))
    if result.agree is False and len(formula.clauses) <= _SHRINK_UP_TO:
        shrunk = _shrunk(formula, result, options["margin"])
        write_dimacs(shrunk, folder / "shrunk.cnf", [f"maxtotal {VERSION}: shrunk from {path}"])
        files.append("shrunk.cnf")

    outline = describe(formula, reduction)
    data = {"formula": path, "maxtotal": VERSION, **outline.data, **_comparison_data(result)}
    data["files"] = [str(folder / name) for name in files]
    write_file(folder / "report.json", as_json(data, orjson.OPT_INDENT_2))
    return Result(data, [*outline.lines, *_comparison(result), ("files", f"{folder}: {' '.join(files)}")], code)


def _verify_one_of_many(job: tuple[str, Path], **options: Any) -> Result:
    """A bad file must not keep the others from being verified."""
    path, _ = job
    try:
        with plain_warnings():
            result = _verify_file(job, **options)
    except MaxTotalError as error:
        return Result({"formula": path, "agree": None, "error": str(error)}, [(path, "error")], explain(error))
    return Result(result.data, [(path, dict(result.lines)["verdict"])], result.code)


def _is_dimacs_file(path: Path) -> bool:
    return plain_name(path).suffix.lower() in (".cnf", ".dimacs") and path.is_file()


def _dimacs_files(paths: tuple[str, ...]) -> list[str]:
    found = []
    for path in paths:
        if not Path(path).is_dir():
            found.append(path)
            continue
        inside = sorted(map(str, filter(_is_dimacs_file, Path(path).rglob("*"))))
        if not inside:
            raise InputError(f"{path}: the folder has no .cnf file")
        found += inside
    return list(dict.fromkeys(found))


def _folders(files: list[str], root: Path) -> list[Path]:
    """A folder for each file, with a number where two files have one name."""
    used: dict[str, Path] = {}
    for file in files:
        stem = "stdin" if file == "-" else (plain_name(file).stem.strip(".") or "formula")
        name = stem
        number = 1
        while name.lower() in used:
            number += 1
            name = f"{stem}-{number}"
        used[name.lower()] = root / name
    return list(used.values())


def _summary(results: list[Result]) -> Result:
    """The exit code is the worst of all the formulas'."""
    codes = {result.code for result in results}
    code = next((code for code in (FAILED, BAD_INPUT, UNDECIDED) if code in codes), DONE)
    agreed = sum(result.data["agree"] is True for result in results)
    lines = [line for result in results for line in result.lines]
    lines.append(("agree", f"{agreed} of {counted(len(results), 'formula')}"))
    data = {"agree": {DONE: True, FAILED: False}.get(code), "results": [result.data for result in results]}
    return Result(data, lines, code)


@click.command()
@click.argument("formulas", nargs=-1, required=True)
@click.option("-o", "--output", "folder", metavar="DIR", help="Where the files go.  [default: out/<name>/]")
@STYLE
@EFFORT
@OBJECTIVE
@TIME_LIMIT
@click.option("--certificate", is_flag=True, help="Also write a certificate, which `recheck` confirms with no search.")
@MARGIN_OPTION
@PLANAR_ONLY
@MAX_LABELS_OPTION
@MAX_FORMULA_OPTION
@JOBS
@reporting
def verify(formulas: tuple[str, ...], folder: str | None, jobs: int | None, **options: Any) -> Result:
    """Solve a DIMACS formula and its map independently, and compare the optimum with K.

    With several files or a folder, each formula gets a folder of its own inside DIR, and the time limit.
    """
    if options["certificate"] and options["objective"] != "total":
        raise click.UsageError("--certificate is for the objective total")
    require_objective(options["objective"], options["style"])
    files = _dimacs_files(formulas)
    work = list(zip(files, _folders(files, Path(folder or "out")), strict=True))
    if len(formulas) == 1 and not Path(formulas[0]).is_dir():
        return _verify_file((files[0], Path(folder) if folder else work[0][1]), **options)
    if "-" in files:
        raise click.UsageError("standard input cannot be one of several formulas")
    done = {}
    for job, result in run_jobs(partial(_verify_one_of_many, **options), work, jobs):
        done[job] = result
        report(f"{len(done)} of {len(work)} formulas")
    return _summary([done[job] for job in work])
