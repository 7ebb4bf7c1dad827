import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given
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
