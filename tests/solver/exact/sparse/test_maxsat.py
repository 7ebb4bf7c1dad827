"""MaxSAT proves true bounds with any prices, also with such as lie just below the noise."""

from itertools import product
from unittest import mock

import numpy as np
import pytest

from maxtotal.solver.errors import SolverError
from maxtotal.solver.exact.sparse import maxsat
from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.maxsat import MaxSat
from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.support.compiled import running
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


def jittered_ring(chance, nodes=5, states=4):
    """A ring whose losses are noise, or a gadget's with noise on top; and its least loss by brute force."""
    held = chance.integers(4, size=(nodes, states, 2))
    held[:, -1] = 0
    is_heavy = chance.random((nodes, states)) < 0.3
    is_heavy[:, -1] = True
    loss = LARGE * is_heavy + chance.integers(8, size=(nodes, states)) * (NOISE // 4)
    node = np.arange(nodes)
    ports = np.column_stack([2 * node, (2 * node - 1) % (2 * nodes)])
    twos = np.full(nodes, 2)
    choices = np.array(list(product(range(states), repeat=nodes)))
    clashes = held[node, choices, 0] & np.roll(held[node, choices, 1], -1, axis=1)
    least = loss[node, choices].sum(axis=1)[~clashes.any(axis=1)].min()
    return Network.of(twos, ports.ravel(), np.full(nodes, states), loss.ravel(), held.ravel(), twos), least


@pytest.mark.parametrize("way", ["patient", "brief", "short cut"])
def test_hardened_cores_prove_no_more_than_brute_force_finds(way):
    """With so wide a tolerance, hardening often bars the optimum itself."""
    with running(as_machine_code=True), mock.patch.object(maxsat, "_LEAST_CONFLICTS", 0):
        for seed in range(150):
            net, least = jittered_ring(np.random.default_rng(seed))
            kernel = Kernel(net, close=seed % 4 * NOISE, standing=Standing())
            searcher = MaxSat(kernel, kernel.priced)
            if way == "short cut":
                searcher._quick = seed % 3
            else:
                searcher.probe(Deadline())
            searcher._by_cores(Deadline(), patient=way == "patient")
            assert kernel.solved
            assert kernel.lower <= least <= kernel.best
