"""A labeling in any form that it may come back in: our own files, or another solver's solution of an export."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import to_radians
from maxtotal.solver.errors import InputError
from maxtotal.solver.files import wcsp
from maxtotal.solver.files.json_documents import is_json, labeling_of, parse_json
from maxtotal.solver.files.label_tables import parse_ranges
from maxtotal.solver.files.mip_solutions import Vector, gurobi_vectors, parse_vectors
from maxtotal.solver.files.model_lines import parse_models
from maxtotal.solver.files.range_model import RangeModel, require_model
from maxtotal.solver.files.streams import Source, lenient_text, naming, read_bytes
from maxtotal.solver.files.value_rows import Row, independent_set, parse_rows
from maxtotal.solver.files.weights import checked_unit, require_cost
from maxtotal.solver.files.zero_one_models import AS_EXPORTED, OfAtoms, OfRanges, ZeroOneModel
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import Instance, Ints, Labeling
from maxtotal.solver.support.machine import without_collector

_RANGES_HEADER = re.compile(r"^(?=.*\blabel\b)(?=.*\bstart\b)(?=.*\blength\b)", re.IGNORECASE | re.MULTILINE)

_HEADER_WITHIN = 4096
"""Characters. A table's title rows are not longer, and a large log is not searched to its end."""

Solutions = list[Ints]
"""For each solution in a file, its ranges in ticks."""


class _Exports:
    """The models that `export` writes for a map. Unless it is named, a solution's model is told by its size."""

    def __init__(self, instance: Instance, allow_occlusion: bool, unit: float | None, model: str | None) -> None:
        self._instance = instance
        self._unit = checked_unit(unit, len(instance)) if unit else None
        self._named = model
        self._problem = problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion)

    @cached_property
    def _candidates(self) -> RangeModel:
        return RangeModel(self._problem)

    @cached_property
    def _likeliest(self) -> ZeroOneModel:
        if self._named == "ranges":
            return OfRanges(self._instance, self._candidates)
        return OfAtoms(self._instance, self._problem)

    def _models(self) -> Iterator[ZeroOneModel]:
        yield self._likeliest
        if self._named is None:
            with suppress(InputError):  # a model that is too large was not exported either
                yield OfRanges(self._instance, self._candidates)

    def _in_its_model(
        self, fits: Callable[[ZeroOneModel], bool], read: Callable[[ZeroOneModel], Solutions]
    ) -> Solutions:
        """Read with the first model that the solution ``fits`` and makes sense in. If it fits none, the likeliest model
        either takes it as a part of its variables, or says what is wrong."""
        failures = []
        for model in filter(fits, self._models()):
            try:
                return read(model)
            except InputError as error:
                failures.append(error)
        if failures:
            raise failures[0]
        return read(self._likeliest)

    def _of_domain_values(self, row: Row) -> Ints:
        """A solution of the `wcsp` export, where a label's value is the number of its range."""
        if len(row.values) != len(self._instance):
            raise InputError(
                f"line {row.line}: there are {len(row.values)} values, but the map has {len(self._instance)} labels"
            )
        model = self._candidates
        too_high = np.array(row.values) >= model.sizes
        if too_high.any():
            label = int(too_high.argmax())
            raise InputError(
                f"line {row.line}: label {label} has the value {row.values[label]}, "
                f"but only {model.sizes[label]} ranges; {AS_EXPORTED}"
            )
        chosen = model.first[:-1] + row.values
        if row.cost is not None:
            require_cost(row.cost, lambda unit: int(wcsp.costs(model, unit)[chosen].sum()), self._unit)
        return model.ranges[chosen]

    def _of_row(self, row: Row) -> Solutions:
        """toulbar2 writes a value for each variable, whichever of our models it has read."""

        def fits(model: ZeroOneModel) -> bool:
            return len(row.values) == model.variables

        try:
            return [self._of_domain_values(row)]
        except InputError:
            if max(row.values) > 1 or not any(map(fits, self._models())):
                raise
        return self._in_its_model(fits, lambda model: [model.of_model(row.as_model(), self._unit)])

    def _of_v_lines(self, text: str) -> Solutions:
        def fits(model: ZeroOneModel) -> bool:
            return parse_models(text, len(model.lengths), model.variables)[-1].highest == model.variables

        def read(model: ZeroOneModel) -> Solutions:
            return [model.of_model(one, self._unit) for one in parse_models(text, len(model.lengths), model.variables)]

        return self._in_its_model(fits, read)

    def of_vectors(self, parse: Callable[[ZeroOneModel], list[Vector]]) -> Solutions:
        """``parse`` gets the model, whose names it needs for a file that has none."""

        def fits(model: ZeroOneModel) -> bool:
            return all(map(model.has_columns_of, parse(model)))

        found = self._in_its_model(fits, lambda model: list(map(model.of_vector, parse(model) or [Vector()])))
        if len(self._likeliest.lengths) and not any(ranges[:, 1].any() for ranges in found):
            warnings.warn(
                "the solution shows no label, so the solver seems to have minimised the total. "
                "CBC ignores OBJSENSE in an MPS file: export with --minimize",
                stacklevel=4,
            )
        return found

    def of_text(self, text: str) -> Solutions:
        if rows := parse_rows(text):
            if len(self._instance) > 1 and (vertices := independent_set(rows)):
                return [OfRanges(self._instance, self._candidates).of_model(vertices, None)]
            return [ranges for row in rows for ranges in self._of_row(row)]
        likeliest = self._likeliest
        if parse_models(text, len(likeliest.lengths), likeliest.variables):
            return self._of_v_lines(text)
        if len(likeliest.lengths) and not parse_vectors(text, likeliest.name):
            raise InputError(
                "neither a labeling file nor a solver's solution in a supported form: it has no value of x1, x2, … "
                "or r1, r2, …, no 'v' line and no line of toulbar2's values"
            )
        return self.of_vectors(lambda model: parse_vectors(text, model.name))


@without_collector()
def read_solution(
    path: Source,
    instance: Instance,
    *,
    allow_occlusion: bool = False,
    unit: float | None = None,
    model: str | None = None,
) -> Labeling:
    """Read a labeling file, a table of ranges, or a solver's solution of an `export` with the same options.

    Of several solutions, the best counts. ``unit`` need not be given if `export` chose it, or if it is a round number
    of radians or degrees. ``model`` is needed only where both models have equally many variables.
    """
    require_model(model)
    data = read_bytes(path)
    with naming(path):
        if not data.strip() and len(instance):
            raise InputError("the file is empty")
        if is_json(data):
            document = parse_json(data)
            if not isinstance(document, dict) or "SolutionInfo" not in document:
                return labeling_of(document, instance)
            found = _Exports(instance, allow_occlusion, unit, model).of_vectors(lambda _: gurobi_vectors(document))
        else:
            text = lenient_text(data)
            if _RANGES_HEADER.search(text, 0, _HEADER_WITHIN):
                return parse_ranges(text, instance)
            found = _Exports(instance, allow_occlusion, unit, model).of_text(text)
        best = max(found, key=lambda ranges: ranges[:, 1].sum(dtype=float))
        return Labeling(to_radians(best), instance)
