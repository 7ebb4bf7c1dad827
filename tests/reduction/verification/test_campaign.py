from itertools import permutations, product

import pytest

import maxtotal
from maxtotal import CertificateCheck, Formula
from maxtotal.reduction.verification import campaign as campaigns
from maxtotal.reduction.verification.trial_formulas import random_formula, small_formulas
from maxtotal_checker.claims import BELOW, EQUAL


@pytest.mark.parametrize("style", ["paper", "compact"])
def test_a_quick_campaign(tmp_path, style):
    result = campaigns.campaign(24, tmp_path, seed=7, style=style, jobs=1)
    assert (result.formulas, result.unsatisfiable, result.disagreements, result.certified) == (24, 12, (), 0)


def test_a_campaign_with_certificates(cli):
    arguments = "campaign", "--certificate", "--style", "bent", "--max-variables", 3, "--jobs", 1
    report = cli(*arguments, "--count", 8, "--json").json
    assert (report["certified"], report["unsatisfiable"], report["agree"]) == (8, 4, True)


@pytest.mark.parametrize(
    ("checked", "complaint"),
    [
        (CertificateCheck(False, EQUAL, None, None, "seeded"), "certificate: rejected: seeded"),
        (CertificateCheck(True, BELOW, 0, 1e9), "against the SAT solver"),
        (CertificateCheck(True, EQUAL, 0, 1), "against the labeling solver"),
        (CertificateCheck(True, EQUAL, 1e8, 1e9), "against the labeling solver"),
    ],
)
def test_a_certificate_that_fails_or_says_something_else_is_a_disagreement(monkeypatch, checked, complaint):
    monkeypatch.setattr(campaigns, "check_certificate", lambda *_, **__: checked)
    result = campaigns.trial(Formula([[1]]), "bent", "total", certificate=True)
    assert complaint in result.complaints[0]
    assert not result.certified


def test_maxmin_has_no_certificates(tmp_path):
    with pytest.raises(maxtotal.InputError, match="for the objective total"):
        campaigns.campaign(1, tmp_path, objective="min", certificate=True)


@pytest.mark.parametrize("suits", ["planar", "constraints", "any"])
def test_every_second_formula_is_unsatisfiable_and_units_occur_in_both_halves(suits):
    formulas = [random_formula(suits, 0, index, 5) for index in range(16)]
    for index, formula in enumerate(formulas):
        models = product(*((variable, -variable) for variable in range(1, formula.variables + 1)))
        assert all(map(formula.falsified, models)) == (index % 2 == 1)
    for half in (formulas[::2], formulas[1::2]):
        assert sum(1 in map(len, formula.clauses) for formula in half) >= 2


def test_a_style_that_takes_any_clauses_gets_small_formulas_with_every_oddity():
    formulas = [random_formula("any", 0, index, 8) for index in range(100)]
    clauses = [clause for formula in formulas for clause in formula.clauses]
    assert {formula.variables for formula in formulas} == {2, 3, 4, 5}
    assert max(len(formula.clauses) for formula in formulas) == 8
    assert 0 < sum(() in formula.clauses for formula in formulas) < 15
    assert any(len(set(map(abs, clause))) > 3 for clause in clauses)
    assert any(len(set(clause)) < len(clause) for clause in clauses)
    assert any(-literal in clause for clause in clauses for literal in clause)
    assert any(len({abs(one) for clause in f.clauses for one in clause}) < f.variables for f in formulas)


def test_the_small_formulas_are_one_of_each_class():
    """Counted by Burnside's lemma: the average number of clause sets that a symmetry leaves unchanged."""
    clauses, fixed = list(product((0, 1, -1), repeat=3)), 0
    for order, signs in product(permutations(range(3)), product((1, -1), repeat=3)):
        counts, seen = [1, 0, 0, 0, 0], set()
        for clause in clauses:
            cycle = 0
            while clause not in seen:
                seen.add(clause)
                clause, cycle = tuple(signs[k] * clause[order[k]] for k in range(3)), cycle + 1
            counts = [count + (counts[k - cycle] if 0 < cycle <= k else 0) for k, count in enumerate(counts)]
        fixed += sum(counts)
    assert len(small_formulas()) == fixed / 48 == 609


def test_a_disagreement_is_shrunk_and_kept(tmp_path, monkeypatch):
    def trial(formula, **options):
        wrong = any(len(clause) >= 2 and min(clause) < 0 for clause in formula.clauses)
        return campaigns.Trial(True, ("gap: seeded",) * wrong)

    monkeypatch.setattr(campaigns, "trial", trial)
    (path,) = campaigns.campaign(1, tmp_path, jobs=1).disagreements
    assert [len(clause) for clause in maxtotal.read_dimacs(path).clauses] == [2]
