"""A dense map's 0-1 program made small and tight: useless borders dropped, clashes gathered into cliques."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import vstack

from maxtotal.solver.discretisation.borders import free_atoms
from maxtotal.solver.discretisation.candidates import useful_borders
from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, Problem
from maxtotal.solver.errors import Stopped
from maxtotal.solver.exact.dense.cliques import Atoms, cliques
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import Spans, distinct, key, offsets, sparse_matrix
from maxtotal.solver.support.deadline import Deadline


@dataclass(frozen=True, eq=False)
class CliqueProgram:
    """Maximise ``worth @ v`` over 0-1 vectors with ``matrix @ v <= limit``.

    Column k says that ``atoms[k]`` is active, and the last columns that a range starts. Each column belongs to the
    label ``owner``. A row is a clique, or has the columns of one label.
    """

    problem: Problem
    atoms: Spans
    owner: Ints
    worth: Floats
    matrix: Any
    limit: Ints
    rises: Ints
    """For each of the last columns: the column that starts, and the one before."""

    @classmethod
    def of(cls, problem: Problem, deadline: Deadline) -> CliqueProgram:
        """Raises `Stopped` if the deadline passes first."""
        (starts, ends), free, soft = (
            (some.keys() for some in useful_borders(problem, deadline)),
            problem.free,
            problem.soft,
        )
        if deadline.passed:
            raise Stopped("out of time")
        keys = distinct(np.concatenate([starts, ends, key(free.owner, free.begin), key(free.owner, free.end)]))
        atoms, previous = free_atoms(problem, keys)
        begins, first, follows = key(atoms.owner, atoms.begin), previous < 0, previous >= 0
        may_start, may_stop = (np.isin(begins, some) | (atoms.begin == 0) for some in (starts, ends))
        rising, no_start, no_stop = map(
            np.flatnonzero, (follows & may_start, follows & ~may_start, follows & ~may_stop)
        )
        start, owner = len(begins) + np.arange(len(rising)), np.append(atoms.owner, atoms.owner[rising])

        def ordered(lower: Ints, higher: Ints, *more: tuple[Ints, Ints, int]) -> Any:
            rows = np.arange(len(lower))
            return sparse_matrix([(rows, lower, 1), (rows, higher, -1), *more], (len(rows), len(owner)))

        starters = np.append(np.flatnonzero(first), start)
        own = [
            ordered(rising, previous[rising], (np.arange(len(rising)), start, -1)),
            ordered(no_start, previous[no_start]),
            ordered(previous[no_stop], no_stop),
            sparse_matrix([(owner[starters], starters, 1)], (problem.size, len(owner))),
        ]
        may_end = np.ones(len(begins), bool)
        may_end[previous[no_stop]] = False
        columns = Atoms(offsets(atoms.owner, problem.size), atoms.end.astype(np.int64), may_end)
        checks = distinct(np.append(begins[may_start], key(problem.pairs[soft.owner, 0], soft.begin)))
        found = sorted(cliques(problem.incidence, columns, checks, deadline))
        members = np.fromiter(chain.from_iterable(found), np.int64)
        rows = np.arange(len(found)).repeat(list(map(len, found)))
        matrix = vstack([*own, sparse_matrix([(rows, members, 1)], (len(found), len(owner)))], format="csr")
        limit = (np.arange(matrix.shape[0]) >= sum(part.shape[0] for part in own[:-1])).astype(np.int64)
        worth = np.append((problem.angles[atoms.end] - problem.angles[atoms.begin]) * TICK, np.zeros(len(rising)))
        return cls(problem, atoms, owner, worth, matrix, limit, np.column_stack([rising, previous[rising]]))

    def completed(self, active: Bools) -> Bools:
        """The vector with just those starts that its active columns need."""
        result = active.copy()
        result[len(result) - len(self.rises) :] = active[self.rises[:, 0]] & ~active[self.rises[:, 1]]
        return result

    def vector(self, ranges: Ints) -> Bools:
        """The columns that lie wholly inside the ranges, if these obey the dropped borders; a hint at most."""
        atoms, angles = self.atoms, self.problem.angles
        start, length = ranges[atoms.owner].T
        inside = (length == TURN) | ((angles[atoms.end] - 1 - start) % TURN < length) & (
            (angles[atoms.begin] - start) % TURN < length
        )
        return self.completed(np.append(inside, np.zeros(len(self.rises), bool)))

    def ranges(self, vector: Bools) -> Ints:
        return self.problem.longest(self.atoms.take(vector[: len(self.atoms.owner)]).union())
