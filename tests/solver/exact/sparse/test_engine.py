"""Each way through the sparse engine on its own, against brute force and against the ILP."""

import math
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal.solver.discretisation.candidates import candidate_ranges, useful_borders
from maxtotal.solver.discretisation.conflict_graph import TICK, total
from maxtotal.solver.exact import choice
from maxtotal.solver.exact.sparse import beam_search, dead_ends, engine, maxsat, merge_order, shrinking, strategy
from maxtotal.solver.exact.sparse.balancing import balanced
from maxtotal.solver.exact.sparse.consistency import viable
from maxtotal.solver.exact.sparse.joining import Effort
from maxtotal.solver.exact.sparse.label_network import label_network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.pricing import Pricing
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.support.compiled import running
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing
from tests import reference
from tests.peers import highs_solution
from tests.samples import degenerate_map, maps, random_map, reduction, squares

DEGENERATE = st.builds(degenerate_map, st.integers(0, 10**6), st.integers(2, 6))
SMALL = st.one_of(maps(6), maps(6, room=1.8), DEGENERATE)


@pytest.fixture(autouse=True)
def kernels(monkeypatch):
    """Small parts too are left to the searches, which run as machine code."""
    monkeypatch.setattr(merge_order, "SMALL_PART", 0)
    with running(as_machine_code=True):
        yield


def _by_beam(kernel, beam, deadline):
    Pricing(kernel).start(deadline)
    assert beam.search(deadline)


def _by_maxsat(kernel, beam, deadline):
    assert maxsat.MaxSat(kernel, kernel.priced).search(deadline)


def _by_priced_maxsat(kernel, beam, deadline):
    priced = balanced(kernel.net, kernel.priced, 5, deadline)[0]
    assert maxsat.MaxSat(kernel, priced).search(deadline)


def _by_short_cut(kernel, beam, deadline):
    searcher = maxsat.MaxSat(kernel, kernel.priced)
    searcher._one_more_loss(searcher._cores(), deadline)
    assert kernel.solved or beam.search(deadline)


@contextmanager
def forced(way):
    """No shrinking, next to no room at first, and no help from the ILP."""
    with (
        mock.patch.multiple(shrinking, EASY=Effort(1, 0), CROWDED=Effort(1, 0)),
        mock.patch.object(dead_ends, "MAX_STATES", 0),
        mock.patch.multiple(strategy, search=way, _HEAVY_STEPS=math.inf),
        mock.patch.multiple(beam_search, FIRST_STATES=4),
        mock.patch.multiple(choice, _MANY_RANGES=math.inf, _solve_dense=None),
    ):
        yield


def assert_optimum(instance, expected, **options):
    solution = maxtotal.solve(instance, **options)
    assert solution.optimal
    assert solution.value == pytest.approx(expected, abs=1e-6)
    assert solution.upper >= expected - 1e-9
    assert maxtotal.check(instance, solution.labeling, **options).valid


@pytest.mark.parametrize("way", [_by_beam, _by_maxsat, _by_priced_maxsat, _by_short_cut])
@settings(max_examples=60)
@given(data=st.data())
def test_each_search_matches_brute_force(way, data):
    # The engine keeps crowded kernels from MaxSAT, whose cores would split their weights for minutes.
    instance = data.draw(SMALL if way is _by_beam else st.one_of(maps(4), maps(5, room=1.8), DEGENERATE))
    with forced(way):
        assert_optimum(instance, reference.best_total(instance))


@given(st.one_of(maps(4, room=1.8), st.builds(degenerate_map, st.integers(0, 10**6), st.integers(2, 5))))
def test_elimination_matches_brute_force_with_occlusion(instance):
    with forced(_by_beam):
        assert_optimum(instance, reference.best_total(instance, True), allow_occlusion=True)


@given(SMALL, st.integers(1, 40))
def test_prices_give_a_true_bound_and_rule_out_no_optimum(instance, rounds):
    problem = problem_of(instance.labels, meeting_pairs(instance.labels))
    net, longest = label_network(problem, candidate_ranges(problem, useful_borders(problem, Deadline())))
    least = total(longest) - reference.best_total(instance) / TICK
    priced = balanced(net, Priced.free(net), rounds, Deadline())[0]
    assert priced.prices.min(initial=0) >= 0
    assert priced.bound <= least + 1e4
    keep = viable(net, priced, int(least + 1e4) - priced.bound, Deadline())
    assert np.add.reduceat(keep, net.first_state[:-1]).all()


@pytest.mark.parametrize("way", [_by_beam, _by_maxsat, _by_priced_maxsat])
@pytest.mark.parametrize("instance", [degenerate_map(1, 25), degenerate_map(8, 30), random_map(5, 40, 1.4)], ids=len)
def test_each_search_matches_the_plain_ilp(tmp_path, way, instance):
    maxtotal.export(instance, tmp_path / "map.lp", "lp")
    with forced(way):
        assert_optimum(instance, highs_solution(tmp_path / "map.lp", tmp_path / "map.sol"))


MOVES = {
    "jitter 1e-10": lambda labels, noise: labels + 1e-10 * noise,
    "jitter 1e-7": lambda labels, noise: labels + 1e-7 * noise,
    "rounded": lambda labels, _: labels.round(8),
    "translated": lambda labels, _: labels + np.array([1e7, 1e7, 0, 0, 0, 0]),
    "labels added": lambda labels, noise: np.vstack([labels, (labels + 1.5 * noise)[:: len(labels) // 9]]),
    "a huge label added": lambda labels, _: np.vstack([labels, [*labels[len(labels) // 2, :2] + 0.4, 0, 30, 0, 9]]),
}


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("answer", [True, False])
def test_a_disturbed_reduction_needs_no_ilp(monkeypatch, move, answer):
    built = maxtotal.reduce(maxtotal.generate("honeycomb", 3, satisfiable=answer), style="compact")
    noise = np.random.default_rng(0).uniform(-1, 1, built.instance.labels.shape) * [1, 1, 0, 0, 0, 0]
    instance = maxtotal.Instance(MOVES[move](built.instance.labels, noise))
    monkeypatch.setattr(choice, "_solve_dense", None)
    solution = maxtotal.solve(instance)
    assert solution.optimal and maxtotal.check(instance, solution.labeling).valid
    if "added" not in move:
        assert solution.value == pytest.approx(built.threshold - built.gap * (not answer), abs=1e-3)


def test_jitter_does_not_multiply_the_ranges():
    labels = reduction("unsat-6v8c-cycle", "paper").instance.labels
    counts = []
    for jitter in (0, 1e-7):
        moved = labels + np.random.default_rng(0).uniform(-jitter, jitter, labels.shape) * [1, 1, 0, 0, 0, 0]
        problem = problem_of(moved, meeting_pairs(moved))
        counts.append(len(candidate_ranges(problem, useful_borders(problem, Deadline())).start))
    assert counts[0] < counts[1] < 2 * counts[0]


def test_several_losses_are_all_proven_by_cores(monkeypatch):
    formula = maxtotal.generate("honeycomb", 3)
    shift = formula.variables
    copy = [[literal + (shift if literal > 0 else -shift) for literal in clause] for clause in formula.clauses]
    monkeypatch.setattr(strategy, "search", _by_maxsat)
    result = maxtotal.verify(
        maxtotal.Formula([*formula.clauses, *copy, [1, shift + 1, 2 * shift + 1]]), style="compact"
    )
    assert result.solution.optimal
    assert result.threshold - result.solution.value == pytest.approx(math.pi / 3, abs=1e-5)


def test_the_short_cut_after_hard_cores_keeps_the_optimum(monkeypatch):
    labels = maxtotal.reduce(maxtotal.generate("honeycomb", 5), style="compact").instance.labels
    instance = maxtotal.Instance(np.vstack([labels, labels[700] + [0.6, 0.9, 0, 0, 0, 0]]))
    expected = maxtotal.solve(instance).value

    def search(kernel, beam, deadline):
        searcher = maxsat.MaxSat(kernel, kernel.priced)
        searcher._quick = 0
        with mock.patch.object(searcher, "_one_more_loss", wraps=searcher._one_more_loss) as short_cut:
            searcher._by_cores(deadline, patient=False)
        assert short_cut.called

    monkeypatch.setattr(strategy, "search", search)
    assert maxtotal.solve(instance).value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("answer", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_short_cut_proves_no_more_than_elimination_finds(monkeypatch, seed, answer):
    labels = maxtotal.reduce(maxtotal.generate("honeycomb", 3, satisfiable=answer), style="compact").instance.labels
    chance = np.random.default_rng(seed)
    stray = chance.choice(labels, 4) + chance.uniform(-1.5, 1.5, (4, 6)) * [1, 1, 0, 0, 0, 0]

    def search(kernel, beam, deadline):
        other = engine.Kernel(kernel.net, kernel.close, Standing())
        searcher = maxsat.MaxSat(other, other.priced)
        with mock.patch.object(other, "prove", wraps=other.prove) as prove:
            searcher._one_more_loss(searcher._cores(), deadline)
        _by_beam(kernel, beam, deadline)
        assert all(min(call.args[0], other.best) <= kernel.best for call in prove.call_args_list)
        searched.append(kernel)

    searched = []
    monkeypatch.setattr(strategy, "search", search)
    assert maxtotal.solve(maxtotal.Instance(np.vstack([labels, stray]))).optimal
    assert searched


def test_a_grid_on_which_elimination_races_the_ilp(monkeypatch):
    instance = squares(*((1.3 * x, 1.3 * y) for x in range(5) for y in range(5)))
    expected = maxtotal.solve(instance).value
    monkeypatch.setattr(strategy, "search", lambda *_: None)
    assert_optimum(instance, expected)
    monkeypatch.setattr(strategy, "HOPELESS_PAIRS", 0)
    assert_optimum(instance, expected)
