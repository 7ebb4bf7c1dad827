import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal import Formula
from maxtotal.reduction.formulas.constraints import recognise
from tests.samples import FORMULAS, UNSAT, reduction

RELATIONS = {
    "or": lambda true: true > 0,
    "xor": lambda true: true % 2 == 1,
    "one": lambda true: true == 1,
    "at most one": lambda true: true <= 1,
}


def models(variables):
    return itertools.product(*((variable, -variable) for variable in range(1, variables + 1)))


def mixed(seed, variables=5):
    """Clauses, XORs and exactly-ones, written out as clauses."""
    chance, clauses = random.Random(seed), []
    for _ in range(chance.randint(1, 4)):
        some = [v * chance.choice((1, -1)) for v in chance.sample(range(1, variables + 1), chance.randint(1, 4))]
        signs = [s for s in itertools.product((1, -1), repeat=len(some)) if math.prod(s) > 0]
        clauses += chance.choice(
            [
                [some],
                [list(map(int, np.multiply(some, s))) for s in signs],
                [some, *([-a, -b] for a, b in itertools.combinations(some, 2))],
                [[-a, -b] for a, b in itertools.combinations(some, 2)],
            ]
        )
    return Formula(clauses, variables)


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_recognised_constraints_have_the_formulas_models(seed):
    formula = mixed(seed)
    found = recognise(formula)
    for model in models(5):
        holds = all(RELATIONS[one.relation](len(set(one.literals) & set(model))) for one in found)
        assert holds == (not formula.falsified(model))


@pytest.mark.parametrize("seed", range(8))
def test_an_assignment_reaches_k_just_if_it_is_a_model(seed):
    formula = mixed(seed, 4)
    built = maxtotal.reduce(formula, style="bent")
    for model in models(4):
        labeling = maxtotal.encode(built.instance, model)
        assert maxtotal.check(built.instance, labeling).valid
        lost, decoded = built.threshold - labeling.total, maxtotal.decode(built.instance, labeling)
        assert lost > built.gap - 1e-6 if formula.falsified(model) else abs(lost) < 1e-6
        assert (decoded.satisfies, not decoded.broken) == (not formula.falsified(model),) * 2


@pytest.mark.parametrize(
    ("name", "satisfiable"), [("crossing", True), ("pigeons-3-in-2", False), ("unsat-6v8c-cycle", False)]
)
@pytest.mark.slow
def test_verify_agrees_through_the_command(cli, name, satisfiable):
    report = cli("verify", FORMULAS / f"{name}.cnf", "--style", "bent", "--certificate", "--json").json
    assert (report["satisfiable"], report["agree"]) == (satisfiable, True)


@pytest.mark.slow
def test_a_campaign_agrees(cli):
    report = cli("campaign", "--style", "bent", "--count", 30, "--max-variables", 4, "--jobs", 1, "--json").json
    assert report["agree"]
    assert 0 < report["unsatisfiable"] < 30


@pytest.mark.slow
def test_effort_tightens_and_the_same_options_give_the_same_labels():
    plain = reduction("unsat-6v8c-cycle", "bent").instance
    first, second = (maxtotal.reduce(maxtotal.read_dimacs(UNSAT), style="bent", effort=20).instance for _ in range(2))
    assert len(first) < len(plain) <= 300
    assert first.labels.tobytes() == second.labels.tobytes()


def test_maxmin_and_effort_in_another_style_are_refused(cli):
    assert "MaxMin" in cli("verify", UNSAT, "--style", "bent", "--objective", "min", code=2).stderr
    assert "bent" in cli("reduce", UNSAT, "--effort", 5, "-o", "x.json", code=2).stderr


@pytest.mark.parametrize(("family", "per_node"), [("xor", 12), ("matching", 4)])
def test_a_lattice_is_small_and_its_size_and_outline_keep_the_answer_secret(family, per_node):
    maps = {
        (seed, answer): maxtotal.generate_map(family, 3, seed, satisfiable=answer)
        for seed in (0, 1)
        for answer in (True, False)
    }
    for (_, answer), built in maps.items():
        assert len(built.instance) <= per_node * 6 * 3**2
        assert (maxtotal.solve(built.instance).value > built.threshold - built.gap / 2) == answer
    assert len({len(built.instance) for built in maps.values()}) == 1
    assert not np.allclose(maps[0, True].instance.labels, maps[1, True].instance.labels)


@pytest.mark.parametrize("family", ["circuit", "packed", "xor", "matching"])
@pytest.mark.slow
def test_the_planted_model_gives_a_valid_labeling_at_k(cli, family):
    files = "-o", "f.cnf", "--map", "m.json", "--solution", "s.txt"
    made = cli("generate", family, "--size", 5, "--answer", "sat", *files, "--json").json
    cli("encode", "m.json", "--assignment", "s.txt", "-o", "l.json")
    checked = cli("check", "m.json", "l.json", "--json").json
    assert checked["valid"]
    assert checked["total"] == pytest.approx(made["threshold"], abs=1e-6)
