"""The two models with 0-1 variables that `export` writes, and the way back from their solutions to ranges in ticks."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from functools import partial

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Problem
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.errors import InputError
from maxtotal.solver.files import range_formats, wcnf
from maxtotal.solver.files.mip_solutions import Vector
from maxtotal.solver.files.model_lines import Model
from maxtotal.solver.files.range_model import RangeModel
from maxtotal.solver.files.weights import require_cost
from maxtotal.solver.model import Bools, Floats, Instance, Ints

AS_EXPORTED = "are the map and --allow-occlusion as exported?"

_INTEGRAL = 1e-4
"""How far a MIP solver's value may be from 0 or 1. Their own tolerances are 10⁻⁵ or less."""

_SAME_OBJECTIVE = 1e-6
"""By how much, relative to itself, an objective may differ besides the rounding of its last digit."""

_SMALL_OBJECTIVE = 10
"""Radians that are added to the objective for that, so that one near 0 has some tolerance too."""

_COARSEST_DIGIT = 0.1
"""An objective that is written with fewer digits than this is still taken to be that exact."""

_NAME = re.compile(r"(?P<letter>[a-z])(?P<place>\d{1,18})", re.ASCII)
_DECIMALS = re.compile(r"[+-]?\d*\.(\d+)(?:[eE]([+-]?\d{1,2}))?")


def _require_objective(written: str, total: float) -> None:
    stated = abs(float(written))  # with --minimize it is the negated total
    last_digit = 0.0
    if decimals := _DECIMALS.fullmatch(written):
        digits, exponent = decimals.groups("0")
        last_digit = min(10.0 ** (int(exponent) - len(digits)), _COARSEST_DIGIT)
    if not abs(stated - total) <= last_digit + _SAME_OBJECTIVE * (_SMALL_OBJECTIVE + total):
        raise InputError(
            f"the file states the objective {written}, but its values give {total:.6f}; "
            f"is it cut off, and {AS_EXPORTED}"
        )


class ZeroOneModel(ABC):
    """Its first variables decide the labeling, and each adds one of the ``lengths`` to the total. Any others only serve
    the constraints.

    ``columns`` has the number of variables of each letter in an LP or MPS file, and ``variables`` that in a WCNF file.
    """

    lengths: Floats
    columns: dict[str, int]
    variables: int

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    @abstractmethod
    def _ranges(self, chosen: Bools) -> Ints:
        """A row ``start, length`` for each label."""

    @abstractmethod
    def _cost(self, chosen: Bools, stated: int, unit: float) -> int:
        """In the format that the ``stated`` cost belongs to."""

    def _require_one_range_each(self, counts: Ints) -> None:
        if counts.max(initial=0) > 1:
            label = self._instance.describe(int(counts.argmax()))
            raise InputError(f"the solution shows label {label} in {counts.max()} separate ranges")

    def name(self, column: int) -> str:
        """Columns count from 1. Those past the last get names that the model does not have."""
        *earlier, last = self.columns
        for letter in earlier:
            if column <= self.columns[letter]:
                return f"{letter}{column}"
            column -= self.columns[letter]
        return f"{last}{column}"

    def has_columns_of(self, vector: Vector) -> bool:
        same_count = not vector.complete or vector.stated in (None, sum(self.columns.values()))
        return same_count and all(name[:1] in self.columns for name in vector.values)

    def _deciding_values(self, vector: Vector) -> Floats:
        deciding = next(iter(self.columns))
        values = np.zeros(len(self.lengths))
        for name, value in vector.values.items():
            match = _NAME.fullmatch(name)
            if not match or not 1 <= int(match["place"]) <= self.columns.get(match["letter"], 0):
                count = sum(self.columns.values())
                raise InputError(f"{name[:30]} is not among this instance's {count} variables; {AS_EXPORTED}")
            if match["letter"] == deciding:
                if not min(abs(value), abs(value - 1)) <= _INTEGRAL:
                    raise InputError(f"{name} is {value:g}, not 0 or 1")
                values[int(match["place"]) - 1] = value
        return values

    def of_vector(self, vector: Vector) -> Ints:
        """From a MIP solver."""
        vector.require_whole()
        count = sum(self.columns.values())
        if vector.complete and vector.stated not in (None, count):
            raise InputError(f"the file has {vector.stated} columns, but the model {count}; {AS_EXPORTED}")
        values = self._deciding_values(vector)
        if vector.objective is not None:
            _require_objective(vector.objective, float(values @ self.lengths))
        return self._ranges(values > 0.5)

    def of_model(self, model: Model, unit: float | None) -> Ints:
        """From a solver of a format with integer weights."""
        deciding = range(1, len(self.lengths) + 1)
        omits_the_false = model.omits_the_false
        for variable in deciding:
            if variable not in model.values and not omits_the_false:
                raise InputError(
                    f"line {model.line}: the model gives no value for variable {variable} of {len(deciding)}"
                )
        chosen = np.array([model.values.get(variable, False) for variable in deciding], bool)
        if model.cost is not None:
            require_cost(model.cost, partial(self._cost, chosen, model.cost), unit)
        elif model.highest > self.variables:
            raise InputError(f"the model has {model.highest} variables, but the export {self.variables}; {AS_EXPORTED}")
        return self._ranges(chosen)


class OfAtoms(ZeroOneModel):
    def __init__(self, instance: Instance, problem: Problem) -> None:
        super().__init__(instance)
        self._program = Program.of(problem)
        self.lengths = self._program.lengths
        self.columns = {"x": len(self.lengths), "s": self._program.columns - len(self.lengths)}
        self.variables = wcnf.variables(self._program)

    def _ranges(self, chosen: Bools) -> Ints:
        self._require_one_range_each(self._program.runs(chosen))
        return self._program.ranges(chosen)

    def _cost(self, chosen: Bools, stated: int, unit: float) -> int:
        return int(wcnf.weights(self._program, unit)[~chosen].sum())


class OfRanges(ZeroOneModel):
    def __init__(self, instance: Instance, model: RangeModel) -> None:
        super().__init__(instance)
        self._model = model
        self.lengths = model.lengths[model.rows]
        self.columns = {"r": len(self.lengths)}
        self.variables = len(self.lengths)

    def _ranges(self, chosen: Bools) -> Ints:
        rows = self._model.rows[chosen]
        owners = self._model.owner[rows]
        self._require_one_range_each(np.bincount(owners))
        ranges = np.zeros((len(self._instance), 2), np.int64)
        ranges[owners] = self._model.ranges[rows]
        return ranges

    def _cost(self, chosen: Bools, stated: int, unit: float) -> int:
        weight = int(range_formats.weights(self._model, unit)[self._model.rows[chosen]].sum())
        as_maxsat = range_formats.all_longest(self._model, unit) - weight
        as_pseudo_boolean = range_formats.opb_base(self._model, unit) - weight
        return as_pseudo_boolean if stated == as_pseudo_boolean else as_maxsat
