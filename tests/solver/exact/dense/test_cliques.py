"""The rows of a dense map's program forbid every clash, also those that no optimum would be tempted by."""

import numpy as np
import pytest

from maxtotal.solver.exact.dense import cliques
from maxtotal.solver.exact.dense.clique_program import CliqueProgram
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.support.deadline import Deadline
from tests.samples import random_map


def forbidden(program):
    """Two atoms exclude each other if a row of limit 1 has an atom that each of them cannot do without."""
    matrix = program.matrix.toarray()
    needs = np.eye(matrix.shape[1], dtype=np.float32)
    for row in matrix[(program.limit == 0) & (np.abs(matrix).sum(axis=1) == 2)]:
        needs[row.argmax(), row.argmin()] = 1
    while (further := np.sign(needs @ needs)).sum() > needs.sum():
        needs = further
    rows = needs @ matrix[program.limit == 1].T.astype(np.float32)
    return rows @ rows.T > 0


@pytest.mark.parametrize("rivals", [1, 2, 3, 62])
def test_every_clash_is_forbidden_however_the_rivals_are_split(monkeypatch, rivals):
    monkeypatch.setattr(cliques, "_RIVALS", rivals)
    for seed in range(12):
        labels = random_map(seed, 6, 1.1).labels
        problem = problem_of(labels, meeting_pairs(labels), allow_occlusion=seed % 3 > 0)
        program = CliqueProgram.of(problem, Deadline())
        excluded = forbidden(program)
        owner, begins, ends = program.atoms
        for pair, begin, end in zip(*problem.soft, strict=True):
            inside = (begins < end) & (begin < ends)
            ours, theirs = (np.flatnonzero(inside & (owner == label)) for label in problem.pairs[pair])
            overlap = np.maximum.outer(begins[ours], begins[theirs]) < np.minimum.outer(ends[ours], ends[theirs])
            assert excluded[np.ix_(ours, theirs)][overlap].all()
