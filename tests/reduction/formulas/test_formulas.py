from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxtotal
from maxtotal import Formula
from maxtotal.reduction.formulas.crossings import incidences
from maxtotal.reduction.formulas.planar import CROSSOVER_CLAUSES, PlanarFormula
from maxtotal.reduction.formulas.planarize import planarize
from maxtotal.reduction.formulas.satisfiability import satisfy
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.sat_oracle import Oracle

literals = st.integers(-5, 5).filter(bool)


def is_planar_3_cnf(clauses):
    return nx.is_planar(nx.Graph(incidences(clauses))) and max(map(len, clauses), default=0) <= 3


def assignments(variables):
    return product(*((variable, -variable) for variable in range(1, variables + 1)))


def test_the_crossover_by_truth_table():
    gadget = PlanarFormula(Formula([], 4))
    gadget.add_crossover(1, 2, 3, 4)
    formula = Formula(gadget.clauses)
    models = {row[:4] for row in assignments(formula.variables) if not formula.falsified(row)}
    assert models == {(a, 2 * b, 3 * a, 4 * b) for a in (1, -1) for b in (1, -1)}
    assert len(gadget.clauses) == CROSSOVER_CLAUSES
    # With a wheel around it, the gadget is planar only if its ends can lie outside in this order.
    assert nx.is_planar(
        nx.Graph([*incidences(gadget.clauses), (1, 2), (2, 3), (3, 4), (4, 1), *((0, k) for k in (1, 2, 3, 4))])
    )


@given(
    st.lists(
        st.lists(literals, min_size=2, max_size=5, unique_by=abs) | st.lists(literals, max_size=6),
        min_size=5,
        max_size=14,
    )
)
def test_the_planar_formula_has_the_same_models(clauses):
    formula = Formula(clauses, 5)
    planar = planarize(formula)
    assert is_planar_3_cnf(planar.clauses)
    with Oracle(
        [clause or (99, 99) for clause in planar.clauses] + [(-99,)] * (() in planar.clauses), Deadline()
    ) as oracle:
        for row in assignments(5):
            extended = [variable if value else -variable for variable, value in enumerate(planar.extend(row))]
            satisfied = not formula.falsified(row)
            assert oracle.solve(row) == satisfied == (not Formula(planar.clauses).falsified(extended))


def test_planar_only_names_what_cannot_be_drawn():
    formula = Formula([[7, 8], [1, 2, 3], [3, 7], [-1, 2, 3], [1, -2, 3], [8, 9]])
    with pytest.raises(maxtotal.InputError, match="clauses 2, 4, 5 on variables 1, 2, 3 cannot"):
        maxtotal.reduce(formula, planar_only=True)


@pytest.mark.parametrize("family", ["honeycomb", "parity"])
@pytest.mark.parametrize("answer", [True, False])
@pytest.mark.parametrize("size", [2, 3, 4])
def test_a_family_is_planar_and_has_the_answer_asked_for(family, answer, size):
    formula = maxtotal.generate(family, size, seed=size, satisfiable=answer)
    assert is_planar_3_cnf(formula.clauses)
    assert satisfy(formula, Deadline())[0] == answer


@given(st.integers(3, 80), st.integers(0, 99))
def test_random_and_planted_formulas(size, seed):
    assert is_planar_3_cnf(maxtotal.generate("random", size, seed).clauses)
    assert satisfy(maxtotal.generate("planted", size, seed), Deadline())[0]


@pytest.mark.parametrize("family", ["random", "planted", "honeycomb", "parity"])
def test_the_seed_decides_even_when_it_is_0(family):
    assert maxtotal.generate(family, 4, 0) == maxtotal.generate(family, 4, 0) != maxtotal.generate(family, 4, 1)


@pytest.mark.parametrize(
    ("arguments", "options"),
    [(("grid", 3), {}), (("random", 2), {}), (("planted", 9), {"satisfiable": False}), (("parity", 10**6), {})],
)
def test_what_a_family_cannot_give_is_refused(arguments, options):
    with pytest.raises(maxtotal.InputError):
        maxtotal.generate(*arguments, **options)
