"""From DRUP to LRAT. The checker is the judge of every refutation."""

import random
from itertools import product

import pytest

from maxtotal import Formula
from maxtotal.reduction.certificates.hints import NotRefuted, with_hints
from maxtotal.solver.errors import Stopped
from maxtotal.solver.support.compiled import running
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.sat_oracle import Oracle
from maxtotal_checker.proofs import consequences

ALL_FOUR = [(1, 2), (1, -2), (-1, 2), (-1, -2)]


def refutes(clauses, drup):
    return frozenset() in consequences(clauses, "".join(with_hints(clauses, drup, Deadline())).encode())


def small_formula(seed):
    chance = random.Random(seed)
    literals = [sign * variable for variable in range(1, chance.randint(2, 5) + 1) for sign in (1, -1)]
    return [tuple(chance.choices(literals, k=chance.choice((1, 2, 2, 3)))) for _ in range(chance.randint(3, 14))]


def solvers_proof(clauses):
    with Oracle(clauses, Deadline(), proof=True) as oracle:
        return None if oracle.solve() else oracle.proof()


def test_the_solvers_proofs_of_small_formulas_with_unit_clauses():
    proofs = [(clauses, solvers_proof(clauses)) for clauses in map(small_formula, range(300))]
    refuted = [refutes(clauses, proof) for clauses, proof in proofs if proof is not None]
    assert refuted == [True] * len(refuted)
    assert len(refuted) > 100


@pytest.mark.parametrize(
    "drup",
    [
        ["1 0"],
        ["1 0", "0", "d -1 2 0", "7 0"],
        ["1 0", "d -1 2 0"],
        ["d 1 2 0", "1 1 0"],
        ["2 -2 0", "d 2 -2 0", "d 5 0", "1 0"],
    ],
    ids=["plain", "lines after the end", "a last deletion", "an early deletion", "a tautology and idle deletions"],
)
def test_deletions_never_spoil_a_refutation(drup):
    assert refutes(ALL_FOUR, drup)


def test_lemmas_that_are_not_needed_are_left_out():
    assert list(with_hints(ALL_FOUR, ["1 2 3 0", "1 0"], Deadline())) == ["6 1 0 1 2 0\n", "7 0 6 4 3 0\n"]


@pytest.mark.parametrize("drup", [[], ["3 0", "1 0"]], ids=["too few lemmas", "a lemma that does not follow"])
def test_a_proof_that_does_not_hold(drup):
    with pytest.raises(NotRefuted):
        with_hints(ALL_FOUR, drup, Deadline())


def test_no_lemmas_refute_a_satisfiable_formula():
    for seed in range(200):
        clauses = small_formula(seed)
        models = product(*((variable, -variable) for variable in range(1, 6)))
        if not all(map(Formula(clauses).falsified, models)):
            drup = [" ".join(map(str, (*clause, 0))) for clause in small_formula(seed + 1000)[:3]]
            with pytest.raises(NotRefuted):
                with_hints(clauses, drup, Deadline())


def test_machine_code_and_python_give_the_same_hints():
    clauses = [(a, 2 * b, 3 * c, 4 * d) for a, b, c, d in product((1, -1), repeat=4)]
    found = []
    for as_machine_code in (True, False):
        with running(as_machine_code=as_machine_code):
            found.append(list(with_hints(clauses, solvers_proof(clauses), Deadline())))
    assert found[0] == found[1]
    assert len(found[0]) > 3


def test_it_stops_at_the_deadline():
    with pytest.raises(Stopped):
        with_hints(ALL_FOUR, ["1 0"], Deadline(0))
