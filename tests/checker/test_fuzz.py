"""The fuzzer's findings, and that its oracles can object at all. None of this needs Atheris."""

from collections import defaultdict

import pytest

from fuzz import targets
from fuzz.seeds import seeds
from fuzz.targets import Finding, addressed, joined, run
from maxtotal import Formula
from maxtotal_checker import claims
from tests.checker.cases import certified

FINDINGS = {
    "UTF-16 that loses a byte in a comment": addressed(
        targets.formula, "c \0\np cnf 1 2\nc".encode("utf-16-be") + "b\n1 0\n-1 0\n".encode("utf-16-le")
    ),
    "one character of UTF-16": addressed(targets.formula, "0".encode("utf-16-be")),
}


@pytest.mark.parametrize("name", FINDINGS)
def test_a_finding_stays_mended(name):
    assert run(FINDINGS[name]) is None


@pytest.mark.filterwarnings("ignore")
def test_no_seed_is_refused():
    """Or the fuzzer would spend its time on the first error message."""
    results = defaultdict(set)
    for seed in seeds():
        target = targets.TARGETS[seed[0]]
        results[target].add(target(seed[1:]))  # unlike `run`, this raises what a reader does
    assert set(results) == set(targets.TARGETS)
    assert results[targets.certificate] == {claims.EQUIVALENT, claims.EQUAL, claims.BELOW}


@pytest.mark.parametrize(
    ("forge", "objection"),
    [
        (lambda case: case.with_manifest(claim=claims.EQUAL), "the claim holds"),
        (lambda case: case.with_map(threshold=lambda old: old - 0.2), "the map answers for the formula"),
        (lambda case: case.with_formula([(1,), (1,)]), "the claim fits the formula"),
    ],
)
def test_a_checker_that_lacks_its_conditions_is_found_out(monkeypatch, forge, objection):
    forged = addressed(targets.certificate, joined(forge(certified(((1,), (-1,)))).files))
    assert run(forged) is None
    monkeypatch.setattr(claims, "require", lambda *_: None)
    monkeypatch.setattr(claims, "require_goals", lambda *_: None)
    monkeypatch.setattr(claims, "consequences", lambda *_: set())
    with pytest.raises(Finding, match=objection):
        run(forged)


def test_readers_that_differ_are_found_out(monkeypatch):
    contradiction = addressed(targets.formula, b"p cnf 1 2\n1 0\n-1 0\n")
    monkeypatch.setattr(targets, "read_formula", lambda _: [(1,)])
    with pytest.raises(Finding, match="the checker reads"):
        run(contradiction)
    if targets.CADICAL is None:
        pytest.skip("cadical is not installed")
    monkeypatch.setattr("maxtotal.read_dimacs", lambda *_, **__: Formula([[1]]))
    with pytest.raises(Finding, match="CaDiCaL gives the other answer"):
        run(contradiction)
