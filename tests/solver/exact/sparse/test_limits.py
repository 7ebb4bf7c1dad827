"""Both sides of each constant that picks a path in the sparse engine, and stopping it at any point."""

import itertools
import math
from contextlib import ExitStack
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal.solver.discretisation.candidates import candidate_ranges, useful_borders
from maxtotal.solver.discretisation.conflict_graph import TICK, total
from maxtotal.solver.exact import choice
from maxtotal.solver.exact.sparse import (
    balancing,
    beam_search,
    consistency,
    dead_ends,
    elimination,
    label_network,
    merge_order,
    pricing,
    shrinking,
    strategy,
)
from maxtotal.solver.exact.sparse.joining import Effort
from maxtotal.solver.exact.sparse.kernel import Kernel
from maxtotal.solver.exact.sparse.network import MAX_ATOMS, Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.relaxation import by_interior_point, by_simplex
from maxtotal.solver.exact.sparse.simplification import filtered
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.solve import solve_until
from maxtotal.solver.support.compiled import running
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing
from tests import reference
from tests.samples import ROOT, degenerate_map, maps, random_map

DEGENERATE = st.builds(degenerate_map, st.integers(0, 10**6), st.integers(2, 6))
ONLY_DEAD_ENDS = {(shrinking, "EASY"): Effort(1, 0), (shrinking, "CROWDED"): Effort(1, 0)}
NO_MERGES = ONLY_DEAD_ENDS | {(dead_ends, "MAX_STATES"): 0}
NOT_OUTRIGHT = {(beam_search, "NARROW_PAIRS"): 0}

SETTINGS = {
    "as they are": {},
    "links of two atoms": {(label_network, "MAX_ATOMS"): 2},
    "some merges fail": {(shrinking, "EASY"): Effort(6, 30), (shrinking, "CROWDED"): Effort(6, 30)},
    "dead ends alone": ONLY_DEAD_ENDS,
    "dead ends of small nodes": ONLY_DEAD_ENDS | {(dead_ends, "MAX_STATES"): 5},
    "dead ends before merges": {(shrinking, "_CROWDED_LINKS"): 0, (shrinking, "_FEW_LINKS"): 0},
    "merges before dead ends": {(shrinking, "_CROWDED_LINKS"): math.inf, (shrinking, "_FEW_LINKS"): 1},
    "no part is small": {(merge_order, "SMALL_PART"): 0},
    "all kernels race": NO_MERGES | {(strategy, "_HEAVY_STEPS"): 0, (strategy, "_HEAVY_STEPS_PER_NODE"): 0},
    "outright": NO_MERGES,
    "outright, without room": NO_MERGES | {(beam_search, "_NARROW_STATES"): 4},
    "a narrow beam": NO_MERGES | NOT_OUTRIGHT | {(beam_search, "FIRST_STATES"): 4},
    "short batches": NO_MERGES | NOT_OUTRIGHT | {(pricing, "FIRST_ROUNDS"): 1},
    "batches until settled": NO_MERGES | NOT_OUTRIGHT | {(pricing, "CONVERGING"): 0},
    "nothing is brief": NO_MERGES
    | NOT_OUTRIGHT
    | {
        (dead_ends, "_BRIEF_STATES"): 0,
        (elimination, "_BRIEF_STEPS"): 0,
        (balancing, "_BRIEF_STEPS"): 0,
        (consistency, "_BRIEF_PAIRS"): 0,
        (merge_order, "_BRIEF_NODES"): 0,
    },
}


@pytest.fixture(autouse=True)
def machine_code():
    with running(as_machine_code=True):
        yield


def patched(constants):
    stack = ExitStack()
    for (module, name), value in ({(choice, "_MANY_RANGES"): math.inf} | constants).items():
        stack.enter_context(mock.patch.object(module, name, value))
    return stack


@pytest.mark.parametrize("setting", SETTINGS)
@settings(max_examples=15)
@given(instance=st.one_of(maps(5), DEGENERATE))
def test_no_setting_changes_the_optimum(setting, instance):
    with patched(SETTINGS[setting]):
        solution = maxtotal.solve(instance)
    assert solution.optimal
    assert solution.value == pytest.approx(reference.best_total(instance), abs=1e-6)


def random_network(seed, atoms):
    """Four nodes, all linked. Each state holds one or two atoms of each link, mostly its first or its last."""
    chance = np.random.default_rng(seed)
    nodes, states, arity = 4, 5, 3
    owner = np.array(list(itertools.combinations(range(nodes), 2))).ravel()
    bits = chance.choice([0, atoms // 2, atoms - 1, atoms - 1], (2, nodes, states, arity))
    held = (1 << bits[0] | 1 << bits[1]) * chance.integers(2, size=bits[0].shape)
    loss = chance.integers(1 << 38, size=(nodes, states))
    held[:, 0] = 0
    loss[:, 0] = 1 << 39
    ports = np.argsort(owner, kind="stable")
    counts = np.full(nodes, arity), np.full(nodes, states), np.full(len(owner) // 2, atoms)
    return Network.of(counts[0], ports, counts[1], loss.ravel(), held.ravel(), counts[2])


def fits(net, states):
    taken = np.zeros(len(net.paired), np.int64)
    for node, state in enumerate(states):
        links = net.ports[net.first_port[node] : net.first_port[node + 1]] // 2
        held = net.held[net.first_held[node] + state * len(links) :][: len(links)]
        if (taken[links] & held).any():
            return False
        taken[links] |= held
    return True


def least_loss(net):
    choices = sorted(itertools.product(*map(range, net.state_counts)), key=lambda one: net.total_loss(np.array(one)))
    return net.total_loss(np.array(next(one for one in choices if fits(net, one))))


@pytest.mark.parametrize("as_machine_code", [True, False])
@pytest.mark.parametrize("atoms", [2, 20, 21, 31, 32, MAX_ATOMS - 1, MAX_ATOMS])
def test_merges_keep_the_atoms_at_the_ends_of_words(atoms, as_machine_code):
    """Three links of 20 atoms share a word and three of 21 do not; likewise two of 31 and of 32."""
    for seed in range(4):
        net = random_network(seed, atoms)
        with running(as_machine_code=as_machine_code):
            merged = elimination.merge_exactly(net, np.arange(6), shrinking.EASY, Deadline())
            states = merged.lift(np.zeros(1, np.int64))
        assert fits(net, states)
        assert merged.history.shifts[1].sum() == net.total_loss(states) == least_loss(net)


@pytest.mark.parametrize("as_machine_code", [True, False])
@pytest.mark.parametrize("levels", [3, 1 << 20])
@pytest.mark.parametrize("atoms", [1, 3, 20, 21])
def test_an_optimum_does_without_the_dead_ends(atoms, levels, as_machine_code):
    """Few levels of loss make many ties. Three links of 21 atoms are too many for a word, so those nodes stay whole."""
    dropped = 0
    for seed in range(12):
        net = random_network(seed, atoms)
        net = net._replace(loss=net.loss * levels >> 39)
        with running(as_machine_code=as_machine_code):
            keep = dead_ends.without_dead_ends(net, Deadline())
        assert least_loss(filtered(net, keep)[0]) == least_loss(net)
        dropped += np.count_nonzero(~keep)
    assert (dropped > 0) == (atoms <= 20)


@pytest.mark.parametrize("gain", [29, 30, 31])
def test_a_state_is_a_dead_end_only_if_taking_the_atom_gains_more_than_the_rival_loses(gain):
    loss = np.array([0, gain, 999, 0, 30, 999])
    held = np.array([0b011, 0b010, 0, 0b101, 0b100, 0])
    net = Network.of(np.full(2, 1), np.arange(2), np.full(2, 3), loss, held, atoms=np.array([3]))
    keep = dead_ends.without_dead_ends(net, Deadline())
    assert keep[1] == (gain <= 30)
    assert keep[4] == (gain >= 30)
    assert keep[[0, 2, 3, 5]].all()


@pytest.mark.parametrize("room", [1, 5, 1000])
@pytest.mark.parametrize("states", [2, 4, 1000])
def test_a_beam_of_any_width_proves_no_more_than_is_true(states, room):
    for seed in range(8):
        net = random_network(seed, 3)
        least = least_loss(net)
        priced = Priced.at(net, np.random.default_rng(seed).integers(1 << 36, size=net.first_atom[-1]))
        for limit in (least - 1, least, 2 * least):
            effort = Effort(states, 400 * states, beam=True)
            found, dropped = elimination.merge_in_beam(net, np.arange(3), effort, priced, limit, room, Deadline())
            assert found is None or fits(net, found)
            assert dropped <= least or (found is not None and net.total_loss(found) == least)
            if states == room == 1000:
                assert (found is not None) == (limit >= least)


@pytest.mark.parametrize("seed", range(8))
def test_both_methods_solve_the_relaxation_and_neither_overstates(seed):
    net = Kernel(random_network(seed, 2), 0, Standing()).net
    close = round(1e-7 / TICK)
    relaxed = by_simplex(net, Deadline())
    assert fits(net, relaxed.choice)
    assert balancing.balanced(net, Priced.free(net), 64, Deadline())[0].bound - close <= relaxed.priced.bound
    assert relaxed.priced.bound <= least_loss(random_network(seed, 2))
    assert by_interior_point(net, close // 10, Deadline()).bound == pytest.approx(relaxed.priced.bound, abs=close)


@pytest.mark.parametrize("simplex_nodes", [0, math.inf])
@pytest.mark.parametrize("answer", [True, False])
def test_a_shuffled_matching_is_settled_without_a_race(answer, simplex_nodes):
    built = maxtotal.generate_map("matching", 10, 5, satisfiable=answer)
    with patched({(strategy, "race"): None, (strategy, "SURE_PAIRS"): 0, (pricing, "SIMPLEX_NODES"): simplex_nodes}):
        solution = maxtotal.solve(maxtotal.strip(built.instance)[0])
    assert solution.optimal
    assert (solution.value > built.threshold - built.gap / 2) == answer


def network_of(instance, occlusion=False):
    problem = problem_of(instance.labels, meeting_pairs(instance.labels), occlusion)
    return label_network.label_network(problem, candidate_ranges(problem, useful_borders(problem, Deadline())))


def test_a_wide_beam_over_few_links_is_not_brief():
    """Its merges may try hundreds of pairs for each state, for seconds on end."""
    net, _ = network_of(random_map(3, 12))
    assert elimination.is_brief(net, np.arange(11), Effort(64, 400 * 64, beam=True))
    assert not elimination.is_brief(net, np.arange(11), Effort(1 << 18, 400 << 18, beam=True))


def test_a_raised_flag_stops_a_beam_before_its_first_merge():
    net = random_network(0, 3)
    priced = Priced.free(net)
    result = elimination.merge_in_beam(
        net, np.arange(3), Effort(64, 9999, beam=True), priced, 1 << 50, 999, Deadline(0)
    )
    assert result == (None, priced.bound)


class _Countdown(Deadline):
    """It passes at a certain look."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def remaining(self):
        self.looks -= 1
        return math.inf if self.looks >= 0 else 0.0

    @property
    def passed(self):
        return self.remaining == 0


@pytest.mark.parametrize("answer", [True, False])
def test_a_search_that_is_stopped_at_any_point_leaves_a_true_bound(answer):
    instance = maxtotal.generate_map("matching", 3, 1, satisfiable=answer).instance
    optimum = maxtotal.solve(instance).value
    with patched(NOT_OUTRIGHT | {(pricing, "FIRST_ROUNDS"): 1}):
        for looks in itertools.count(step=3):
            solution = solve_until(_Countdown(looks), instance)
            assert solution.value - 1e-6 <= optimum <= solution.upper + 1e-9
            if solution.optimal:
                break
    assert looks > 0


def test_a_search_that_runs_out_of_memory_keeps_the_bound_of_its_prices():
    instance = maxtotal.generate_map("xor", 3, 1).instance
    no_memory = mock.Mock(side_effect=MemoryError)
    constants = {(strategy, "_search_wires"): no_memory, (beam_search, "merge_in_beam"): no_memory}
    with patched(NOT_OUTRIGHT | constants | {(choice, "_solve_dense"): no_memory}), pytest.warns(match="memory"):
        solution = maxtotal.solve(instance)
    assert solution.stopped
    assert 0 <= solution.upper - maxtotal.solve(instance).value < 1


def test_the_figures_of_the_worked_example():
    net, longest = network_of(maxtotal.read_instance(ROOT / "docs" / "three.csv"))
    degree = math.radians(1) / TICK
    assert sorted((net.loss / degree).round()) == [0, 0, 0, 90, 90, 90, 90, 180]
    assert round(total(longest) / degree) == 960
    assert round(Priced.at(net, np.full(2, round(90 * degree))).bound / degree) == 180
    assert round(least_loss(net) / degree) == 180
