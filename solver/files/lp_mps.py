"""The 0-1 program as LP and free MPS. xk says that a label is active on atom k, and s1 onward that it starts."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.model import Floats


def _linear(program: Program) -> tuple[list[str], Floats, Any, Floats]:
    matrix, limits = program.constraints()
    names = [f"x{k}" for k in range(1, len(program.lengths) + 1)] + [
        f"s{k}" for k in range(1, len(program.following) + 1)
    ]
    return names, np.append(program.lengths, np.zeros(len(program.following))), matrix, limits


def _wrapped(terms: list[str]) -> str:
    """Some readers refuse long lines."""
    return "\n   ".join(" ".join(terms[first : first + 6]) for first in range(0, len(terms), 6))


def lp(program: Program, minimize: bool) -> Iterator[str]:
    names, worth, matrix, limits = _linear(program)
    what, sense, sign = ("negated total", "Minimize", "-") if minimize else ("total", "Maximize", "+")
    yield f"\\ MaxTotal: the objective is the {what} length of the active ranges, in radians\n{sense}\n total: "
    yield _wrapped([f"{sign} {value!r} {name}" for name, value in zip(names, worth.tolist(), strict=True) if value])
    yield "\nSubject To\n"
    columns, signs = matrix.indices.tolist(), ["+" if value > 0 else "-" for value in matrix.data.tolist()]
    for row, ((first, last), limit) in enumerate(
        zip(pairwise(matrix.indptr.tolist()), limits.tolist(), strict=True), 1
    ):
        yield f" c{row}: {_wrapped([f'{signs[k]} {names[columns[k]]}' for k in range(first, last)])} <= {limit:g}\n"
    yield f"Binary\n {_wrapped(names)}\nEnd\n"


def mps(program: Program, minimize: bool) -> Iterator[str]:
    names, worth, matrix, limits = _linear(program)
    matrix = matrix.tocsc()
    worth = 0.0 - worth if minimize else worth
    yield "NAME maxtotal\n" + "OBJSENSE\n    MAX\n" * (not minimize) + "ROWS\n N total\n"
    yield from (f" L c{row}\n" for row in range(1, len(limits) + 1))
    yield "COLUMNS\n    MARKER 'MARKER' 'INTORG'\n"
    rows, values = (matrix.indices + 1).tolist(), matrix.data.tolist()
    for name, value, (first, last) in zip(names, worth.tolist(), pairwise(matrix.indptr.tolist()), strict=True):
        yield f"    {name} total {value!r}\n" + "".join(
            f"    {name} c{rows[k]} {values[k]:g}\n" for k in range(first, last)
        )
    yield "    MARKER 'MARKER' 'INTEND'\nRHS\n"
    yield from (f"    rhs c{row} 1\n" for row in (np.flatnonzero(limits) + 1).tolist())
    yield "BOUNDS\n"
    yield from (f" BV bound {name}\n" for name in names)
    yield "ENDATA\n"
