"""The model of candidate ranges with integer weights: as MaxSAT, as pseudo-Boolean constraints, and as a graph.

In each, variable or vertex k is the k-th candidate that is not empty, and weighs its length in units.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from maxtotal.solver.files.range_model import RangeModel
from maxtotal.solver.files.wcnf import Clause, wcnf_text
from maxtotal.solver.files.weights import Rounding
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import offsets

_VERTEX_WEIGHTS = 10
"""METIS's code for a graph with weights on its vertices alone."""


def weights(model: RangeModel, unit: float) -> Ints:
    """Of each row."""
    return np.rint(model.lengths / unit).astype(np.int64)


def sum_of_weights(model: RangeModel, unit: float) -> int:
    """In Python's integers, since it may be past 64 bits."""
    return sum(weights(model, unit).tolist())


def all_longest(model: RangeModel, unit: float) -> int:
    """The weight if each label had its longest range. A MaxSAT solution costs what it lacks of this."""
    return int(weights(model, unit)[model.first[:-1]].sum())


def weight_rounding(model: RangeModel, unit: float) -> Rounding:
    """For a cost that is the negated weight. A solution may leave any label out, at no error, but some optimum takes a
    candidate of each."""
    errors = model.lengths - weights(model, unit) * unit
    low = float(np.minimum(np.minimum.reduceat(errors, model.first[:-1]), 0).sum())
    high = float(np.maximum.reduceat(errors, model.first[:-1]).sum())
    return Rounding(unit, 0.0, low, high)


def wcnf_rounding(model: RangeModel, unit: float) -> Rounding:
    return weight_rounding(model, unit)._replace(full=all_longest(model, unit) * unit)


def _soft_clauses(model: RangeModel, unit: float) -> Iterator[tuple[int, Clause]]:
    """For each of a label's weights, "it has a range of at least this weight" is worth the step down to the next."""
    of_variable = weights(model, unit)[model.rows].tolist()
    for own in model.variables_by_label():
        for variable in own:
            next_weight = of_variable[variable + 1] if variable + 1 in own else 0
            if step := of_variable[variable] - next_weight:
                yield step, range(own.start + 1, variable + 2)


def wcnf(model: RangeModel, unit: float, header: bool) -> Iterator[str]:
    not_both = (-(model.edges() + 1)).tolist()
    return wcnf_text(len(model.rows), not_both, list(_soft_clauses(model, unit)), unit, header)


def _opb_bases(model: RangeModel, unit: float) -> Ints:
    """For each label, the weight against which its cost is counted: its longest range's, if it has to take one."""
    return np.where(model.may_be_hidden, 0, weights(model, unit)[model.first[:-1]])


def opb_base(model: RangeModel, unit: float) -> int:
    """A pseudo-Boolean solution costs what it lacks of this weight."""
    return int(_opb_bases(model, unit).sum())


def opb_rounding(model: RangeModel, unit: float) -> Rounding:
    return weight_rounding(model, unit)._replace(full=opb_base(model, unit) * unit)


def _terms(coefficient: int, variables: Iterable[int]) -> str:
    return "".join(f"{coefficient:+} x{variable + 1} " for variable in variables)


def opb(model: RangeModel, unit: float) -> Iterator[str]:
    """The format of the Pseudo-Boolean Competition, which knows only minimising, "equal" and "at least".

    A label takes exactly one range and pays its loss, which a solver that is guided by cores needs: with "at most one"
    and negated weights, it first has to find out that a label cannot have them all.
    """
    own = [
        f"{_terms(-1, variables)}>= -1 ;\n" if may_be_hidden else f"{_terms(1, variables)}= 1 ;\n"
        for variables, may_be_hidden in zip(model.variables_by_label(), model.may_be_hidden, strict=True)
        if variables
    ]
    shared = [f"{_terms(-1, clique)}>= -1 ;\n" for clique in model.shared_cliques()]
    costs = (_opb_bases(model, unit)[model.owner] - weights(model, unit))[model.rows].tolist()
    yield f"* #variable= {len(costs)} #constraint= {len(own) + len(shared)}\n"
    yield f"* MaxTotal: the total in radians is ({opb_base(model, unit)} - cost) * {unit!r}\n"
    if costs:
        objective = "".join(_terms(cost, [variable]) for variable, cost in enumerate(costs) if cost)
        yield f"min: {objective or _terms(0, [0])};\n"
    yield from own
    yield from shared


def metis(model: RangeModel, unit: float) -> Iterator[str]:
    """A line for each vertex: its weight, and its neighbours in ascending order, as KaMIS demands."""
    edges = model.edges()
    vertex, neighbour = np.concatenate([edges, edges[:, ::-1]]).T
    neighbours = (neighbour[np.lexsort([neighbour, vertex])] + 1).tolist()
    lines = pairwise(offsets(vertex, len(model.rows)).tolist())
    yield f"% MaxTotal: the total in radians is the independent set's weight * {unit!r}\n"
    yield f"{len(model.rows)} {len(edges)} {_VERTEX_WEIGHTS}\n"
    for weight, (begin, end) in zip(weights(model, unit)[model.rows].tolist(), lines, strict=True):
        yield " ".join(map(str, (weight, *neighbours[begin:end]))) + "\n"
