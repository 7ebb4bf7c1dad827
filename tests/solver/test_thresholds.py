"""Each constant that picks a path in the solver, on both of its sides, against brute force.

Brute force ends at six labels, so the constants are moved to where such maps cross them.
The sparse engine's own constants are tried beside it.
"""

import math
from functools import cache

import numpy as np
import pytest

import maxtotal
from maxtotal.solver.approximation import greedy
from maxtotal.solver.discretisation import take_overs
from maxtotal.solver.discretisation.conflict_graph import TURN, total
from maxtotal.solver.exact import choice, maxmin, turning
from maxtotal.solver.exact.dense import branching, cliques, regions
from maxtotal.solver.geometry import neighbours, validity
from maxtotal.solver.support import arrays, highs
from maxtotal.solver.support.compiled import running
from tests import reference
from tests.samples import degenerate_map, random_map, squares

DENSE = {(choice, "_MANY_RANGES"): 0, (turning, "MAX_LABELS"): 0}
SETTINGS = {
    "all sparse": {(choice, "_MANY_RANGES"): math.inf},
    "too many holdings": {(choice, "_MAX_HOLDINGS"): 0, (choice, "_HOLDINGS_PER_LABEL"): 0},
    "turning": {(choice, "_MANY_RANGES"): 0},
    "turning up to four labels": {(choice, "_MANY_RANGES"): 0, (turning, "MAX_LABELS"): 4},
    "too many steps": {(choice, "_MANY_RANGES"): 0, (choice, "_MAX_STEPS"): 0},
    "one crowd": DENSE,
    "crowds of one rival": {**DENSE, (cliques, "_RIVALS"): 1},
    "crowds of two rivals": {**DENSE, (cliques, "_RIVALS"): 2},
    "crowds of three rivals": {**DENSE, (cliques, "_RIVALS"): 3},
    "watched loops": {(take_overs, "_BRIEF_CONFLICTS"): 0, (greedy, "_BRIEF_PAIRS"): 0},
    "unwatched loops": {(take_overs, "_BRIEF_CONFLICTS_PER_LABEL"): math.inf},
    "trees": {(neighbours, "_FEW_PAIRS"): 0},
    "trees in batches": {(neighbours, "_FEW_PAIRS"): 0, (neighbours, "_BATCH"): 4},
    "short slices": {(arrays, "_SLICE"): 3, (validity, "_CHUNK"): 2},
}
SEARCH_SETTINGS = {
    "cliques in chunks": {(cliques, "_CHUNK"): 64},
    "a batch for each component": {(regions, "_BATCH"): 1},
    "whole components": {(regions, "_MOST"): 0},
    "regions to the last": {(regions, "_MOST"): 1},
    "diving": {(branching, "_NODES_BETWEEN_DIVES"): 0},
    "depth first": {(branching, "_MAX_OPEN_BYTES"): 0},
    "simplex in slices": {(highs, "_SLICE_SECONDS"): 0.005},
}


@cache
def small_cases():
    found = [random_map(seed, 4 + seed % 2, (0.8, 1.1, 1.8)[seed % 3]) for seed in range(8)]
    found += [degenerate_map(seed, 5) for seed in range(2)]
    found.append(random_map(2, 6))
    return [(one, occlusion, reference.best_total(one, occlusion)) for one in found for occlusion in (False, True)]


def assert_optimum(instance, occlusion, expected):
    solution = maxtotal.solve(instance, allow_occlusion=occlusion)
    assert (solution.value, solution.upper) == pytest.approx((expected, expected), abs=1e-6)


def move(monkeypatch, constants):
    for (module, name), value in constants.items():
        monkeypatch.setattr(module, name, value)


@pytest.mark.parametrize("setting", SETTINGS)
def test_each_path_reaches_the_optimum(monkeypatch, setting):
    move(monkeypatch, SETTINGS[setting])
    for case in small_cases():
        assert_optimum(*case)


@pytest.mark.parametrize("setting", SEARCH_SETTINGS)
def test_each_way_to_search_reaches_the_optimum(monkeypatch, setting):
    """These maps have fractional relaxations. The optima are those of the plain 0-1 program on HiGHS."""
    move(monkeypatch, DENSE | SEARCH_SETTINGS[setting])
    assert_optimum(random_map(3, 9, 1.1), True, 33.8205679)
    assert_optimum(random_map(11, 24, 1.7), True, 111.0065993)


@pytest.mark.parametrize("paths", [0, 2])
def test_ignoring_chords_loses_no_border(monkeypatch, paths):
    """Machine code would keep the constant that it was compiled with."""
    move(monkeypatch, {(take_overs, "_MAX_PATHS"): paths, (choice, "_MANY_RANGES"): math.inf})
    with running(as_machine_code=False):
        for instance, occlusion, expected in small_cases():
            if not occlusion:
                assert_optimum(instance, occlusion, expected)


@pytest.mark.parametrize("rivals", [61, 62, 63, 64, 125])
def test_a_crowd_fills_its_word(monkeypatch, rivals):
    """Labels on one anchor take turns, so that they share one turn."""
    move(monkeypatch, DENSE)
    assert_optimum(squares(*[(0, 0)] * (rivals + 1)), True, math.tau)


def test_a_program_that_is_too_large_leaves_a_true_bound(monkeypatch):
    move(monkeypatch, {**DENSE, (cliques, "MAX_MEMBERS"): 0})
    for instance, occlusion, expected in small_cases():
        solution = maxtotal.solve(instance, allow_occlusion=occlusion)
        assert solution.value - 1e-6 <= expected <= solution.upper + 1e-9


@pytest.mark.parametrize("most", [0, maxmin._MAX_CANDIDATES])
def test_the_least_length_is_the_same_with_and_without_candidates(monkeypatch, most):
    monkeypatch.setattr(maxmin, "_MAX_CANDIDATES", most)
    for seed in range(3):
        instance = random_map(seed, 3, 1.4)
        expected = reference.best_minimum(instance)
        assert maxtotal.solve(instance, objective="min").value == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize("turns", [(1 << 21) - 1, 1 << 21, (1 << 22) + 1])
def test_a_total_may_pass_64_bits(turns):
    assert total(np.broadcast_to(np.int64(TURN - 1), turns)) == turns * (TURN - 1)


def test_the_sweep_finds_the_pairs_that_the_trees_do(monkeypatch):
    cases = [random_map(seed, 60, 0.5).labels * scale for seed, scale in enumerate((1, 1e-200, 1e90))]
    cases += [squares((0, 0), (math.sqrt(2), 0), (0, math.sqrt(2) * (1 + 5e-10))).labels]
    by_sweep = [neighbours.meeting_pairs(labels).tolist() for labels in cases]
    monkeypatch.setattr(neighbours, "_FEW_PAIRS", 0)
    assert by_sweep == [neighbours.meeting_pairs(labels).tolist() for labels in cases]
    assert by_sweep[-1] == [[0, 1], [0, 2]]
