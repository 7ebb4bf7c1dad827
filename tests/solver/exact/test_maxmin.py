import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxtotal
from tests import reference
from tests.samples import maps, random_map


def solved(instance, allow_occlusion):
    solution = maxtotal.solve(instance, objective="min", allow_occlusion=allow_occlusion)
    assert solution.optimal
    assert maxtotal.check(instance, solution.labeling, allow_occlusion=allow_occlusion).valid
    return solution.value


@given(maps(4), st.booleans())
def test_matches_brute_force(instance, allow_occlusion):
    assert solved(instance, allow_occlusion) == pytest.approx(
        reference.best_minimum(instance, allow_occlusion), abs=1e-6
    )


def test_an_optimum_that_splits_a_conflict_away_from_every_event():
    instance = random_map(1, 3)
    events = [begin for begin, *_ in reference.intervals(instance.labels.tolist(), False)]
    value = solved(instance, False)
    assert value == pytest.approx(reference.best_minimum(instance), abs=1e-6)
    assert min(abs((a - b) % math.tau - value) for a in events for b in events) > 0.01


@pytest.mark.parametrize("count", [2, 3, 5])
def test_labels_that_always_meet_share_the_turn(count):
    assert solved(maxtotal.Instance([[0.01 * k, 0, 1, 1, 1, 1] for k in range(count)]), True) == pytest.approx(
        math.tau / count, abs=1e-6
    )
