"""A map in toulbar2's format: a variable for each label, whose values are its candidate ranges, longest first."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK, total
from maxtotal.solver.files.range_model import RangeModel
from maxtotal.solver.files.weights import Rounding
from maxtotal.solver.model import Ints


def _losses(model: RangeModel) -> Ints:
    """The ticks that each value loses against its label's longest range."""
    lengths = model.ranges[:, 1]
    return lengths[model.first[model.owner]] - lengths


def _all_longest(model: RangeModel) -> float:
    return total(model.ranges[model.first[:-1], 1]) * TICK


def costs(model: RangeModel, unit: float) -> Ints:
    return np.rint(_losses(model) * (TICK / unit)).astype(np.int64)


def highest_cost(model: RangeModel, unit: float) -> int:
    """That of each label's last value."""
    return int(costs(model, unit)[model.first[1:] - 1].sum())


def rounding(model: RangeModel, unit: float) -> Rounding:
    errors = costs(model, unit) * unit - _losses(model) * TICK
    low = float(np.minimum.reduceat(errors, model.first[:-1]).sum())
    high = float(np.maximum.reduceat(errors, model.first[:-1]).sum())
    return Rounding(unit, _all_longest(model), low, high)


def wcsp(model: RangeModel, unit: float) -> Iterator[str]:
    """Each table lists the entries that differ from its most usual one. The cost ``top`` forbids."""
    problem = model.problem
    sizes = model.sizes.tolist()
    top = highest_cost(model, unit) + 1
    name = f"maxtotal:total={_all_longest(model)!r}-cost*{unit!r}"
    yield f"{name} {problem.size} {max(sizes, default=0)} {problem.size + len(problem.pairs)} {top}\n"
    yield " ".join(map(str, sizes)) + "\n"
    of_rows = costs(model, unit).tolist()
    for label, (first, size) in enumerate(zip(model.first[:-1].tolist(), sizes, strict=True)):
        yield f"1 {label} 0 {size}\n"
        yield "".join(f"{value} {of_rows[first + value]}\n" for value in range(size))
    for one, other, clash in model.clashes():
        mostly_forbidden = 2 * clash.sum() > clash.size
        usual, unusual = (top, 0) if mostly_forbidden else (0, top)
        listed = np.argwhere(clash != mostly_forbidden).tolist()
        yield f"2 {one} {other} {usual} {len(listed)}\n"
        yield "".join(f"{value} {other_value} {unusual}\n" for value, other_value in listed)
