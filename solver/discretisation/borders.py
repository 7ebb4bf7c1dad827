"""Where an optimal range can begin or end (the paper's Lemma 4, with fewer events)."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Problem
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import Spans, distinct, expand, key, unkey


def borders(problem: Problem) -> Ints:
    """Sorted keys ``label, event`` such that some MaxTotal optimum has no other borders.

    Labels that take over from each other inside their conflicts can shift that border together, in one direction
    at no loss, until one of them meets an event of its own. So each label needs its own events, and those of any
    label that it is in conflict with at that angle, handed on until nothing changes.
    """
    free, soft = problem.free, problem.soft
    ends = problem.pairs[soft.owner]
    own = [(free.owner, free), (ends[:, 0], soft), (ends[:, 1], soft)]
    known = distinct(np.concatenate([key(label, event) for label, span in own for event in (span.begin, span.end)]))
    wide = soft.end - soft.begin > 1
    giver = ends[wide].ravel()
    taker = ends[wide, ::-1].ravel()
    after = key(giver, soft.begin[wide].repeat(2))
    before = key(giver, soft.end[wide].repeat(2))
    fresh = known
    while len(fresh):
        rows, found = expand(np.searchsorted(fresh, after, side="right"), np.searchsorted(fresh, before))
        handed = distinct(key(taker[rows], unkey(fresh[found])[1]))
        place = np.searchsorted(known, handed)
        new = known[np.minimum(place, len(known) - 1)] != handed
        fresh = handed[new]
        known = np.insert(known, place[new], fresh)
    return known


def cut(spans: Spans, labels: Ints, keys: Ints) -> Spans:
    """Each span cut into atoms at the borders ``keys`` of its label, among which both of its ends must be."""
    rows, found = expand(np.searchsorted(keys, key(labels, spans.begin)), np.searchsorted(keys, key(labels, spans.end)))
    return Spans(spans.owner[rows], unkey(keys[found])[1], unkey(keys[found + 1])[1])


def conflict_atoms(problem: Problem, keys: Ints) -> Spans:
    """The soft conflicts in atoms. Inside a conflict, both labels have the same borders."""
    return cut(problem.soft, problem.pairs[problem.soft.owner, 0], keys)


def free_atoms(problem: Problem, keys: Ints) -> tuple[Spans, Ints]:
    """The free stretches in atoms; and for each, the atom that ends where it begins, or -1 after a hard conflict."""
    atoms = cut(problem.free, problem.free.owner, keys)
    ends = key(atoms.owner, atoms.end)
    wanted = key(atoms.owner, np.where(atoms.begin == 0, len(problem.angles) - 1, atoms.begin))
    previous = np.minimum(np.searchsorted(ends, wanted), len(ends) - 1)
    previous[(ends[previous] != wanted) | (previous == np.arange(len(ends)))] = -1
    return atoms, previous
