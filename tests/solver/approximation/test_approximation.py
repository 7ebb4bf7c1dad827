import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal.solver.approximation import shifting
from tests.samples import chain, maps, random_map, reduction


@settings(max_examples=8)
@pytest.mark.parametrize(
    ("method", "epsilon", "share"),
    [("quarter", None, 1 / 4), ("eptas", 0.7, 0.3), ("eptas", 0.5, 0.5), ("eptas", 0.25, 0.75)],
)
@given(st.integers(0, 10**6), st.booleans())
def test_theorems_2_and_3_and_corollary_2_hold_before_the_fill_in(method, epsilon, share, seed, allow_occlusion):
    instance = random_map(seed, 60, room=3.5 if allow_occlusion else 2)
    best = maxtotal.solve(instance, allow_occlusion=allow_occlusion).value
    solution = maxtotal.solve(instance, method=method, epsilon=epsilon, allow_occlusion=allow_occlusion)
    assert share * best <= solution.before_fill <= solution.value <= best + 1e-6 <= solution.upper + 1e-6
    assert maxtotal.check(instance, solution.labeling, allow_occlusion=allow_occlusion).valid


def test_the_scheme_drops_labels_and_anchors_outside_a_cell_still_count():
    """Half of the labels are kept. Each still has an anchor on either side, and so gets π at most."""
    solution = maxtotal.solve(chain(40, math.sqrt(2) - 1e-3), method="quarter")
    assert 19 * math.pi < solution.before_fill < 23 * math.pi
    assert solution.value > 1.4 * solution.before_fill


def test_k_is_the_papers():
    assert [shifting.period(epsilon) for epsilon in (0.99, 0.5, 0.3, 0.1)] == [3, 4, 7, 20]


def test_a_repeated_cell_is_solved_once(monkeypatch):
    sizes, solve_exactly = [], shifting.solve_exactly
    monkeypatch.setattr(
        shifting,
        "solve_exactly",
        lambda problem, deadline: sizes.append(problem.size) or solve_exactly(problem, deadline),
    )
    instance = maxtotal.Instance(
        np.vstack([chain(3, 1.25).labels + np.array([64 * k, 0, 0, 0, 0, 0]) for k in range(200)])
    )
    assert maxtotal.check(instance, maxtotal.solve(instance, method="eptas").labeling).valid
    assert 3 <= sum(sizes) <= 10


@given(maps(30, room=1.6), st.booleans())
def test_greedy_is_valid(instance, allow_occlusion):
    solution = maxtotal.solve(instance, method="greedy", allow_occlusion=allow_occlusion)
    assert maxtotal.check(instance, solution.labeling, allow_occlusion=allow_occlusion).valid


@pytest.mark.parametrize("instance", [random_map(2, 200, room=1.6), reduction("exactly-one").instance])
def test_greedy_is_close_and_its_bound_is_true(instance):
    solution, best = maxtotal.solve(instance, method="greedy"), maxtotal.solve(instance).value
    assert 0.95 * best <= solution.value <= best + 1e-6 <= solution.upper
