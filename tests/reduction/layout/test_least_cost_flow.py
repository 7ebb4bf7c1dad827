import itertools

import numpy as np
import pytest

from maxtotal.reduction.layout.least_cost_flow import least_optimum
from maxtotal.solver.errors import ConstructionError
from maxtotal.solver.support.compiled import running


@pytest.mark.parametrize("as_machine_code", [False, True])
def test_the_least_optimum_is_that_of_brute_force(as_machine_code):
    """Constraints that some values obey, with cycles among them. Each weight pulls a constraint's ends together."""
    vectors = np.array(list(itertools.product(range(8), repeat=4)))
    for seed in range(60):
        chance = np.random.default_rng(seed)
        a, b = chance.integers(4, size=(2, 6))
        obeying = chance.integers(2, size=4)
        d = obeying[b] - obeying[a] - chance.integers(2, size=6)
        weight = chance.integers(4, size=6)
        cost = (np.bincount(b, weight, 4) - np.bincount(a, weight, 4)).astype(int)
        allowed = vectors[(vectors[:, b] - vectors[:, a] >= d).all(axis=1)]
        expected = allowed[allowed @ cost == (allowed @ cost).min()].min(axis=0)
        with running(as_machine_code=as_machine_code):
            assert least_optimum(cost, a, b, d).tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("cost", "rows", "cause"),
    [([0, 0], [[0, 1, 1], [1, 0, 0]], "contradict"), ([1, -1], [[0, 1, 1]], "no lower bound")],
)
def test_a_program_without_an_optimum_is_refused(cost, rows, cause):
    with pytest.raises(ConstructionError, match=cause):
        least_optimum(np.array(cost), *np.array(rows).T)
