import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal import Labeling, check
from tests import reference
from tests.samples import chain, maps, squares

QUARTER = math.pi / 4


@given(maps(4), st.integers(0, 10**6), st.booleans())
def test_finds_just_the_violations_that_the_reference_does(instance, seed, allow_occlusion):
    chance = random.Random(seed)
    ranges = [(chance.uniform(-7, 7), chance.choice((0, 0.3, 2, 6)) * chance.random()) for _ in instance.labels]
    pieces = [
        [(start % math.tau - lap, start % math.tau - lap + length) for lap in (0, math.tau)] for start, length in ranges
    ]

    def share(*spans):
        return max(low for low, _ in spans) < min(high for _, high in spans)

    overlaps, occluding = set(), set()
    for begin, end, pairs, hard in reference.intervals(instance.labels.tolist(), allow_occlusion):
        overlaps |= {
            (i, j) for i, j in pairs for a, b in itertools.product(pieces[i], pieces[j]) if share(a, b, (begin, end))
        }
        occluding |= {i for i in hard for a in pieces[i] if share(a, (begin, end))}
    result = check(instance, Labeling(ranges), allow_occlusion=allow_occlusion)
    assert {v.labels for v in result.violations if v.kind == "overlap"} == overlaps
    assert {v.labels[0] for v in result.violations if v.kind == "occlusion"} == occluding
    assert result.valid == (not overlaps and not occluding)


@pytest.mark.parametrize(
    ("ranges", "kinds"),
    [
        ([[-QUARTER, math.pi], [3 * QUARTER, math.pi]], []),
        ([[-QUARTER, math.pi], [-QUARTER, math.pi]], ["overlap"]),
        ([[-QUARTER, math.tau], [0, 0]], []),
        ([[0, math.tau], [0, 0]], ["occlusion"]),
        ([[-QUARTER - 1e-6, 1], [0, 0]], ["occlusion"]),
        ([[-QUARTER, 2 * QUARTER], [QUARTER, 2 * QUARTER]], []),
    ],
)
def test_a_contact_at_a_single_angle_counts_inside_an_open_range_only(ranges, kinds):
    assert [violation.kind for violation in check(chain(2), Labeling(ranges)).violations] == kinds


def test_labels_on_one_anchor_always_meet():
    assert not check(squares((0, 0), (0, 0)), Labeling([[0.1, 0.2], [0.2, 0.2]]), allow_occlusion=True).valid


def test_all_violations_are_counted_and_a_thousand_listed():
    result = check(chain(600), Labeling(np.tile([0, math.tau], (600, 1))))
    assert (result.violation_count, len(result.violations)) == (3 * 599, 1000)


def test_a_labeling_of_another_map_is_refused():
    with pytest.raises(maxtotal.InputError, match="1 ranges, but the instance has 2"):
        check(chain(2), Labeling([[0, 1]]))


@st.composite
def delicate_maps(draw):
    """Labels that touch tangentially or corner to corner, exactly or nearly, and may differ a millionfold."""
    chance, labels = random.Random(draw(st.integers(0, 10**6))), []
    for _ in range(draw(st.integers(2, 4))):
        size = chance.choice((1, 1, 1e3, 1e6)) if not labels else 1
        distance = chance.choice((1, 1.5, math.sqrt(2), 2)) * (1 + chance.choice((0, 0, 1e-10, -1e-9, 1e-8, 1e-4)))
        bearing, (x, y) = chance.choice((0, math.pi, chance.uniform(0, 7))), labels[-1][:2] if labels else (0, 0)
        sides = chance.choice(([0, 1, 0, 1], [0, 1, 0, 1], [0.5, 0.5, 0, 1], [1, 0, 0.25, 0.25]))
        labels.append([x + distance * math.cos(bearing), y + distance * math.sin(bearing), *np.multiply(sides, size)])
    return maxtotal.Instance(labels)


@settings(max_examples=150)
@given(st.one_of(delicate_maps(), maps(4)), st.booleans())
def test_no_labeling_above_the_optimum_is_accepted(instance, allow_occlusion):
    """Each border in turn is pushed out as far as `check` lets it."""
    solution = maxtotal.solve(instance, allow_occlusion=allow_occlusion)
    assert check(instance, solution.labeling, allow_occlusion=allow_occlusion).valid
    ranges = solution.labeling.ranges
    for label, earlier, amount in itertools.product(range(len(instance)), (0, 1), (1e-2, 1e-5, 4e-9)):
        longer = ranges.copy()
        longer[label] += -earlier * amount, amount
        if longer[label, 1] <= math.tau and check(instance, Labeling(longer), allow_occlusion=allow_occlusion).valid:
            assert ranges[label, 1] == 0 and amount < 1e-8, (label, earlier, amount)


@pytest.mark.parametrize(("overshoot", "valid"), [(0, True), (9e-10, True), (3e-9, False), (0.04, False)])
def test_an_overshoot_is_an_angle_even_beside_a_label_a_million_times_larger(overshoot, valid):
    instance = maxtotal.Instance([[0, 0, 0, 1e6, 0, 1e6], [-1, 0, 0, 1, 0, 1]])
    ranges = [[1.5 * math.pi - overshoot, math.pi / 2 + overshoot], [0, 1.5 * math.pi]]
    assert check(instance, Labeling(ranges)).valid == valid


def test_overshoots_cannot_add_up_to_more_than_the_tolerance():
    instance = chain(4000, 1.4)
    best = maxtotal.solve(instance)
    for slack in (1e-10, 5e-10, 9e-10):
        longer = np.minimum(best.labeling.ranges + np.array([-slack, 2 * slack]), math.tau)
        result = check(instance, Labeling(longer))
        assert result.valid == (result.total <= best.value + 1e-6 + 4000 * 1e-9) == (slack < 9e-10)
