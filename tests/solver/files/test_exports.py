import re

import pytest
from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

import maxtotal
from tests.peers import highs_solution
from tests.samples import chain, random_map, squares

CASES = [
    (random_map(4, 6), False),
    (random_map(4, 4, room=1.6), True),
    (squares((0, 0), (9, 9)), False),
    (chain(6), False),
    (maxtotal.reduce(maxtotal.Formula([[1]]), style="compact").instance, False),
]


def assert_optimal(path, instance, allow_occlusion, value):
    labeling = maxtotal.read_solution(path, instance, allow_occlusion=allow_occlusion)
    assert maxtotal.check(instance, labeling, allow_occlusion=allow_occlusion).valid
    best = maxtotal.solve(instance, allow_occlusion=allow_occlusion).value
    assert (labeling.total, value) == pytest.approx((best, best), abs=1e-5)


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize(("instance", "allow_occlusion"), CASES)
def test_highs_reaches_our_optimum(tmp_path, instance, allow_occlusion, kind):
    maxtotal.export(instance, tmp_path / f"map.{kind}", kind, allow_occlusion=allow_occlusion)
    value = highs_solution(tmp_path / f"map.{kind}", tmp_path / "map.sol")
    assert_optimal(tmp_path / "map.sol", instance, allow_occlusion, value)


@pytest.mark.parametrize(("instance", "allow_occlusion"), CASES)
def test_rc2_reaches_our_optimum(tmp_path, instance, allow_occlusion):
    maxtotal.export(instance, tmp_path / "map.wcnf", "wcnf", allow_occlusion=allow_occlusion)
    weight, unit = map(int, re.search(r"\((\d+) - cost\) / (\d+)", (tmp_path / "map.wcnf").read_text()).groups())
    with RC2Stratified(WCNF(from_file=str(tmp_path / "map.wcnf")), adapt=True, exhaust=True, minz=True) as solver:
        model, value = solver.compute(), (weight - solver.cost) / unit
    for line in (" ".join(map(str, model)), "".join(str(int(literal > 0)) for literal in model)):
        (tmp_path / "model").write_text(f"c a comment\ns OPTIMUM FOUND\nv {line}\n")
        assert_optimal(tmp_path / "model", instance, allow_occlusion, value)


@pytest.mark.parametrize(
    "text",
    [
        "# Objective value = 6.28\nx1 1\nx2 -0\n",
        "solution status: optimal\nx1     0.9999999 \t(obj:6.28)\n",
        "Optimal - objective value 6.28\n      0 x1    1    6.28\n",
        '<variable name="x1" index="0" value="1"/>',
    ],
)
def test_solution_files_with_names_and_values(tmp_path, text):
    (tmp_path / "solution").write_text(text)
    assert maxtotal.read_solution(tmp_path / "solution", squares((0, 0), (9, 9))).ranges[:, 1].round(2).tolist() == [
        6.28,
        0,
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1 0.5", "not 0 or 1"),
        ("x999 1", "not among"),
        ("x2 1\nx4 1", "2 separate ranges"),
        ("v 1 -2", "no value for variable 3"),
        ("hello", "neither"),
    ],
)
def test_a_solution_that_is_no_labeling_is_refused(tmp_path, text, cause):
    (tmp_path / "solution").write_text(text)
    with pytest.raises(maxtotal.InputError, match=cause):
        maxtotal.read_solution(tmp_path / "solution", chain(2, 1.2))
