import io
import json
import math
import re
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxtotal
from maxtotal.solver.files.model_lines import parse_assignment
from tests.peers import highs_solution, outside
from tests.samples import chain, random_map, squares

MAP = random_map(4, 7)
APART = squares((0, 0), (9, 9))
"""Two labels with one atom each, and so the variables x1 and x2."""


def read(text, instance=APART, **options):
    return maxtotal.read_solution(io.StringIO(text), instance, **options)


def assert_optimal(path, within=1e-6, **options):
    labeling = maxtotal.read_solution(path, MAP, **options)
    assert maxtotal.check(MAP, labeling).valid
    assert labeling.total == pytest.approx(maxtotal.solve(MAP).value, abs=within)


def exported(folder, kind, **options):
    maxtotal.export(MAP, path := folder / f"map.{kind.rstrip('2')}", kind, **options)
    return path


@pytest.mark.parametrize(("kind", "minimize"), [("lp", False), ("lp", True), ("mps", True)])
def test_cbc_and_glpk_reach_our_optimum(tmp_path, kind, minimize):
    model = exported(tmp_path, kind, minimize=minimize)
    outside("cbc", model, "solve", "solution", tmp_path / "cbc")
    outside("cbc", model, "solve", "printingOptions", "all", "solution", tmp_path / "cbc with rows")
    outside("glpsol", {"lp": "--lp", "mps": "--freemps"}[kind], model, "-w", tmp_path / "raw", "-o", tmp_path / "print")
    for name in ("cbc", "cbc with rows", "raw", "print"):
        assert_optimal(tmp_path / name)


def test_cbc_on_a_maximising_mps_file_gets_a_warning(tmp_path):
    outside("cbc", exported(tmp_path, "mps"), "solve", "solution", tmp_path / "cbc")
    with pytest.warns(UserWarning, match="minimised.*--minimize"):
        assert maxtotal.read_solution(tmp_path / "cbc", MAP).total == 0


@pytest.mark.parametrize("minimize", [False, True])
def test_every_style_of_highs_is_read_and_none_when_cut_off(tmp_path, minimize):
    styles = range(-1, 5)
    highs_solution(exported(tmp_path, "mps", minimize=minimize), tmp_path / "style", styles)
    for style in styles:
        assert_optimal(tmp_path / f"style{style}")
        text = (tmp_path / f"style{style}").read_text()
        best = read(text, MAP).total
        for length in range(20, len(text), len(text) // 25):
            try:
                assert read(text[:length], MAP).total == best, (style, length)
            except maxtotal.InputError:
                continue


@pytest.mark.parametrize("unit", [None, 1e-4, math.radians(0.25)])
@pytest.mark.parametrize("kind", ["wcnf", "wcnf22"])
def test_rc2s_own_output_reaches_our_optimum(tmp_path, kind, unit):
    model = exported(tmp_path, kind, unit=unit)
    assert ("\nh " in model.read_text(), "p wcnf" in model.read_text()) == (kind == "wcnf22", kind == "wcnf")
    for form in ([], ["--vnew"]):
        log = outside(sys.executable, "-m", "pysat.examples.rc2", "-vv", "-l", "div", "-a", "-x", "-m", *form, model)
        assert re.search(r"(?m)^o \d+$", log)
        assert_optimal(io.StringIO(log), 1e-6 + 14 * (unit or 0))


@pytest.mark.parametrize("unit", [None, 1e-4])
def test_toulbar2_reaches_our_optimum(tmp_path, unit):
    model = exported(tmp_path, "wcsp", unit=unit)
    assert model.read_text().split()[1] == str(len(MAP))
    log = outside("toulbar2", model, "-s", f"-w={tmp_path / 'sol'}")
    for solution in (tmp_path / "sol", io.StringIO(log)):
        assert_optimal(solution, 1e-6 + 7 * (unit or 0))
    with pytest.raises(maxtotal.InputError, match=r"states the cost 7\d+, but its solution costs \d+"):
        read(log.replace("New solution: ", "New solution: 7"), MAP)


def test_toulbar2_on_the_maxsat_export(tmp_path):
    outside("toulbar2", exported(tmp_path, "wcnf"), f"-w={tmp_path / 'sol'}")
    assert_optimal(tmp_path / "sol")


def test_a_unit_that_is_not_round_has_to_be_given():
    text = "o 51036\nv 01\n"
    assert read(text, unit=math.tau / 51036).total == math.tau
    with pytest.raises(maxtotal.InputError, match=r"51036.*6283185307.*--unit"):
        read(text)


GUROBI = {"SolutionInfo": {"ObjVal": "1.2566370614e+01"}, "Vars": [{"VarName": f"x{k}", "X": "1"} for k in (1, 2)]}


@pytest.mark.parametrize(
    "text",
    [
        "o 12566370614\nv 00\no 0\nv 11\ns OPTIMUM FOUND",
        "v 11\nv 01\n",
        "v -1 2\nv 1 2\nv -1 -2",
        "v 1\nv 2 0\nv -1 -2 0",
        "v x1 x2",
        "Objective 6.2831853\n# Columns 2\nx1 1\nx2 0\nObjective 12.566371\n# Columns 2\nx1 1\nx2 1\n",
        "# Objective value = 12.566371\nx1 1\nx2 1\n# Objective value = 6.283185\nx2 1\n",
        "x1 0\nx2 1\nx1 1\nx2 1\n",
        "=obj= -12.566371\nx1 1\nx2 1",
        '<header objectiveValue="6.283185"/>\n<variable name="x1" index="0" value="1"/>\n'
        '<header objectiveValue="12.566371"/>\n<variable name="x1" value="1"/><variable name="x2" value="1"/>',
        json.dumps(GUROBI),
        "0 0\n",
        "New solution: 0 (0 backtracks)\n x0=v0 x1=v0\nend.",
    ],
)
def test_of_several_solutions_the_best_counts(text):
    assert read(text).total == 2 * math.tau


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Objective 12.566371\n# Columns 2\nx1 1\n", "declares 2 columns and the objective 12.566371, but holds 1"),
        ("# Columns 1\nx1 1\n", "1 columns, but the model 2"),
        ("Optimal - objective value 12.566\n 0 x1 1 6.28\n", r"objective 12.566, but its values give 6.283185"),
        ("s mip 2 2 o 12.566371\nj 1 1\n", "declares 2 columns"),
        ("o 5\nv 10", "cost 5, but its solution costs 6283185307"),
        ("v 10\no 0", "cost 0, but"),
        ("v 1 2 -3", "3 variables, but the export 2"),
        ("v 1 2 -1", "both true and false"),
        ("x1 1,5", "not 0 or 1|must be a number"),
        ("x1 yes", "line 1: the value of x1"),
        ("s3 1", "not among"),
        ("0 0 0", "3 values, but the map has 2"),
        ("0 4", "label 1 has the value 4"),
        ("s UNSATISFIABLE", "found no solution"),
        ("Infeasible - objective value 0\n 0 x1 1 6.28", "found no solution"),
        ("s mip 2 2 n 0", "found no solution"),
        ("s bas 2 2 f f 12.5", "linear relaxation is not supported"),
        ("NAME maxtotal\nROWS\n N total", "a model, where its solution is needed, is not supported"),
        ("Running HiGHS 1.12\nObjective value 3", "log without its solution is not supported"),
        (json.dumps({"SolutionInfo": {"Status": 3}}), "found no solution"),
        (json.dumps(GUROBI | {"Vars": [{"X": 1}]}), "VarName"),
    ],
)
def test_a_file_that_contradicts_itself_or_the_map_is_refused(text, cause):
    with pytest.raises(maxtotal.InputError, match=cause):
        read(text)


@given(st.lists(st.sampled_from([*"vosjxe01-.\n\n ", "x1", "mip", "Columns", "Objective", "# Columns", "9" * 30])))
def test_nonsense_is_read_or_refused_but_never_crashes(words):
    try:
        assert len(read(" ".join(words), chain(2, 1.2))) == 2
    except maxtotal.InputError as error:
        assert str(error).startswith("the open file: ")


@pytest.mark.parametrize(
    ("text", "variables", "literals"),
    [
        ("v 001", 3, [-1, -2, 3]),
        ("101", 3, [1, -2, 3]),
        ("0 0 1", 3, [-1, -2, 3]),
        ("10", 12, [10]),
        ("10 11 0", 12, [10, 11]),
        ("1 10", 12, [1, 10]),
        ("1 0", 3, [1]),
        ("1", 3, [1]),
        ("", 3, []),
        ("0", 3, []),
        ("[1, -2, +3]", 3, [1, -2, 3]),
        ("SAT\n-1 2 0\n", 2, [-1, 2]),
        ("c 3 restarts\ns SATISFIABLE\nv -1 2\nv 3 0\nc exit 10", 3, [-1, 2, 3]),
        ("s SATISFIABLE\nv 1\nv 0", 1, [1]),
        ("o 1\nv 10\no 0\nv 01\ns OPTIMUM FOUND", 2, [-1, 2]),
    ],
)
def test_an_assignment_in_any_form(text, variables, literals):
    assert parse_assignment(text, variables) == literals


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("s UNSATISFIABLE", "no solution"),
        ("s SATISFIABLE", "does not hold it"),
        ("s SATISFIABLE\nv 1 -2", "2 values, but the formula has 3"),
        ("v 01", "2 values"),
        ("1 two", "neither a literal"),
    ],
)
def test_what_is_no_assignment_is_refused(text, cause):
    with pytest.raises(maxtotal.InputError, match=cause):
        parse_assignment(text, 3)


@pytest.mark.parametrize(
    ("kind", "options"),
    [("wcnf", {"minimize": True}), ("lp", {"unit": 1e-3}), ("wcsp", {"unit": 0}), ("wcnf", {"unit": 1e-20})],
)
def test_export_options_that_do_not_fit_are_refused(tmp_path, kind, options):
    with pytest.raises(maxtotal.InputError):
        maxtotal.export(MAP, tmp_path / "model", kind, **options)
