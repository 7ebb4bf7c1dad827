"""A map for other solvers."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Problem
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.errors import InputError
from maxtotal.solver.files import lp_mps, range_formats, wcnf, wcsp
from maxtotal.solver.files.json_documents import write_instance
from maxtotal.solver.files.label_tables import labels_table
from maxtotal.solver.files.range_model import RangeModel, require_model
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.files.weights import PLAIN_UNITS, ROUND_UNITS, UNIT, Rounding, checked_unit
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import Instance

LINEAR = ("lp", "mps")
_ONLY_RANGES = ("opb", "metis")
_WEIGHTED = ("wcnf", "wcnf22", "wcsp", *_ONLY_RANGES)
MODEL_FORMATS = (*LINEAR, *_WEIGHTED)
FORMATS = (*MODEL_FORMATS, "csv", "json")
_HAS_BOTH_MODELS = (*LINEAR, "wcnf", "wcnf22")


class _SumLimit(NamedTuple):
    most: int
    solver: str


_TOULBAR2_LIMIT = _SumLimit(5 * 10**17, "toulbar2")
_KAMIS_LIMIT = _SumLimit(2**31 - 1, "KaMIS")


@dataclass(frozen=True)
class Export:
    """What a solver's author needs to know of an exported model.

    ``model`` is "atoms" or "ranges", and ``unit`` the radians in one integer weight. For a reduction in a format that
    minimises integers, the least cost is at most ``threshold_cost`` just if the formula is satisfiable. In ``"metis"``,
    the greatest weight is then at least ``threshold_weight``. Each is None if it does not apply, or the unit is coarse.
    A solution with the best integer cost falls short of the optimum by at most ``rounding`` radians.
    """

    model: str | None = None
    unit: float | None = None
    threshold_cost: int | None = None
    threshold_weight: int | None = None
    rounding: float = 0.0


class _Weighted(NamedTuple):
    """A model in an integer format, as functions of the unit."""

    text: Callable[[float], Iterable[str]]
    rounding: Callable[[float], Rounding]
    sum_of_weights: Callable[[float], int]
    limit: _SumLimit = _TOULBAR2_LIMIT


def _weighted(problem: Problem, format: str, ranges: bool) -> _Weighted:
    header = format == "wcnf"
    if format != "wcsp" and not ranges:
        program = Program.of(problem)
        return _Weighted(
            partial(wcnf.wcnf, program, header=header),
            partial(wcnf.rounding, program),
            lambda unit: int(wcnf.weights(program, unit).sum()),
        )
    model = RangeModel(problem)
    if format == "wcsp":
        return _Weighted(partial(wcsp.wcsp, model), partial(wcsp.rounding, model), partial(wcsp.highest_cost, model))
    if format in ("wcnf", "wcnf22"):
        return _Weighted(
            partial(range_formats.wcnf, model, header=header),
            partial(range_formats.wcnf_rounding, model),
            partial(range_formats.all_longest, model),
        )
    all_weights = partial(range_formats.sum_of_weights, model)
    if format == "opb":
        return _Weighted(partial(range_formats.opb, model), partial(range_formats.opb_rounding, model), all_weights)
    return _Weighted(
        partial(range_formats.metis, model), partial(range_formats.weight_rounding, model), all_weights, _KAMIS_LIMIT
    )


def _chosen_unit(model: _Weighted, reduction: Instance | None) -> float:
    """For a reduction, the coarsest round unit that tells its two answers apart."""
    if reduction is None:
        fitting = (unit for unit in PLAIN_UNITS if model.sum_of_weights(unit) <= model.limit.most)
        return next(fitting, PLAIN_UNITS[-1])
    return next((unit for unit in ROUND_UNITS if model.rounding(unit).threshold_cost(reduction) is not None), UNIT)


def _threshold_cost(rounding: Rounding, reduction: Instance | None) -> int | None:
    if reduction is None:
        return None
    cost = rounding.threshold_cost(reduction)
    if cost is None:
        warnings.warn(
            f"at a unit of {rounding.unit:g}, rounding may hide the formula's answer; choose a finer --unit",
            stacklevel=3,
        )
    return cost


def require_options(format: str, model: str | None, minimize: bool = False, unit: float | None = None) -> None:
    if format not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    require_model(model)
    if model and format not in MODEL_FORMATS:
        raise InputError(f"--model is for {', '.join(MODEL_FORMATS)}, not for {format}")
    if model == "atoms" and format not in _HAS_BOTH_MODELS:
        raise InputError(f"{format} holds candidate ranges, so --model cannot be atoms")
    if minimize and format not in LINEAR:
        raise InputError(f"--minimize is for {' and '.join(LINEAR)}, not for {format}")
    if unit is not None and format not in _WEIGHTED:
        raise InputError(f"--unit is for {', '.join(_WEIGHTED)}, not for {format}")


def export(
    instance: Instance,
    path: PathLike,
    format: str,
    *,
    allow_occlusion: bool = False,
    minimize: bool = False,
    unit: float | None = None,
    model: str | None = None,
) -> Export:
    """Write a model for other solvers, or the labels as ``"csv"`` or ``"json"``.

    ``"lp"`` and ``"mps"`` maximise the total or, with ``minimize``, minimise its negative. ``"wcnf"``, ``"wcnf22"``,
    ``"wcsp"``, ``"opb"`` and ``"metis"`` have integer weights of ``unit`` radians.

    With ``model="ranges"``, which the last two imply, there is a variable for each candidate range, and the unit is
    by default the coarsest that tells a reduction's two answers apart.
    """
    require_options(format, model, minimize, unit)
    if unit is not None:
        checked_unit(unit, len(instance))
    if format == "csv":
        write_file(path, labels_table(instance))
        return Export()
    if format == "json":
        write_instance(instance, path)
        return Export()

    problem = problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion)
    ranges = model == "ranges" or format in _ONLY_RANGES
    model = "ranges" if ranges or format == "wcsp" else "atoms"
    if format in LINEAR:
        program = lp_mps.of_ranges(RangeModel(problem)) if ranges else lp_mps.of_atoms(Program.of(problem))
        write_file(path, (lp_mps.lp if format == "lp" else lp_mps.mps)(program, minimize))
        return Export(model)

    weighted = _weighted(problem, format, ranges)
    has_threshold = instance.threshold is not None and instance.gap is not None and not allow_occlusion
    reduction = instance if has_threshold else None
    if unit is None:
        unit = _chosen_unit(weighted, reduction) if ranges else UNIT
    if (weight := weighted.sum_of_weights(unit)) > weighted.limit.most:
        most, solver = weighted.limit
        warnings.warn(
            f"the weights add up to {weight:.2g}, past {solver}'s limit of {most:.2g}; choose a coarser --unit",
            stacklevel=2,
        )
    rounding = weighted.rounding(unit)
    cost = _threshold_cost(rounding, reduction)
    write_file(path, weighted.text(unit))
    if format == "metis":
        return Export(model, unit, threshold_weight=None if cost is None else -cost, rounding=rounding.spread)
    return Export(model, unit, threshold_cost=cost, rounding=rounding.spread)


def strip(instance: Instance, seed: int = 0) -> tuple[Instance, list[int]]:
    """The labels alone, shuffled, with nothing that tells how they were made; and each one's index in ``instance``."""
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    order = np.argsort(np.random.PCG64(seed).random_raw(len(instance)), kind="stable")
    return Instance(instance.labels[order]), order.tolist()


def stripped_for(format: str, instance: Instance, seed: int) -> Instance:
    """What to `export` for a stripped file. A model does not show the threshold, but needs it for its unit."""
    bare, _ = strip(instance, seed)
    if format not in MODEL_FORMATS:
        return bare
    return Instance(bare.labels, threshold=instance.threshold, gap=instance.gap)
