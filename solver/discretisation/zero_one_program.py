"""MaxTotal as a 0-1 program, with a variable for each label and atom."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from maxtotal.solver.discretisation.borders import borders, conflict_atoms, free_atoms
from maxtotal.solver.discretisation.conflict_graph import TICK, Problem
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import Spans, key, offsets, sparse_matrix


@dataclass(frozen=True, eq=False)
class Program:
    """``x[k]`` says that the owner of ``atoms[k]`` is active there.

    ``previous[k]`` is the atom that ends where atom k begins, or -1 after a hard conflict. ``clashes`` are the
    pairs of atoms that exclude each other. A label may start once: an atom is a start if it is active and its
    previous one is not. An atom that has a previous one needs a variable ``s`` for this; these follow the ``x``.
    """

    problem: Problem
    atoms: Spans
    previous: Ints
    clashes: Ints

    @classmethod
    def of(cls, problem: Problem) -> Program:
        keys = borders(problem)
        atoms, previous = free_atoms(problem, keys)
        ends = key(atoms.owner, atoms.end)
        contested = conflict_atoms(problem, keys)
        clashes = np.searchsorted(ends, key(problem.pairs[contested.owner], contested.end[:, None]))
        return cls(problem, atoms, previous, clashes)

    @property
    def lengths(self) -> Floats:
        """Each atom's length in radians: the objective."""
        return (self.problem.angles[self.atoms.end] - self.problem.angles[self.atoms.begin]) * TICK

    @property
    def following(self) -> Ints:
        """The atoms that have a previous one, in the order of their ``s`` variables."""
        return np.flatnonzero(self.previous >= 0)

    @property
    def columns(self) -> int:
        return len(self.previous) + len(self.following)

    def starts(self) -> Ints:
        """For each atom, the variable that says that its label starts there."""
        column = np.arange(len(self.previous))
        column[self.following] = len(column) + np.arange(len(self.following))
        return column

    def constraints(self) -> tuple[Any, Floats]:
        """The sparse ``A`` and the ``b`` of ``A v <= b``."""
        following = self.following
        starts = self.starts()
        rises = np.arange(len(following))
        labelled, once = np.unique(self.atoms.owner, return_inverse=True)
        group = len(rises) + len(labelled) + np.arange(len(self.clashes)).repeat(2)
        terms = [
            (rises, following, 1.0),
            (rises, self.previous[following], -1.0),
            (rises, starts[following], -1.0),
            (len(rises) + once, starts, 1.0),
            (group, self.clashes.ravel(), 1.0),
        ]
        limits = np.concatenate([np.zeros(len(rises)), np.ones(len(labelled) + len(self.clashes))])
        return sparse_matrix(terms, (len(limits), len(starts) + len(rises))), limits

    def ranges(self, active: Bools) -> Ints:
        """Each label's longest run of active atoms, as ``start, length`` in ticks."""
        return self.problem.longest(self.atoms.take(active).union())

    def runs(self, active: Bools) -> Ints:
        """How often each label starts."""
        starting = active & ~(active[self.previous] & (self.previous >= 0))
        return np.diff(offsets(self.atoms.owner[starting], self.problem.size))
