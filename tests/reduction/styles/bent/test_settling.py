"""The numerical steps of the bent style, measured apart from the code that takes them."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import maxtotal
from maxtotal.reduction.styles.bent.block_graph import block_graph
from maxtotal.reduction.styles.bent.settling import settle
from maxtotal.reduction.styles.bent.shrinking import shrunk
from maxtotal.reduction.styles.bent.tightening import Drafts
from maxtotal.solver.support.compiled import running


@pytest.fixture(scope="module")
def drawn():
    return Drafts(block_graph(maxtotal.Formula([[1, 2, 3], [-1, 2], [1, -3]]), False, 0), 0).drawn()


def test_a_shaken_drawing_settles_nearby_and_meets_all_conditions(drawn):
    noise = np.random.default_rng(1).normal(0, 0.05, (len(drawn.beads), 2)) @ [1, 1j]
    settled = settle(replace(drawn, beads=drawn.beads + noise), 60)
    assert settled.is_exact
    state = settled.state
    assert np.abs(state.points - drawn.points).max() < 0.5
    assert np.abs(state.steps) == pytest.approx(1, abs=1e-10)
    linked = set(map(frozenset, state.links.tolist()))
    for one, other in combinations(range(len(state)), 2):
        if {one, other} not in linked and state.mover[one] != state.mover[other]:
            assert abs(state.points[one] - state.points[other]) >= 1.03
    # The first port's price and the bends decide all other prices, and must end at the second port's.
    for wire, (price, last) in enumerate(state.frame.price):
        for bend in state.bends[state.wire_of_bead == wire]:
            price = 2 * bend - price
            assert abs(price) < np.radians(75)
        assert price == pytest.approx(-last, abs=1e-9)


def test_wires_that_are_too_short_do_not_settle(drawn):
    assert not settle(drawn.respaced(np.zeros_like(drawn.count)), 60).is_exact


def test_shrinking_gives_the_same_bytes_as_python_and_as_machine_code(drawn):
    """Either may run, and the last digit of a force decides where labels end up."""
    results = []
    for as_machine_code in (False, True):
        with running(as_machine_code=as_machine_code):
            results.append(shrunk(drawn, 10).points.tobytes())
    assert results[0] == results[1]
