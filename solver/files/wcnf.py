"""Weighted MaxSAT: the file format, and the model of atoms as clauses.

There, variable k is the program's xk, variable N + k its sk, and counters follow.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.files.weights import UNIT, Rounding
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import offsets

Clause = Sequence[int]


def wcnf_text(
    variables: int, hard: Sequence[Clause], soft: Sequence[tuple[int, Clause]], unit: float, header: bool
) -> Iterator[str]:
    """With a ``p wcnf`` header and a top weight, or with ``h`` lines as in the MaxSAT Evaluations since 2022."""
    everything = sum(weight for weight, _ in soft)
    scale = f"/ {round(1 / UNIT)}" if unit == UNIT else f"* {unit!r}"
    yield f"c MaxTotal: the total in radians is ({everything} - cost) {scale}\n"
    if header:
        yield f"p wcnf {variables} {len(hard) + len(soft)} {everything + 1}\n"
    top = everything + 1 if header else "h"
    yield from (f"{top} {' '.join(map(str, clause))} 0\n" for clause in hard)
    yield from (f"{weight} {' '.join(map(str, clause))} 0\n" for weight, clause in soft)


def variables(program: Program) -> int:
    counters = int((np.diff(program.atoms.owner) == 0).sum())
    return program.columns + counters


def weights(program: Program, unit: float) -> Ints:
    """Each atom's weight. In a unit of the user's, borders are rounded, so that errors do not add up along a range."""
    if unit == UNIT:
        return np.maximum(1, np.rint(program.lengths * round(1 / UNIT))).astype(np.int64)
    border = np.rint(program.problem.angles * (TICK / unit)).astype(np.int64)
    return border[program.atoms.end] - border[program.atoms.begin]


def rounding(program: Program, unit: float) -> Rounding:
    """A range is a run of its label's atoms, or all but a run if it passes angle 0. So its error is bounded by how far
    the running sum of the atoms' errors strays."""
    rounded = weights(program, unit)
    running = np.concatenate([[0.0], np.cumsum(program.lengths - rounded * unit)])
    first = np.unique(offsets(program.atoms.owner, program.problem.size))
    before, after = running[first[:-1]], running[first[1:]]
    highest = np.maximum(np.maximum.reduceat(running[:-1], first[:-1]), after)
    lowest = np.minimum(np.minimum.reduceat(running[:-1], first[:-1]), after)
    of_all = after - before
    stray = highest - lowest
    low = float((np.minimum(of_all, 0) - stray).sum())
    high = float((np.maximum(of_all, 0) + stray).sum())
    return Rounding(unit, int(rounded.sum()) * unit, low, high)


def _at_most_one_start(program: Program) -> Iterator[Clause]:
    """Sinz's sequential counter: a new variable after each of a label's atoms says that it has started by then."""
    counter = program.columns
    earlier = None
    atoms = zip(program.atoms.owner.tolist(), (program.starts() + 1).tolist(), strict=True)
    for (owner, start), (next_owner, next_start) in pairwise(atoms):
        if owner != next_owner:
            earlier = None
            continue
        counter += 1
        yield -start, counter
        yield -counter, -next_start
        if earlier:
            yield -earlier, counter
        earlier = counter


def wcnf(program: Program, unit: float, header: bool) -> Iterator[str]:
    following = program.following
    not_both = -(program.clashes + 1)
    goes_on_or_starts = [-(following + 1), program.previous[following] + 1, program.starts()[following] + 1]
    hard = [*not_both.tolist(), *np.column_stack(goes_on_or_starts).tolist(), *_at_most_one_start(program)]
    soft = [(weight, (atom,)) for atom, weight in enumerate(weights(program, unit).tolist(), 1) if weight]
    return wcnf_text(variables(program), hard, soft, unit, header)
