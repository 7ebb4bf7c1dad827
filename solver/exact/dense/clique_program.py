"""A dense map's 0-1 program made small and tight: useless borders dropped, clashes gathered into cliques.

Every vector that obeys its rows is a valid labeling, and some optimal labeling is such a vector.
"""

from __future__ import annotations

from dataclasses import dataclass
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


class _Columns:
    """A column for each atom, and then one for each atom at which a range may start after another atom."""

    def __init__(self, problem: Problem, starts: Ints, ends: Ints) -> None:
        """``starts`` and ``ends`` are the useful borders, as keys ``label, event``."""
        free = problem.free
        keys = distinct(np.concatenate([starts, ends, key(free.owner, free.begin), key(free.owner, free.end)]))
        self.atoms, self.previous = free_atoms(problem, keys)
        self.begins = key(self.atoms.owner, self.atoms.begin)
        at_zero = self.atoms.begin == 0
        follows = self.previous >= 0
        self.may_start = np.isin(self.begins, starts) | at_zero
        self.rising = np.flatnonzero(follows & self.may_start)
        self.never_rising = np.flatnonzero(follows & ~self.may_start)
        self.never_falling = np.flatnonzero(follows & ~(np.isin(self.begins, ends) | at_zero))
        self.start = len(self.begins) + np.arange(len(self.rising))
        self.owner = np.append(self.atoms.owner, self.atoms.owner[self.rising])

    def _at_most(self, column: Ints, *others: Ints) -> Any:
        """Rows that say that a column is at most the sum of the others."""
        rows = np.arange(len(column))
        terms = [(rows, column, 1), *((rows, other, -1) for other in others)]
        return sparse_matrix(terms, (len(rows), len(self.owner)))

    def order_rows(self) -> list[Any]:
        """A label appears only with a start, and vanishes only at a useful end. These rows have the limit 0."""
        return [
            self._at_most(self.rising, self.previous[self.rising], self.start),
            self._at_most(self.never_rising, self.previous[self.never_rising]),
            self._at_most(self.previous[self.never_falling], self.never_falling),
        ]

    def start_rows(self, labels: int) -> Any:
        """A label starts once. An atom after a hard conflict is its own start."""
        starters = np.append(np.flatnonzero(self.previous < 0), self.start)
        return sparse_matrix([(self.owner[starters], starters, 1)], (labels, len(self.owner)))

    def clique_rows(self, problem: Problem, deadline: Deadline) -> Any:
        may_end = np.ones(len(self.begins), bool)
        may_end[self.previous[self.never_falling]] = False
        atoms = Atoms(offsets(self.atoms.owner, problem.size), self.atoms.end.astype(np.int64), may_end)
        conflict_begins = key(problem.pairs[problem.soft.owner, 0], problem.soft.begin)
        checks = distinct(np.append(self.begins[self.may_start], conflict_begins))
        sizes, members = cliques(problem.incidence, atoms, checks, deadline)
        rows = np.arange(len(sizes)).repeat(sizes)
        return sparse_matrix([(rows, members, 1)], (len(sizes), len(self.owner)))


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
    rising: Ints
    """For each of the last columns, the atom that starts."""
    before_rising: Ints

    @classmethod
    def of(cls, problem: Problem, deadline: Deadline) -> CliqueProgram:
        """Raises `Stopped` if the deadline passes first."""
        borders = useful_borders(problem, deadline)
        if deadline.passed:
            raise Stopped("out of time")
        with deadline.abandoning():
            columns = _Columns(problem, borders.starts.keys(), borders.ends.keys())
        packing_rows = [columns.start_rows(problem.size), columns.clique_rows(problem, deadline)]
        order_rows = columns.order_rows()
        matrix = vstack(order_rows + packing_rows, format="csr")
        limit = np.ones(matrix.shape[0], np.int64)
        limit[: sum(rows.shape[0] for rows in order_rows)] = 0
        atoms = columns.atoms
        worth = np.zeros(len(columns.owner))
        worth[: len(atoms.owner)] = (problem.angles[atoms.end] - problem.angles[atoms.begin]) * TICK
        return cls(
            problem, atoms, columns.owner, worth, matrix, limit, columns.rising, columns.previous[columns.rising]
        )

    @property
    def start_columns(self) -> slice:
        return slice(len(self.atoms.owner), None)

    def completed(self, active: Bools) -> Bools:
        """The vector with just those starts that its active columns need."""
        result = active.copy()
        result[self.start_columns] = active[self.rising] & ~active[self.before_rising]
        return result

    def vector(self, ranges: Ints) -> Bools:
        """The columns that lie wholly inside the ranges. It is a hint at most: they may end at a dropped border."""
        start, length = ranges[self.atoms.owner].T
        begins_inside = (self.problem.angles[self.atoms.begin] - start) % TURN < length
        ends_inside = (self.problem.angles[self.atoms.end] - 1 - start) % TURN < length
        return self.completed(np.append(begins_inside & ends_inside, np.zeros(len(self.rising), bool)))

    def ranges(self, vector: Bools) -> Ints:
        """Each label's longest run of active atoms."""
        return self.problem.longest(self.atoms.take(vector[: len(self.atoms.owner)]).union())
