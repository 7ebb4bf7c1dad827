"""A map for other solvers.

LP, MPS and WCNF hold the same 0-1 program and number its variables alike: x1 to xN say that a label is active on an
atom, and s1 onward that it starts there. In WCNF, variable k is xk, and variable N + k is sk.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import write_instance
from maxtotal.solver.files.spreadsheets import labels_table
from maxtotal.solver.files.streams import PathLike, write_file
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import Floats, Instance

FORMATS = ("lp", "mps", "wcnf", "csv", "json")

WEIGHT = 10**9
"""WCNF weights are in units of a radian divided by this."""


def program_of(instance: Instance, allow_occlusion: bool) -> Program:
    return Program.of(problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion))


def _linear(program: Program) -> tuple[list[str], Floats, Any, Floats]:
    matrix, limits = program.constraints()
    names = [f"x{k}" for k in range(1, len(program.lengths) + 1)] + [
        f"s{k}" for k in range(1, len(program.following) + 1)
    ]
    return names, np.append(program.lengths, np.zeros(len(program.following))), matrix, limits


def _wrapped(terms: list[str]) -> str:
    """Some readers refuse long lines."""
    return "\n   ".join(" ".join(terms[first : first + 6]) for first in range(0, len(terms), 6))


def _lp(program: Program) -> Iterator[str]:
    names, worth, matrix, limits = _linear(program)
    yield "\\ MaxTotal: the objective is the total length of the active ranges, in radians\nMaximize\n total: "
    yield _wrapped([f"+ {value!r} {name}" for name, value in zip(names, worth.tolist(), strict=True) if value])
    yield "\nSubject To\n"
    columns, signs = matrix.indices.tolist(), ["+" if value > 0 else "-" for value in matrix.data.tolist()]
    for row, ((first, last), limit) in enumerate(
        zip(pairwise(matrix.indptr.tolist()), limits.tolist(), strict=True), 1
    ):
        yield f" c{row}: {_wrapped([f'{signs[k]} {names[columns[k]]}' for k in range(first, last)])} <= {limit:g}\n"
    yield f"Binary\n {_wrapped(names)}\nEnd\n"


def _mps(program: Program) -> Iterator[str]:
    names, worth, matrix, limits = _linear(program)
    matrix = matrix.tocsc()
    yield "NAME maxtotal\nOBJSENSE\n    MAX\nROWS\n N total\n"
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


def _wcnf(program: Program) -> Iterator[str]:
    starts, following = program.starts() + 1, program.following
    hard = (-1 - program.clashes).tolist()
    hard += np.column_stack([-1 - following, program.previous[following] + 1, starts[following]]).tolist()
    # At most one start for each label, by a sequential counter.
    last, seen = len(starts) + len(following), 0
    for (owner, start), (next_owner, next_start) in pairwise(
        zip(program.atoms.owner.tolist(), starts.tolist(), strict=True)
    ):
        if owner == next_owner:
            last += 1
            hard += [[-start, last], [-last, -next_start]] + [[-seen, last]] * bool(seen)
        seen = last if owner == next_owner else 0
    weights = [max(1, round(length * WEIGHT)) for length in program.lengths.tolist()]
    top = sum(weights) + 1
    yield f"c MaxTotal: the total in radians is ({top - 1} - cost) / {WEIGHT}\n"
    yield f"p wcnf {last} {len(hard) + len(weights)} {top}\n"
    yield from (f"{top} {' '.join(map(str, clause))} 0\n" for clause in hard)
    yield from (f"{weight} {atom} 0\n" for atom, weight in enumerate(weights, 1))


def export(instance: Instance, path: PathLike, format: str, *, allow_occlusion: bool = False) -> None:
    """Write the 0-1 program as ``"lp"``, ``"mps"`` or ``"wcnf"``, or the labels as ``"csv"`` or ``"json"``."""
    if format not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    if format == "csv":
        write_file(path, labels_table(instance))
    elif format == "json":
        write_instance(instance, path)
    else:
        write_file(path, {"lp": _lp, "mps": _mps, "wcnf": _wcnf}[format](program_of(instance, allow_occlusion)))


def strip(instance: Instance, seed: int = 0) -> tuple[Instance, list[int]]:
    """The labels alone, shuffled, with nothing that tells how they were made; and each one's index in ``instance``."""
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    order = np.argsort(np.random.PCG64(seed).random_raw(len(instance)), kind="stable")
    return Instance(instance.labels[order]), order.tolist()
