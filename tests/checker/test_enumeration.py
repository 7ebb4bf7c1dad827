"""All tiny proofs and certificates, with negative, zero and empty values too. What is accepted has to be true.

Each test also demands that every truth within its reach is accepted in some form, so that none passes by rejecting all.
"""

import json
import math
from functools import cache
from itertools import combinations, product
from pathlib import Path

import pytest

from maxtotal import Formula
from maxtotal.reduction.certificates.prover import Prover, lrat_line
from maxtotal.reduction.formulas.dimacs import dimacs_text
from maxtotal_checker import claims
from maxtotal_checker.conditions import Rejected
from maxtotal_checker.contacts import TURN
from maxtotal_checker.proofs import consequences
from maxtotal_checker.reading import read_map
from maxtotal_checker.states import States
from tests.checker.truth import falsehoods, is_satisfiable, optimum


def subsets(items, most):
    return [chosen for size in range(most + 1) for chosen in combinations(items, size)]


def sequences(items, most):
    return [list(chosen) for size in range(most + 1) for chosen in product(items, repeat=size)]


def test_a_step_is_accepted_with_some_hints_just_if_it_follows():
    """With two premises, all that follows does so by unit propagation."""
    clauses = [tuple(filter(None, signs)) for signs in product((0, 1, -1), (0, 2, -2))]
    for premises, goal in product(subsets([*clauses, (1, -1)], 2), clauses):
        accepted = False
        for hints in sequences((-1, 0, 1, 2, 3), 2):
            try:
                accepted |= frozenset(goal) in consequences(premises, lrat_line(3, goal, hints).encode())
            except Rejected:
                continue
        assert accepted != is_satisfiable([*premises, *((-one,) for one in goal)]), (premises, goal)


GAP = 0.4
SIXTH_OF_PI = TURN // 12

BENT_CHAIN = (0, 0), (1.4142, 0), (2.8284, 0), (4.053133, 0.7071)
"""Split in the middle, it has one wire. Its second half gains π/6 if that wire is 1."""


def strongest_proof(premises):
    """The forger's best: every clause of at most one literal that follows. No goal here has more."""
    prover = Prover(premises)
    for goal in [(), *((sign * variable,) for variable in (1, 2) for sign in (1, -1))]:
        prover.prove(goal, range(1, len(premises) + 1))
    return "".join(prover.lines()).encode()


@cache
def proof_from(formula, variables, definitions):
    """From the premises that a checker would make if it took the definitions on trust."""
    premises = list(formula)
    for new, literals in enumerate(json.loads(definitions), variables + 1):
        premises += [*((-new, one) for one in literals), (new, *(-one for one in literals))]
    return strongest_proof([(9, -9) if 0 in clause else clause for clause in premises])  # no proof can use a 0


def accepted_claims(anchors, threshold, fixed, choices, monkeypatch):
    """Each formula on one variable with each manifest that these choices make. Returns the pairs that were accepted."""
    labels = [[x, y, 0, 1, 0, 1] for x, y in anchors]
    document = {"format": "maxtotal-instance", "version": 1, "labels": labels, "threshold": threshold, "gap": GAP}
    instance = read_map(json.dumps(document).encode())
    states = States(instance, [block for block, count in fixed["blocks"] for _ in range(count)], fixed["prices"])
    files = {claims.FORWARD: strongest_proof(states.clauses)}
    # These two spare the disk and the geometry, which are the same each time.
    monkeypatch.setattr(claims, "stored", lambda path: files[path.name])
    monkeypatch.setattr(claims, "States", lambda *_: states)
    accepted = set()
    for formula in subsets([(), (1,), (-1,)], 2):
        files[claims.FORMULA] = dimacs_text(Formula(formula, 1)).encode()
        files[claims.REFUTATION] = strongest_proof(formula)
        for values in product(*choices.values()):
            manifest = {
                "format": "maxtotal-certificate",
                "version": 2,
                **fixed,
                **dict(zip(choices, values, strict=True)),
            }
            files[claims.MANIFEST] = json.dumps(manifest).encode()
            files[claims.BACKWARD] = proof_from(formula, manifest["variables"], json.dumps(manifest["definitions"]))
            try:
                verdict = claims.confirm(instance, Path())
            except Rejected:
                continue
            assert not falsehoods(verdict, labels, formula), (formula, manifest)
            accepted.add((formula, verdict.claim))
    return accepted


def true_claims(at_threshold):
    verdict = claims.EQUAL if at_threshold else claims.BELOW
    fitting = (formula for formula in subsets([(), (1,), (-1,)], 2) if is_satisfiable(formula) == at_threshold)
    return set(product(fitting, (claims.EQUIVALENT, verdict)))


CLAIMS = claims.EQUIVALENT, claims.EQUAL, claims.BELOW


@pytest.mark.parametrize(("threshold", "at_threshold"), [(math.tau, True), (100, False)])
def test_one_label(threshold, at_threshold, monkeypatch):
    fixed = {"blocks": [[0, 1]], "prices": [], "literal_of_wire": [], "true_wires": []}
    choices = {
        "claim": CLAIMS,
        "variables": range(-2, 3),
        "definitions": [[], [[]], [[], []], [[], [], []], [[-1]], [[0]], [[-2]]],
        "wire_of_variable": [[], [0], [1], [-1]],
    }
    expected = true_claims(at_threshold)
    if at_threshold:  # with no wire, nothing can say what a clause says
        expected = {(formula, claim) for formula, claim in expected if not formula}
    assert accepted_claims([(0, 0)], threshold, fixed, choices, monkeypatch) == expected


def four_labels(price, excess, choices, monkeypatch):
    threshold = optimum(tuple((x, y, 0, 1, 0, 1) for x, y in BENT_CHAIN)) + excess
    fixed = {"blocks": [[0, 2], [1, 2]], "prices": [price]}
    return accepted_claims(BENT_CHAIN, threshold, fixed, choices, monkeypatch)


CASES = [
    (0, 0, True),  # the second half needs the wire to be 1
    (SIXTH_OF_PI, 0, True),  # both halves do
    (-SIXTH_OF_PI, math.pi / 6, False),  # the first half needs it to be 0, and the second needs it to be 1
    (0, 1, False),  # hopeless
]
"""The wire's price, how far the threshold is above the optimum, and whether the optimum is at the threshold."""


@pytest.mark.parametrize(("price", "excess", "at_threshold"), CASES)
def test_one_wire(price, excess, at_threshold, monkeypatch):
    choices = {
        "claim": CLAIMS,
        "variables": [1],
        "definitions": [[], [[]]],
        "wire_of_variable": [[1], [-1], [2]],
        "literal_of_wire": [[1], [-1], [2], [-2]],
        "true_wires": [[], [1]],
    }
    assert four_labels(price, excess, choices, monkeypatch) == true_claims(at_threshold)


@pytest.mark.slow
@pytest.mark.parametrize(("price", "excess", "at_threshold"), CASES)
def test_one_wire_with_values_out_of_range(price, excess, at_threshold, monkeypatch):
    choices = {
        "claim": CLAIMS,
        "variables": [-2, 0, 1],
        "definitions": [[], [[]], [[-1]], [[-2]], [[], [], []]],
        "wire_of_variable": [[], [0], [1], [-1], [2]],
        "literal_of_wire": [[], [0], [1], [-1], [2]],
        "true_wires": [[], [1], [-1]],
    }
    assert four_labels(price, excess, choices, monkeypatch) == true_claims(at_threshold)
