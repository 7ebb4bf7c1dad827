"""MaxSAT proves true bounds with any prices, also with such as lie just below the noise."""

import numpy as np
import pytest

from maxtotal.solver.errors import SolverError
from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.maxsat import MaxSat
from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing

SMALL, LARGE = NOISE * 6 // 10, NOISE * 1000


def two_rivals(atoms):
    """Both want atom 0. The first gives it up for a small loss, the second for a large one. A bad state holds all."""
    everything = (1 << atoms) - 1
    return Network.of(
        arity=np.array([1, 1]),
        ports=np.array([0, 1]),
        states=np.array([3, 3]),
        loss=np.array([0, SMALL, 2 * LARGE, 0, LARGE, 2 * LARGE]),
        held=np.array([1, 0, everything, 1, 0, everything]),
        atoms=np.array([atoms]),
    )


@pytest.mark.parametrize("atoms", [3, 5, 9])
def test_small_prices_that_add_up_prove_no_large_loss(atoms):
    """With nine atoms, a node has a table while only its best states are kept, and a list of states otherwise."""
    kernel = Kernel(two_rivals(atoms), close=0, standing=Standing())
    prices = np.array([0] + [SMALL] * (atoms - 1))
    assert MaxSat(kernel, Priced.at(kernel.net, prices)).search(Deadline())
    assert kernel.lower == kernel.best == SMALL


def test_a_choice_below_a_kernels_bound_is_an_error():
    """In the sum over a whole map, the gap of another kernel could hide it."""
    kernel = Kernel(two_rivals(3), close=0, standing=Standing())
    kernel.prove(LARGE)
    with pytest.raises(SolverError, match="less than their bound"):
        kernel.offer(np.array([1, 0]))


def test_small_wastes_that_add_up_to_noise_prove_no_more_than_their_sum():
    """Two nodes lose nothing if the first yields an atom. Three unheld atoms cost 0.6 `NOISE` each, so one node pays
    more than noise. Among all states, the nodes have too many variables for a table, and no level shows that sum."""
    much = 1000 * NOISE
    held = [[0, 0, 0, 1, 0], [0, 0, 0, 0, 0], *([0, 0, 0, 0, 1 << bit] for bit in range(7))]
    loss = [0, 0, *[much] * 7, 0, *[much] * 8]
    ports = [0, 2, 4, 6, 8, 1, 3, 5, 7, 9]
    columns = [5, 5], ports, [9, 9], loss, np.ravel(held + held), [1, 1, 1, 1, 7]
    kernel = Kernel(Network.of(*map(np.array, columns)), 0, Standing())
    prices = np.array([NOISE * 6 // 10] * 3 + [0] * 8)
    MaxSat(kernel, Priced.at(kernel.net, prices)).probe(Deadline())
    assert kernel.lower == 0
