"""A labeling in any form that it may come back in: our own files, or another solver's solution of an export."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Problem, to_radians
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.errors import InputError
from maxtotal.solver.files import wcnf
from maxtotal.solver.files.json_documents import is_json, labeling_of, parse_json
from maxtotal.solver.files.label_tables import parse_ranges
from maxtotal.solver.files.mip_solutions import Vector, gurobi_vectors, parse_vectors
from maxtotal.solver.files.model_lines import Model, parse_models
from maxtotal.solver.files.streams import Source, lenient_text, naming, read_bytes
from maxtotal.solver.files.weights import checked_unit, require_cost
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import Bools, Instance, Ints, Labeling
from maxtotal.solver.support.machine import without_collector

_INTEGRAL = 1e-4
_SAME_OBJECTIVE = 1e-6
"""By how much, relative to itself, an objective may differ besides the rounding of its last digit."""

_RANGES_HEADER = re.compile(r"^(?=.*\blabel\b)(?=.*\bstart\b)(?=.*\blength\b)", re.IGNORECASE | re.MULTILINE)
_TOULBAR2_COST = re.compile(r"New solution: (\d{1,30}) |\d+ solution\((\d{1,30})\):")
_TOULBAR2_VALUE = re.compile(r"(?:\w+=(?=v))?v?(\d{1,9})", re.ASCII)
_AS_EXPORTED = "are the map and --allow-occlusion as exported?"


class _Export:
    """The models that `export` writes for a map, and the way back from their solutions to ranges in ticks."""

    def __init__(self, instance: Instance, allow_occlusion: bool, unit: float | None) -> None:
        self._instance = instance
        self._unit = unit and checked_unit(unit, len(instance))
        self._problem: Problem = problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion)

    @cached_property
    def _program(self) -> Program:
        return Program.of(self._problem)

    def _ranges(self, active: Bools) -> Ints:
        if (runs := self._program.runs(active)).max(initial=0) > 1:
            label = self._instance.describe(int(runs.argmax()))
            raise InputError(f"the solution shows label {label} in {runs.max()} separate ranges")
        return self._program.ranges(active)

    def of_vector(self, vector: Vector) -> Ints:
        program, lengths = self._program, self._program.lengths
        if vector.stated not in (None, len(vector.values)):
            raise InputError(
                f"the file declares {vector.stated} columns"
                + f" and the objective {vector.objective}" * bool(vector.objective)
                + f", but holds {len(vector.values)}; is it cut off?"
            )
        if vector.complete and vector.stated not in (None, program.columns):
            raise InputError(f"the file has {vector.stated} columns, but the model {program.columns}; {_AS_EXPORTED}")
        values = np.zeros(len(lengths))
        for name, value in vector.values.items():
            count = len(lengths) if name[:1] == "x" else program.columns - len(lengths)
            if not (re.fullmatch(r"[xs]\d{1,18}", name, re.ASCII) and 1 <= int(name[1:]) <= count):
                raise InputError(
                    f"{name[:30]} is not among this instance's {program.columns} variables; {_AS_EXPORTED}"
                )
            if name[0] == "x":
                if not min(abs(value), abs(value - 1)) <= _INTEGRAL:
                    raise InputError(f"{name} is {value:g}, not 0 or 1")
                values[int(name[1:]) - 1] = value
        if vector.objective is not None:
            # With --minimize the objective is the negated total.
            stated, found = abs(float(vector.objective)), float(values @ lengths)
            decimals = re.fullmatch(r"[+-]?\d*\.(\d+)(?:[eE]([+-]?\d{1,2}))?", vector.objective)
            last_digit = 10.0 ** (int(decimals[2] or 0) - len(decimals[1])) if decimals else 0
            if not abs(stated - found) <= min(last_digit, 0.1) + _SAME_OBJECTIVE * (10 + found):
                raise InputError(
                    f"the file states the objective {vector.objective}, but its values give {found:.6f}; "
                    f"is it cut off, and {_AS_EXPORTED}"
                )
        return self._ranges(values > 0.5)

    def of_model(self, model: Model) -> Ints:
        program, count = self._program, len(self._program.lengths)
        if missing := next((variable for variable in range(1, count + 1) if variable not in model.values), None):
            raise InputError(f"line {model.line}: the model gives no value for variable {missing} of {count}")
        active = np.array([model.values[variable] for variable in range(1, count + 1)], bool)
        if model.cost is not None:
            require_cost(model.cost, lambda unit: int(wcnf.weights(program, unit)[~active].sum()), self._unit)
        elif (highest := max(model.values, default=0)) > (expected := wcnf.variables(program)):
            raise InputError(f"the model has {highest} variables, but the export {expected}; {_AS_EXPORTED}")
        return self._ranges(active)

    def of_values(self, found: list[tuple[int, int | None, list[int]]]) -> Iterator[Ints]:
        """toulbar2 writes a value for each variable, whichever of our models it has read."""
        from maxtotal.solver.files.wcsp import RangeModel  # Numba is needed for this form alone

        size, model = self._problem.size, None
        for line, cost, values in found:
            lone = not len(self._problem.pairs) and any(values)
            if (len(values) != size or lone) and max(values) <= 1 and len(values) == wcnf.variables(self._program):
                yield self.of_model(Model(line, cost, dict(enumerate(map(bool, values), 1))))
                continue
            if len(values) != size:
                raise InputError(f"line {line}: there are {len(values)} values, but the map has {size} labels")
            model = model or RangeModel(self._problem)
            for label in np.flatnonzero(np.array(values) >= model.sizes)[:1].tolist():
                raise InputError(
                    f"line {line}: label {label} has the value {values[label]}, but only {model.sizes[label]} ranges; "
                    + _AS_EXPORTED
                )
            rows = model.first[:-1] + values
            if cost is not None:
                require_cost(cost, lambda unit, m=model, r=rows: int(m.costs(unit)[r].sum()), self._unit)  # type: ignore[misc]
            yield model.ranges[rows]

    def of_text(self, text: str) -> list[Ints]:
        if found := _toulbar2_values(text):
            return list(self.of_values(found))
        count = len(self._program.lengths)
        if models := parse_models(text, count, wcnf.variables(self._program)):
            return list(map(self.of_model, models))
        vectors = parse_vectors(text, count)
        if count and not vectors:
            raise InputError(
                "neither a labeling file nor a solver's solution in a supported form: it has no value of x1, x2, …, "
                "no 'v' line and no line of toulbar2's values"
            )
        return self.of_vectors(vectors or [Vector()])

    def of_vectors(self, vectors: list[Vector]) -> list[Ints]:
        found = list(map(self.of_vector, vectors))
        if len(self._program.lengths) and not any(ranges[:, 1].any() for ranges in found):
            warnings.warn(
                "the solution shows no label, so the solver seems to have minimised the total. "
                "CBC ignores OBJSENSE in an MPS file: export with --minimize",
                stacklevel=4,
            )
        return found


def _toulbar2_values(text: str) -> list[tuple[int, int | None, list[int]]]:
    """Rows ``line, cost, values`` from toulbar2's log, or from a file that has nothing but values."""
    found, cost, others = [], None, False
    for number, line in enumerate(text.splitlines(), 1):
        if match := _TOULBAR2_COST.match(line):
            cost, line = int(match[1] or match[2]), line[match.end() :] if match[2] else ""
        values = [_TOULBAR2_VALUE.fullmatch(word) for word in line.split()]
        if values and all(values):
            found.append((number, cost, [int(value[1]) for value in values if value]))
        elif values:
            cost, others = None, True
    return [row for row in found if row[1] is not None or not others]


@without_collector()
def read_solution(
    path: Source, instance: Instance, *, allow_occlusion: bool = False, unit: float | None = None
) -> Labeling:
    """Read a labeling file, a table of ranges, or a solver's solution of an `export` with the same options.

    Of several solutions, the best counts. ``unit`` need not be given if it is a round number of radians or degrees.
    """
    data = read_bytes(path)
    with naming(path):
        if not data.strip() and len(instance):
            raise InputError("the file is empty")
        if is_json(data):
            document = parse_json(data)
            if not isinstance(document, dict) or "SolutionInfo" not in document:
                return labeling_of(document, instance)
            found = _Export(instance, allow_occlusion, unit).of_vectors(gurobi_vectors(document))
        elif _RANGES_HEADER.search(text := lenient_text(data), 0, 4096):
            return parse_ranges(text, instance)
        else:
            found = _Export(instance, allow_occlusion, unit).of_text(text)
        return Labeling(to_radians(max(found, key=lambda ranges: ranges[:, 1].sum(dtype=float))), instance)
