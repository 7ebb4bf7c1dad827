"""The 0-1 program as weighted MaxSAT. Variable k is the program's xk, variable N + k its sk, and counters follow."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.files.weights import UNIT
from maxtotal.solver.model import Ints


def variables(program: Program) -> int:
    return program.columns + int((np.diff(program.atoms.owner) == 0).sum())


def weights(program: Program, unit: float) -> Ints:
    """Each atom's weight. In a unit of the user's, borders are rounded, so that errors do not add up along a range."""
    if unit == UNIT:
        return np.maximum(1, np.rint(program.lengths * round(1 / UNIT))).astype(np.int64)
    border = np.rint(program.problem.angles * (TICK / unit)).astype(np.int64)
    return border[program.atoms.end] - border[program.atoms.begin]


def _hard_clauses(program: Program) -> list[list[int]]:
    starts, following = program.starts() + 1, program.following
    hard = (-1 - program.clashes).tolist()
    hard += np.column_stack([-1 - following, program.previous[following] + 1, starts[following]]).tolist()
    # At most one start for each label, by a sequential counter.
    last, seen = program.columns, 0
    for (owner, start), (next_owner, next_start) in pairwise(
        zip(program.atoms.owner.tolist(), starts.tolist(), strict=True)
    ):
        if owner == next_owner:
            last += 1
            hard += [[-start, last], [-last, -next_start]] + [[-seen, last]] * bool(seen)
        seen = last if owner == next_owner else 0
    return hard


def wcnf(program: Program, unit: float, header: bool) -> Iterator[str]:
    """With a ``p wcnf`` header and a top weight, or with ``h`` lines as in the MaxSAT Evaluations since 2022."""
    hard = _hard_clauses(program)
    soft = [(weight, atom) for atom, weight in enumerate(weights(program, unit).tolist(), 1) if weight]
    everything = sum(weight for weight, _ in soft)
    scale = f"/ {round(1 / UNIT)}" if unit == UNIT else f"* {unit!r}"
    yield f"c MaxTotal: the total in radians is ({everything} - cost) {scale}\n"
    if header:
        yield f"p wcnf {variables(program)} {len(hard) + len(soft)} {everything + 1}\n"
    yield from (f"{everything + 1 if header else 'h'} {' '.join(map(str, clause))} 0\n" for clause in hard)
    yield from (f"{weight} {atom} 0\n" for weight, atom in soft)
