"""What an optimal labeling of a dense map can do without."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN, Problem
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.model import Bools
from maxtotal.solver.support.arrays import key

_MAX_PATHS = 2000
"""Paths that are followed from one event before all the labels in conflict there are given that border."""


def without_dominated_ranges(problem: Problem) -> Problem:
    """Drop each free stretch that is no longer than a range which its label can have at no cost to others."""
    while True:
        safe = problem.safe_ranges()[problem.free.owner]
        start, length = problem.stretches(problem.free)
        keep = (length > safe[:, 1]) | ((safe[:, 0] - start) % TURN < length)
        if keep.all():
            return problem
        problem = problem.within(problem.free.take(keep))


def _alternating(rivals: dict[int, set[int]], first: int) -> Iterator[tuple[int, int]]:
    """The labels on chordless paths from ``first``, each with the parity of its place."""
    stack: list[tuple[int, int, set[int], set[int]]] = [(first, 0, {first}, {first})]
    for _ in range(_MAX_PATHS):
        if not stack:
            return
        label, odd, not_same, not_other = stack.pop()
        yield label, odd
        around = rivals.get(label, set())
        behind = not_same | around | {label}
        stack += [(other, 1 - odd, not_other | around, behind) for other in around - not_other]
    yield from ((label, odd) for label in rivals for odd in (0, 1))


def useful_borders(program: Program) -> tuple[Bools, Bools]:
    """For each atom, whether its label may start where it begins, and whether its label may end there.

    Take the labels that end at an angle and those that take over from them. The first are not in conflict with
    each other, nor are the second. Their border can move forward at no loss unless one that ends has reached the
    begin of a conflict, or more start than end. In that case it moves backward with a gain, unless one that
    starts has reached the end of a conflict. So each border lies on a chordless path from such an event.
    """
    problem, atoms = program.problem, program.atoms
    i, j = program.clashes.T
    # A conflict runs through the begin of an atom when the two previous atoms clash as well.
    known = np.sort(key(i, j))
    before = key(np.maximum(program.previous[i], 0), np.maximum(program.previous[j], 0))
    through = np.isin(before, known) & (program.previous[i] >= 0) & (program.previous[j] >= 0)
    rivals: dict[int, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for event, a, b in np.column_stack([atoms.begin[i], atoms.owner[i], atoms.owner[j]])[through].tolist():
        rivals[event][a].add(b)
        rivals[event][b].add(a)

    soft, free, last = problem.soft, problem.free, len(problem.angles) - 1
    # Where a label may have to stop, and where it may resume: at a free span's end and begin, or a conflict's.
    causes = np.column_stack([free.owner, free.end, free.begin]).tolist()
    causes += np.column_stack([problem.pairs[soft.owner].ravel(), soft.begin.repeat(2), soft.end.repeat(2)]).tolist()
    starts: set[tuple[int, int]] = set()
    ends: set[tuple[int, int]] = set()
    for label, stop, resume in causes:
        stop, resume = stop % last, resume % last
        for found, odd in _alternating(rivals.get(stop, {}), label):
            (starts if odd else ends).add((found, stop))
        near = rivals.get(resume, {})
        more_can_start = any(near[giver] - near[label] - {label} for giver in near.get(label, ()))
        for found, odd in _alternating(near if more_can_start else {}, label):
            (ends if odd else starts).add((found, resume))
    places = list(zip(atoms.owner.tolist(), atoms.begin.tolist(), strict=True))
    may_start, may_end = (np.array([place in some for place in places], bool) for some in (starts, ends))
    return may_start | (atoms.begin == 0), may_end | (atoms.begin == 0)
