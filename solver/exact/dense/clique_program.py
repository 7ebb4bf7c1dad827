"""A dense map's 0-1 program made small and tight: useless borders dropped, clashes gathered into cliques."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import vstack

from maxtotal.solver.discretisation.conflict_graph import TURN
from maxtotal.solver.discretisation.zero_one_program import Program
from maxtotal.solver.exact.dense.dominance import useful_borders
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import sparse_matrix


@dataclass(frozen=True, eq=False)
class Packing:
    """Maximise ``worth @ v`` over 0-1 vectors with ``matrix @ v <= limit``.

    Atom k is active if ``v[column[k]]`` is. Each column belongs to the label ``owner``. A row is a clique,
    or has the columns of one label.
    """

    program: Program
    column: Ints
    owner: Ints
    worth: Floats
    matrix: Any
    limit: Ints
    rises: Ints
    """For each of the last columns, which say that a range starts: the column that starts, and the one before."""

    @classmethod
    def of(cls, program: Program) -> Packing:
        atoms, previous = program.atoms, program.previous
        may_start, may_end = useful_borders(program)
        first, follows = previous < 0, previous >= 0
        column = np.cumsum(may_start | may_end | first) - 1
        columns = int(column[-1]) + 1
        rising = np.flatnonzero(follows & may_start)
        no_start, no_end = (
            np.flatnonzero(follows & one & ~other) for one, other in ((may_end, may_start), (may_start, may_end))
        )
        start = columns + np.arange(len(rising))
        owner = np.zeros(columns + len(rising), np.int64)
        owner[column], owner[start] = atoms.owner, atoms.owner[rising]

        def ordered(lower: Ints, higher: Ints, *more: tuple[Ints, Ints, int]) -> Any:
            rows = np.arange(len(lower))
            return sparse_matrix([(rows, column[lower], 1), (rows, column[higher], -1), *more], (len(rows), len(owner)))

        starters = np.concatenate([column[first], start])
        own = [
            ordered(rising, previous[rising], (np.arange(len(rising)), start, -1)),
            ordered(no_start, previous[no_start]),
            ordered(previous[no_end], no_end),
            sparse_matrix([(owner[starters], starters, 1)], (program.problem.size, len(owner))),
        ]
        place = column.tolist()
        cliques = sorted(
            {tuple(sorted(place[atom] for atom in c)) for c in nx.find_cliques(nx.Graph(program.clashes.tolist()))}
        )
        members = np.array([member for clique in cliques for member in clique], np.int64)
        rows = np.arange(len(cliques)).repeat([len(clique) for clique in cliques])
        matrix = vstack([*own, sparse_matrix([(rows, members, 1)], (len(cliques), len(owner)))], format="csr")
        matrix.eliminate_zeros()
        limit = (np.arange(matrix.shape[0]) >= sum(part.shape[0] for part in own[:-1])).astype(np.int64)
        worth = np.bincount(column, program.lengths, len(owner)).astype(np.float64)
        rises = np.column_stack([column[rising], column[previous[rising]]])
        return cls(program, column, owner, worth, matrix, limit, rises)

    def completed(self, active: Bools) -> Bools:
        """The vector with just those starts that its active columns need."""
        result = active.copy()
        result[len(result) - len(self.rises) :] = active[self.rises[:, 0]] & ~active[self.rises[:, 1]]
        return result

    def vector(self, ranges: Ints) -> Bools:
        """The columns that lie wholly inside the ranges, if these obey the dropped borders; a hint at most."""
        atoms, angles = self.program.atoms, self.program.problem.angles
        start, length = ranges[atoms.owner].T
        inside = (length == TURN) | ((angles[atoms.end] - 1 - start) % TURN < length) & (
            (angles[atoms.begin] - start) % TURN < length
        )
        return self.completed(np.bincount(self.column, ~inside, len(self.owner)) == 0)

    def ranges(self, vector: Bools) -> Ints:
        return self.program.ranges(vector[self.column])
