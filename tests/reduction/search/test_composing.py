"""Wires, nets, layouts and shrinking. Each result is judged by a fresh table of all its cells."""

import random
from itertools import islice

import numpy as np
import pytest

from maxtotal.reduction.search.blocks import cyclic_order, wires_are_free
from maxtotal.reduction.search.composing.beam import compose
from maxtotal.reduction.search.composing.nets import net_for
from maxtotal.reduction.search.composing.routing import contacts, route
from maxtotal.reduction.search.composing.shrinking import walk
from maxtotal.reduction.search.composing.wires import End, least_lengths
from maxtotal.reduction.search.goal import goal_of
from maxtotal.reduction.search.lattice import OFFSETS, PRICES, neighbour, states
from maxtotal.reduction.search.tables import block_of
from maxtotal.solver.errors import Stopped
from maxtotal.solver.support.deadline import Deadline

XOR = "lll lrr rlr rrl"


def assert_meets(gadget, goal):
    cells, ports = gadget.block.cells, gadget.block.ports
    assert set(block_of(cells, ports).good(gadget.prices)) == goal.good
    assert all(price in allowed for price, allowed in zip(gadget.prices, goal.prices, strict=True))
    assert wires_are_free(cells, ports)
    assert cyclic_order(cells, ports) == list(range(len(ports)))


def states_of(net):
    """By counting the ways to give its inner edges sides that are good at every node."""
    edges = sorted({edge for joint in net.joints for edge in joint.edges})
    operands = []
    for joint in net.joints:
        operands += [joint.relation.astype(int), [edges.index(edge) for edge in joint.edges]]
    ways = np.einsum(*operands, [edges.index(edge) for edge in net.outer], optimize=("greedy", 2**16))
    return {state for state, count in zip(states(len(net.outer)), ways.ravel(), strict=True) if count}


@pytest.mark.parametrize("seed", range(12))
def test_a_wire_passes_a_value_on_and_keeps_clear_of_a_wall(seed):
    chance = random.Random(seed)
    start = End((0, 0), 0, chance.choice(PRICES))
    goal = End((12, chance.randint(-3, 3)), chance.choice(list(OFFSETS)), chance.choice(PRICES))
    negated = chance.random() < 0.5
    wall = {(6, b) for b in range(-2, 3)}
    pieces = route(start, goal, negated, wall, max_labels=50, max_steps=20_000)
    cells = [cell for piece in pieces for cell in piece.block.cells]
    wire = block_of(cells, [(cells.index(end.mate.cell), end.mate.direction) for end in (start, goal)])
    assert wire.good((-start.price, -goal.price)) == (("lr", "rl") if negated else ("ll", "rr"))
    assert contacts(cells, wall) == 0
    assert len(cells) >= least_lengths(start, np.array(goal.row), np.array(negated))


def test_no_wire_leaves_a_closed_ring():
    ring = [neighbour(neighbour((0, 0), side, 5), side + 120, along) for side in OFFSETS for along in range(5)]
    assert route(End((0, 0), 0, 2), End((9, 0), 180, 2), False, ring, max_labels=40, max_steps=20_000) is None


def test_every_relation_of_three_ports_has_a_net():
    for number in range(1, 256):
        good = frozenset(state for bit, state in enumerate(states(3)) if (number >> bit) & 1)
        assert states_of(net_for(good, Deadline())) == good


@pytest.mark.parametrize(
    "good", [["lllll", "rrlrr"], [state for state in states(6) if state.count("r") == 1]], ids=["fan", "exactly-one"]
)
def test_a_tree_of_many_ports_has_a_net(good):
    assert states_of(net_for(frozenset(good), Deadline())) == set(good)


def test_a_majority_of_five_has_none():
    """Two neighbouring ports cannot be summed up in one edge."""
    assert net_for(frozenset(state for state in states(5) if state.count("r") > 2), Deadline()) is None


def test_a_ring_of_blocks_is_laid_out_with_the_prices_asked_for():
    goal = goal_of(XOR, [60, -30, 0])
    assert_meets(compose(net_for(goal.good, Deadline()), goal, 0, Deadline()), goal)


def test_composing_stops_at_its_deadline():
    goal = goal_of(XOR, 0)
    with pytest.raises(Stopped):
        compose(net_for(goal.good, Deadline()), goal, 0, Deadline(0))


def test_shrinking_takes_needless_wire_off_a_fan():
    goal = goal_of("lll rrr", 60)
    cells = [(0, 0), (1, 0), (0, 1)]
    ports = []
    for cell, direction in ((0, 240), (1, 0), (2, 120)):
        cells += [neighbour(cells[cell], direction, distance) for distance in range(1, 5)]
        ports.append((len(cells) - 1, direction))
    fan = goal.met_by(block_of(cells, ports))
    visited = list(islice(walk(fan, seed=0), 60))
    for gadget in visited:
        assert_meets(gadget, goal)
    assert min(map(len, visited)) <= len(fan) // 2  # a walk can end short of the smallest, which has three


@pytest.mark.slow
def test_the_hardest_kind_of_four_ports_has_a_net():
    """Of the 804 kinds, none needs more nodes."""
    good = frozenset(["lllr", "llrl", "llrr", "lrll", "lrrl", "rlll", "rllr", "rrll", "rrrr"])
    assert states_of(net_for(good, Deadline())) == good


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_random_relation_of_four_ports_is_composed(seed):
    chance = random.Random(seed)
    goal = goal_of(chance.sample(states(4), 5 + 3 * seed), [30 * chance.choice(PRICES) for _ in range(4)])
    net = net_for(goal.good, Deadline())
    assert_meets(next(filter(None, (compose(net, goal, attempt, Deadline()) for attempt in range(16)))), goal)
