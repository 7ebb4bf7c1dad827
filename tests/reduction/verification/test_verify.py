import math

import pytest

import maxtotal
from maxtotal import Formula, Port
from tests.samples import FORMULAS

STYLES = ["paper", "compact"]
ODD = {
    "no clauses": (Formula([], 3), True),
    "the empty clause": (Formula([[1], []]), False),
    "a tautology": (Formula([[1, -1, 2]], 4), True),
    "repeats": (Formula([[1, 1, 2, 2], [-1], [-1], [-2, -2]]), False),
    "a long clause": (Formula([[1, 2, 3, 4, 5], [-1], [-2], [-3], [-4]]), True),
    "a long false clause": (Formula([[1, 2, 3, 4], [-1], [-2], [-3], [-4]]), False),
    "two components": (Formula([[1, 9], [-9, -1], [4, 5, 6]], 12), True),
    "crossovers": (Formula([[a, 2 * b, 3 * c] for a in (1, -1) for b in (1, -1) for c in (1, -1)]), False),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("path", sorted(FORMULAS.glob("*.cnf")), ids=lambda path: path.stem)
def test_theorem_1_on_the_examples(path, style):
    result = maxtotal.verify(maxtotal.read_dimacs(path), style=style)
    assert result.satisfiable == path.read_text().startswith("c Satisfiable")
    assert result.agree
    assert result.solution.optimal
    assert result.threshold - result.solution.value == pytest.approx(0 if result.satisfiable else math.pi / 6, abs=1e-6)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", ODD)
def test_odd_formulas_get_the_right_answer(name, style):
    formula, satisfiable = ODD[name]
    result = maxtotal.verify(formula, style=style)
    assert (result.agree, result.satisfiable, result.decoding.satisfies) == (True, satisfiable, satisfiable)
    assert [abs(literal) for literal in result.decoding.assignment] == list(range(1, formula.variables + 1))


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("formula", [Formula([[1, 2, 3], [-1]]), Formula([[1, 2], [-1], [-2]]), Formula([[]])])
def test_corollary_1(formula, style):
    result = maxtotal.verify(formula, style=style, objective="min")
    assert result.agree
    assert result.solution.value == pytest.approx(2 * math.pi / 3 if result.satisfiable else math.pi / 2, abs=3e-6)


def test_no_time_leaves_it_undecided():
    assert maxtotal.verify(Formula([[1, 2], [-1]]), time_limit=0).agree is None


@pytest.mark.parametrize("margin", [1e-8, 1e-6, 1e-2])
def test_lemmas_5_to_8_hold_at_every_margin(margin):
    found = {lemma.name: lemma for lemma in maxtotal.lemmas(margin=margin)}
    assert [name for name, lemma in found.items() if not lemma.holds] == []
    assert found["turn"].computed == pytest.approx(21 * math.pi / 6, abs=9 * margin)
    assert [found["turn"].cost, found["clause of 3 below"].cost] == pytest.approx([math.pi / 6] * 2, abs=1e-9)


def test_a_lopsided_turn_has_one_best_state_and_carries_nothing():
    table = maxtotal.port_table(
        [(0, 0), (math.sqrt(3) / 2, 0.5), (math.sqrt(3) / 2, -0.5)], [Port(0, 180), Port(1, 90), Port(2, -30)]
    )
    assert len(table.optimal) == 1
