"""What real solvers print, judged without running them; and damaged files of a trial."""

import json
from dataclasses import replace

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from maxtotal import Formula, InputError, Instance, export, solve
from maxtotal.reduction.suites.manifest import Manifest
from maxtotal.reduction.suites.recipes import recipes
from maxtotal.reduction.suites.suite import Settings, write_suite
from maxtotal.reduction.trials.judging import Answer, Judgement, MapJudge, judge_formula
from maxtotal.reduction.trials.record import RESULTS, Record
from maxtotal.reduction.trials.runs import Entrant, Outcome, Run
from maxtotal.reduction.trials.supervisor import Ending

ENDED = Ending(0, 1.0)
OPTIMUM = "s OPTIMUM FOUND"


@pytest.fixture(scope="module")
def posed(tmp_path_factory):
    """A judge, and the lines of an optimal and of an empty solution."""
    instance = Instance([[x, 0, 0, 1, 0, 1] for x in (0, 1.2, 2.4)])
    path = tmp_path_factory.mktemp("posed") / "map.wcnf"
    written = export(instance, path, "wcnf", model="ranges")
    formula = WCNF(from_file=path)
    with RC2(formula) as solver:
        model, cost = solver.compute(), solver.cost
    lines = {
        "o": f"o {cost}",
        "lie": f"o {cost - 1}",
        "v": f"v {' '.join(map(str, model))}",
        "true": f"v {' '.join(str(literal) for literal in model if literal > 0)}",
        "poor_o": f"o {sum(formula.wght)}",
        "poor_v": f"v {' '.join(str(-abs(literal)) for literal in model)}",
        "s": OPTIMUM,
    }
    return MapJudge(instance, True, solve(instance).value, 0.5, 1e-4, written.unit, "ranges", 1, cost), lines


@pytest.mark.parametrize(
    ("output", "solution", "verdict"),
    [
        ("{poor_o}\n{o}\n{s}\n{v}", "", "right"),
        ("{poor_v}\n{poor_o}\n{v}\n{o}\n{s}", "", "right"),
        ("{poor_o}\n{v}\n{o}\n{s}", "", "right"),
        ("{o}\n{s}\n{true}", "", "right"),
        ("[info] reading\n{o}\n{s}\n{v}", "", "right"),
        ("{o}\n{s}", "{v}", "right"),
        ("{lie}\n{s}", "{v}", "wrong"),
        ("{lie}\n{s}", "{o}\n{v}", "wrong"),
        ("{lie}\n{s}", "{v}\n{o}", "wrong"),
        ("{o}\n{s}", "{lie}\n{v}", "wrong"),
        ("{o}\n{s}", "{o}\n{v}", "right"),
        ("{lie}\n{s}\n{true}", "", "wrong"),
        ("{o}\n{v}\n{lie}\n{s}", "", "wrong"),
        ("{poor_o}\n{poor_v}\n{o}", "", "open"),
        ("No solution found in 0 backtracks and 0 nodes", "", "open"),
        ("No solution in 0 backtracks and 0 nodes", "", "wrong"),
        ("", "s UNKNOWN", "open"),
        ("", "Stopped on time (no integer solution - continuous used) - objective value -3\n0 r1 0.5 0", "open"),
        ("", "Model status\nTime limit reached\n\n# Primal solution values\nNone", "open"),
        ("", "s mip 3 4 u 0", "open"),
    ],
)
def test_the_ways_in_which_solvers_print(posed, output, solution, verdict):
    judge, lines = posed
    assert judge.judge(Answer(output.format(**lines), solution.format(**lines), ENDED)).verdict == verdict


@pytest.mark.parametrize("error", [0, -1, 1])
@pytest.mark.parametrize(
    ("output", "solution"),
    [
        ("o {stated}\ns OPTIMUM FOUND", "{row}"),
        ("New solution: {stated} (0 backtracks)\nOptimum: {stated} in 0 backtracks", "{row}"),
        ("New solution: {cost} (0 backtracks)\n {row}\nOptimum: {stated} in 0 backtracks", ""),
    ],
)
def test_a_row_of_values_is_held_to_the_cost_wherever_that_is_stated(posed, output, solution, error):
    judge, lines = posed
    row = " ".join("0" if literal.startswith("-") else "1" for literal in lines["v"].split()[1:])
    words = {"row": row, "cost": judge.threshold_cost, "stated": judge.threshold_cost + error}
    lenient = replace(judge, threshold_cost=None)
    judgement = lenient.judge(Answer(output.format(**words), solution.format(**words), ENDED))
    assert judgement.verdict == ("wrong" if error else "right")
    assert "exported" not in judgement.reason


def test_the_allowance_for_rounding_does_not_excuse_the_other_answer(posed):
    judge, lines = posed
    answer = Answer("{poor_o}\n{s}\n{poor_v}".format(**lines), "", ENDED)
    assert "wrong side" in replace(judge, allowance=100).judge(answer).reason


@pytest.mark.parametrize(("model", "verdict"), [("2", "right"), ("3", "wrong")])
def test_a_sat_solver_may_list_only_true_variables(model, verdict):
    answer = Answer(f"s SATISFIABLE\nv {model} 0", "", ENDED)
    assert judge_formula(answer, Formula(variables=3, clauses=((-1,), (2,))), True).verdict == verdict


@pytest.mark.parametrize(("part", "key", "value"), [("solvers", "time_limit", "1"), ("results", "total", "")])
def test_damaged_results_are_refused(tmp_path, part, key, value):
    record = Record(tmp_path)
    record.enter(entrant := Entrant("one", "true", "lp", None, 1, 1))
    record.add(Run(entrant, {"name": "map", "sha256": ""}, b""), Outcome(Judgement("right", "", 1.0), ENDED, 0.25, ""))
    document = json.loads((tmp_path / RESULTS).read_text())
    document[part][0][key] = value
    (tmp_path / RESULTS).write_text(json.dumps(document))
    with pytest.raises(InputError, match="malformed"):
        Record(tmp_path)


@pytest.mark.parametrize("damage", [{"instance": "a\0"}, {"unit": 1}])
def test_a_damaged_manifest_is_refused(tmp_path, damage):
    manifest, _ = write_suite(tmp_path, Settings(), recipes(["matching"], 1, 1, None), jobs=1)
    manifest.ordered[0].update(damage)
    manifest.save()
    with pytest.raises(InputError, match="malformed"):
        Manifest.read(tmp_path)


def test_the_order_of_writing_does_not_tell_a_blind_answer():
    assert {recipes(["xor"], 1, 1, secret)[0].asked for secret in "abcdefgh"} == {True, False}
