"""A 0-1 program as LP and as free MPS.

In the model of atoms, xk says that a label is active on atom k, and s1 onward that it starts. In the model of ranges,
rk says that candidate k is chosen.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.files.range_model import RangeModel
from maxtotal.solver.model import Floats
from maxtotal.solver.support.arrays import sparse_matrix

_TERMS_ON_A_LINE = 6
"""Some readers refuse long lines."""


class Linear(NamedTuple):
    """Maximise ``worth`` · v, where ``matrix`` · v ≤ ``limits``. Entries are ±1, and limits 0 or 1."""

    names: list[str]
    worth: Floats
    matrix: Any
    limits: Floats


def _numbered(letter: str, count: int) -> list[str]:
    return [f"{letter}{number}" for number in range(1, count + 1)]


def of_atoms(program: Program) -> Linear:
    starts = len(program.following)
    names = _numbered("x", len(program.lengths)) + _numbered("s", starts)
    return Linear(names, np.append(program.lengths, np.zeros(starts)), *program.constraints())


def of_ranges(model: RangeModel) -> Linear:
    cliques = model.cliques()
    rows = np.arange(len(cliques)).repeat([len(clique) for clique in cliques])
    columns = np.array([variable for clique in cliques for variable in clique], np.int64)
    matrix = sparse_matrix([(rows, columns, 1.0)], (len(cliques), len(model.rows)))
    return Linear(_numbered("r", len(model.rows)), model.lengths[model.rows], matrix, np.ones(len(cliques)))


def _wrapped(terms: list[str]) -> str:
    firsts = range(0, len(terms), _TERMS_ON_A_LINE)
    return "\n   ".join(" ".join(terms[first : first + _TERMS_ON_A_LINE]) for first in firsts)


def lp(program: Linear, minimize: bool) -> Iterator[str]:
    names, worth, matrix, limits = program
    what, sense, sign = ("negated total", "Minimize", "-") if minimize else ("total", "Maximize", "+")
    yield f"\\ MaxTotal: the objective is the {what} length of the active ranges, in radians\n{sense}\n total: "
    yield _wrapped([f"{sign} {value!r} {name}" for name, value in zip(names, worth.tolist(), strict=True) if value])
    yield "\nSubject To\n"
    entries = zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True)
    terms = [f"{'+' if value > 0 else '-'} {names[column]}" for column, value in entries]
    for row, (first, last) in enumerate(pairwise(matrix.indptr.tolist())):
        yield f" c{row + 1}: {_wrapped(terms[first:last])} <= {limits[row]:g}\n"
    yield f"Binary\n {_wrapped(names)}\nEnd\n"


def mps(program: Linear, minimize: bool) -> Iterator[str]:
    names, worth, matrix, limits = program
    matrix = matrix.tocsc()
    yield "NAME maxtotal\n"
    if minimize:
        worth = 0.0 - worth  # which leaves no negative zero
    else:
        yield "OBJSENSE\n    MAX\n"
    yield "ROWS\n N total\n"
    yield from (f" L c{row}\n" for row in range(1, len(limits) + 1))
    yield "COLUMNS\n    MARKER 'MARKER' 'INTORG'\n"
    rows = (matrix.indices + 1).tolist()
    values = matrix.data.tolist()
    for name, value, (first, last) in zip(names, worth.tolist(), pairwise(matrix.indptr.tolist()), strict=True):
        yield f"    {name} total {value!r}\n"
        yield "".join(f"    {name} c{rows[entry]} {values[entry]:g}\n" for entry in range(first, last))
    yield "    MARKER 'MARKER' 'INTEND'\nRHS\n"
    yield from (f"    rhs c{row} 1\n" for row in (np.flatnonzero(limits) + 1).tolist())
    yield "BOUNDS\n"
    yield from (f" BV bound {name}\n" for name in names)
    yield "ENDATA\n"
