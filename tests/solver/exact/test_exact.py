import math

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal.solver.discretisation.conflict_graph import TICK, to_radians
from maxtotal.solver.exact.dense import regions as dense
from maxtotal.solver.exact.sparse import strategy
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.solve import solve_until
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing
from maxtotal.solver.support.sat_oracle import Oracle
from tests import reference
from tests.peers import highs_solution
from tests.samples import maps, random_map, reduction, squares


def problem(instance, allow_occlusion=False):
    return problem_of(instance.labels, meeting_pairs(instance.labels), allow_occlusion)


def assert_reaches(expected, instance, outcome, allow_occlusion=False):
    labeling = maxtotal.Labeling(to_radians(outcome.ranges))
    assert maxtotal.check(instance, labeling, allow_occlusion=allow_occlusion).valid
    assert (labeling.total, outcome.upper * TICK) == pytest.approx((expected, expected), abs=1e-6)


@settings(max_examples=60)
@example(random_map(2, 6), True)
@given(st.one_of(maps(6), maps(6, room=1.8)), st.booleans())
def test_lemma_4_the_optimum_on_borders_matches_brute_force(instance, allow_occlusion):
    expected = reference.best_total(instance, allow_occlusion)
    solution = maxtotal.solve(instance, allow_occlusion=allow_occlusion)
    assert solution.optimal
    assert solution.value == pytest.approx(expected, abs=1e-6)
    assert maxtotal.check(instance, solution.labeling, allow_occlusion=allow_occlusion).valid
    assert_reaches(
        expected,
        instance,
        dense.solve_dense(problem(instance, allow_occlusion), Standing(), Deadline()),
        allow_occlusion,
    )


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=2, max_size=6), st.booleans())
def test_events_that_coincide_do_no_harm(cells, allow_occlusion):
    instance = squares(*((0.43 * x, 0.43 * y) for x, y in cells))
    solution = maxtotal.solve(instance, allow_occlusion=allow_occlusion)
    assert solution.value == pytest.approx(reference.best_total(instance, allow_occlusion), abs=1e-6)
    assert maxtotal.check(instance, solution.labeling, allow_occlusion=allow_occlusion).valid


@pytest.mark.parametrize(
    ("seed", "count", "room", "allow_occlusion"), [(3, 9, 1.1, True), (11, 24, 1.7, True), (5, 60, 1.3, False)]
)
def test_regions_reach_the_optimum_of_the_whole_ilp(tmp_path, seed, count, room, allow_occlusion):
    instance = random_map(seed, count, room)
    maxtotal.export(instance, tmp_path / "map.lp", "lp", allow_occlusion=allow_occlusion)
    expected = highs_solution(tmp_path / "map.lp", tmp_path / "map.sol")
    assert_reaches(
        expected,
        instance,
        dense.solve_dense(problem(instance, allow_occlusion), Standing(), Deadline()),
        allow_occlusion,
    )


@pytest.mark.parametrize("style", ["paper", "compact"])
@pytest.mark.parametrize(("name", "lost"), [("unsat-6v8c-cycle", math.pi / 6), ("sat-5v5c-nocycle", 0)])
def test_a_stripped_and_shuffled_instance_has_the_same_optimum(name, lost, style):
    built = reduction(name, style)
    stripped, order = maxtotal.strip(built.instance, seed=1)
    assert (stripped.threshold, stripped.gap, stripped.extra) == (None, None, {})
    assert order != sorted(order)
    solution = maxtotal.solve(stripped)
    assert solution.optimal
    assert solution.value == pytest.approx(built.threshold - lost, abs=1e-6)


@pytest.mark.parametrize("options", [{}, {"objective": "min"}, {"method": "greedy"}, {"method": "eptas"}])
def test_no_time_leaves_a_valid_labeling_and_a_true_bound(options):
    for instance in (random_map(1, 30), reduction("exactly-one").instance):
        hurried = maxtotal.solve(instance, time_limit=0, **options)
        best = maxtotal.solve(instance, objective=options.get("objective", "total"))
        assert maxtotal.check(instance, hurried.labeling).valid
        assert hurried.value - 1e-6 <= best.value <= hurried.upper
        assert hurried.stopped != hurried.optimal


@pytest.mark.parametrize("options", [{}, {"objective": "min"}, {"method": "greedy"}, {"method": "quarter"}])
def test_an_empty_map_and_a_lone_label(options):
    assert maxtotal.solve(maxtotal.Instance([]), **options).optimal
    assert maxtotal.solve(squares((0, 0)), **options).labeling.ranges.tolist() == [[0, math.tau]]


@pytest.mark.parametrize(
    "options",
    [
        {"method": "best"},
        {"objective": "min", "method": "greedy"},
        {"epsilon": 0.5},
        {"method": "eptas", "epsilon": 0},
        {"time_limit": math.nan},
    ],
)
def test_senseless_options_are_refused(options):
    with pytest.raises(maxtotal.InputError):
        maxtotal.solve(squares((0, 0)), **options)


def test_a_hard_search_that_is_stopped_leaves_a_labeling_close_to_its_bound(monkeypatch):
    deadline, solve = Deadline(), Oracle.solve

    def give_up_when_unlimited(oracle, assumptions=(), conflicts=None):
        if conflicts is None:
            deadline.expire()
        return solve(oracle, assumptions, conflicts)

    monkeypatch.setattr(strategy, "HOPELESS_PAIRS", 0)
    monkeypatch.setattr(Oracle, "solve", give_up_when_unlimited)
    solution = solve_until(deadline, maxtotal.reduce(maxtotal.generate("honeycomb", 6)).instance)
    assert solution.stopped
    assert solution.upper - solution.value < 30
