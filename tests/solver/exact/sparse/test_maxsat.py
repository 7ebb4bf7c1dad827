"""The levels that a refutation proves."""

import numpy as np

from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.maxsat import MaxSat
from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing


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
