import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxtotal
from maxtotal.solver.geometry import neighbours
from maxtotal.solver.geometry.conflict_ranges import conflict_ranges
from maxtotal.solver.geometry.neighbours import common_box, meeting_pairs, touch_distance
from tests import reference
from tests.samples import chain, maps, random_map, squares

ANGLES = np.linspace(0.001, math.tau, 400, endpoint=False)


def ranges_of(one, other):
    one, other = np.array([one], float), np.array([other], float)
    _, start, length = conflict_ranges(other[:, :2] - one[:, :2], common_box(one, other), touch_distance(one, other))
    return start, length


@given(st.integers(0, 10**6), st.booleans())
def test_lemmas_1_to_3_at_most_four_ranges_hold_just_the_angles_of_conflict(seed, hard):
    one, other = random_map(seed, 2).labels.tolist()
    other = reference.point(other) if hard else other
    start, length = ranges_of(one, other)
    assert len(start) <= 4
    for angle in ANGLES:
        assert ((angle - start) % math.tau <= length).any() == reference.meet(one, other, angle)


def test_lemma_2_gives_the_papers_events():
    start, length = ranges_of([0, 0, 0, 1, 0, 1], [1.2, 0, 0, 1, 0, 1])
    f = math.asin(1 / 1.2)
    expected = [(k * math.pi / 2 + s * f) % math.tau for k in range(4) for s in (1, -1)]
    assert sorted([*start, *(start + length)]) == pytest.approx(sorted(expected))


@pytest.mark.parametrize(("excess", "pairs"), [(0, 29), (5e-10, 29), (3e-9, 0)])
def test_labels_touch_within_a_billionth_of_their_size(excess, pairs):
    assert len(meeting_pairs(chain(30, math.sqrt(2) + excess).labels)) == pairs


@pytest.mark.parametrize("scale", [1, 1e-6, 1e7, 1e-160, 1e-280, 1e90])
def test_a_chain_typed_with_sqrt_2_has_the_papers_optimum_at_any_scale(scale):
    instance = maxtotal.Instance(chain(12).labels * scale)
    solution = maxtotal.solve(instance)
    assert solution.value == pytest.approx(13 * math.pi)
    assert maxtotal.check(instance, solution.labeling).valid


@given(maps(25))
def test_pairs_are_found_among_labels_of_very_different_sizes(instance):
    labels = instance.labels * 1
    labels[::3, 2:] *= 0.01
    labels[0, 2:] *= 500
    expected = [
        [i, j] for i in range(len(labels)) for j in range(i + 1, len(labels)) if len(ranges_of(labels[i], labels[j])[0])
    ]
    assert meeting_pairs(labels).tolist() == expected


def test_lemmas_9_and_10_disjoint_labels_have_few_conflicts_however_many_there_are():
    def most(side):
        pairs = meeting_pairs(squares(*((1.0001 * x, 1.0001 * y) for x in range(side) for y in range(side))).labels)
        return np.bincount(pairs.ravel()).max()

    assert most(5) == most(40) == 4


def test_a_pile_of_labels_is_refused():
    with pytest.raises(maxtotal.InputError, match=f"{neighbours.MAX_PAIRS:,}"):
        maxtotal.solve(maxtotal.Instance(np.tile([0, 0, 0, 1, 0, 1], (20_000, 1))))


def test_labels_that_overlap_at_angle_0_are_named_and_solved():
    instance = maxtotal.Instance([[0, 0, 1, 1, 1, 1]] * 2, ["Lyon", "Nice"])
    with pytest.warns(UserWarning, match=r"0 \('Lyon'\) and 1 \('Nice'\)"):
        assert maxtotal.solve(instance, allow_occlusion=True).value == pytest.approx(math.tau)


@pytest.mark.parametrize("scale", [1e-155, 1e-170, 1e-289])
def test_sizes_too_small_to_square(scale):
    instance = maxtotal.Instance(squares((0, 0), (1.2, 0)).labels * scale)
    assert maxtotal.solve(instance).value == pytest.approx(8.625927)
    with pytest.raises(maxtotal.InputError, match="limit of 1e-290"):
        maxtotal.Instance(instance.labels * (1e-295 / scale))
