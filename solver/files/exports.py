"""A map for other solvers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import write_instance
from maxtotal.solver.files.label_tables import labels_table
from maxtotal.solver.files.lp_mps import lp, mps
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.files.wcnf import wcnf
from maxtotal.solver.files.weights import checked_unit
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import Instance

_LINEAR, _WEIGHTED = ("lp", "mps"), ("wcnf", "wcnf22", "wcsp")
MODELS = (*_LINEAR, *_WEIGHTED)
FORMATS = (*MODELS, "csv", "json")


def _program_text(program: Program, format: str, minimize: bool, unit: float) -> Iterator[str]:
    if format in ("lp", "mps"):
        return (lp if format == "lp" else mps)(program, minimize)
    return wcnf(program, unit, header=format == "wcnf")


def export(
    instance: Instance,
    path: PathLike,
    format: str,
    *,
    allow_occlusion: bool = False,
    minimize: bool = False,
    unit: float | None = None,
) -> None:
    """Write a model for other solvers, or the labels as ``"csv"`` or ``"json"``.

    ``"lp"`` and ``"mps"`` maximise the total or, with ``minimize``, minimise its negative. ``"wcnf"``, ``"wcnf22"``
    and ``"wcsp"`` have integer weights of ``unit`` radians.
    """
    if format not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    if minimize and format not in _LINEAR:
        raise InputError(f"--minimize is for {' and '.join(_LINEAR)}, not for {format}")
    if unit is not None and format not in _WEIGHTED:
        raise InputError(f"--unit is for {', '.join(_WEIGHTED)}, not for {format}")
    unit = checked_unit(unit, len(instance))
    if format == "csv":
        return write_file(path, labels_table(instance))
    if format == "json":
        return write_instance(instance, path)
    problem = problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion)
    if format == "wcsp":
        from maxtotal.solver.files.wcsp import RangeModel  # Numba is needed for this format alone

        return write_file(path, RangeModel(problem).text(unit))
    return write_file(path, _program_text(Program.of(problem), format, minimize, unit))


def strip(instance: Instance, seed: int = 0) -> tuple[Instance, list[int]]:
    """The labels alone, shuffled, with nothing that tells how they were made; and each one's index in ``instance``."""
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    order = np.argsort(np.random.PCG64(seed).random_raw(len(instance)), kind="stable")
    return Instance(instance.labels[order]), order.tolist()
