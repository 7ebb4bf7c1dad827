import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxtotal
from maxtotal.solver.discretisation.conflict_graph import TICK, to_radians
from maxtotal.solver.exact.dense import regions
from maxtotal.solver.exact.turning import Turning
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.support.deadline import Deadline
from tests import reference
from tests.samples import maps


@given(maps(6), st.booleans())
def test_a_turn_round_the_circle_matches_brute_force(instance, allow_occlusion):
    ranges, upper = Turning(problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion)).solve(
        Deadline()
    )
    labeling = maxtotal.Labeling(to_radians(ranges))
    assert maxtotal.check(instance, labeling, allow_occlusion=allow_occlusion).valid
    assert (labeling.total, upper * TICK) == pytest.approx((reference.best_total(instance, allow_occlusion),) * 2)


def test_a_ring_of_five_needs_no_ilp(monkeypatch):
    monkeypatch.setattr(regions, "solve_dense", None)
    ring = [[0.87 * math.cos(k * math.tau / 5), 0.87 * math.sin(k * math.tau / 5), *[0.5] * 4] for k in range(5)]
    instance = maxtotal.Instance(ring)
    assert maxtotal.solve(instance).value == pytest.approx(reference.best_total(instance))
