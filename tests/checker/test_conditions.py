"""One forgery for each of the checker's conditions, so that none can be taken out unnoticed."""

import ast
import math
import traceback
from pathlib import Path

import pytest
from flint import ctx

import maxtotal_checker
from maxtotal_checker import blocks
from maxtotal_checker.claims import BACKWARD, BELOW, EQUAL, FORWARD, REFUTATION
from maxtotal_checker.conditions import Rejected
from tests.checker.cases import GIVEN, INSTANCE, certified

PITCH = 1.414212


def sat():
    return certified(((1, 2, 3), (-1, -2), (-3,), (1,)))


def unsat():
    return certified(((1, 2), (1, -2), (-1, 3), (-1, -3)))


def drawn(anchors, runs, prices):
    labels = [[x, y, 0, 1, 0, 1] for x, y in anchors]
    return sat().with_map(labels=labels).with_manifest(blocks=runs, prices=[0] * prices)


def star(legs):
    return [
        (0, 0),
        *((PITCH * math.cos(k * math.tau / legs), PITCH * math.sin(k * math.tau / legs)) for k in range(legs)),
    ]


FORGERIES = {
    "is out of range": lambda: sat().with_file(INSTANCE, sat().files[INSTANCE].replace(b'"gap":', b'"gap":1e999,"x":')),
    "the format must be maxtotal-certificate, version 2": lambda: sat().with_manifest(version=3),
    "a list of integers is needed": lambda: sat().with_manifest(prices=lambda old: [0.5] * len(old)),
    "is not a number": lambda: sat().with_map(gap="1"),
    "no unit square": lambda: sat().with_map(labels=lambda old: [[*old[0][:2], 0, 1, 1, 0], *old[1:]]),
    "the formula is cut off": lambda: sat().with_file(GIVEN, "p cnf 3 4\n1 2 3 0\n-1"),
    "no more than one side apart": lambda: drawn([(0, 0), (0.6, 0.8)], [[0, 2]], 0),
    "too close to call": lambda: drawn([(0, 0), (1, 1)], [[0, 2]], 0),
    "cannot be decided": lambda: drawn([(0, 0), (1.2, 0.3)], [[0, 2]], 0),
    "more than 4 wires": lambda: drawn(star(5), [[k, 1] for k in range(6)], 5),
    "could take both of its conflicts": lambda: drawn(star(1), [[0, 1], [1, 1]], 1),
    "too wide": sat,
    "do not add up": lambda: sat().with_manifest(blocks=lambda old: old[:-1]),
    "prices for the": lambda: sat().with_manifest(prices=lambda old: [*old, 0]),
    "leaves more than one literal": lambda: unsat().with_file(REFUTATION, "5 0 1 0\n"),
    "end in no contradiction": lambda: unsat().with_file(REFUTATION, "5 0 0\n"),
    "a new variable is in the formula": lambda: sat().with_manifest(variables=2),
    "not defined by earlier ones": lambda: sat().with_manifest(definitions=[[-4]]),
    "0 is no literal": lambda: sat().with_manifest(literal_of_wire=lambda old: [0, *old[1:]]),
    "does not reach clause": lambda: sat().with_formula("p cnf 3 4\n1 2 3 0\n-1 -2 0\n-3 0\n-1 0\n"),
    "another formula": lambda: sat().with_file(GIVEN, "p cnf 1 1\n1 0\n"),
    "none that is known": lambda: sat().with_manifest(claim="all is well"),
    "gap must be positive": lambda: sat().with_map(gap=0),
    "good states do not always": lambda: sat().with_map(threshold=lambda old: old + 0.1),
    "allow more than the threshold": lambda: sat().with_map(threshold=lambda old: old - 0.05, gap=0.1),
    "do not reach the threshold": lambda: unsat().with_manifest(claim=EQUAL),
    "does not refute": lambda: sat().with_manifest(claim=BELOW).with_file(REFUTATION, ""),
}


def rejection(reason, folder, monkeypatch):

    case = FORGERIES[reason]()
    blocks.bounds.cache_clear()
    with monkeypatch.context() as patch:
        if reason == "too wide":
            patch.setattr(blocks, "MAX_PARTIAL", 2)
        if reason == "cannot be decided":
            patch.setattr(ctx, "prec", 20)
        with pytest.raises(Rejected, match=reason) as caught:
            case.confirm(folder)
    return caught.tb


@pytest.mark.parametrize(("case", "claim"), [(sat, EQUAL), (unsat, BELOW)])
def test_the_originals_are_valid(case, claim, tmp_path):
    assert case().confirm(tmp_path).claim == claim


def test_each_condition_rejects_its_own_forgery(tmp_path, monkeypatch):
    reached = set()
    for reason in FORGERIES:
        frame = traceback.extract_tb(rejection(reason, tmp_path, monkeypatch))[-2]
        reached.add((Path(frame.filename).name, frame.lineno))
    conditions = {
        (path.name, node.lineno)
        for path in Path(maxtotal_checker.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "require"
    }
    assert reached == conditions


@pytest.mark.parametrize(
    ("clauses", "missing"),
    [("1 2 3 0\n-1 -2 0\n-3 0\n1 0\n2 0\n", FORWARD), ("1 2 3 0\n-1 -2 0\n-3 0\n3 -3 0\n", BACKWARD)],
    ids=["a clause more", "a clause fewer"],
)
def test_both_directions_are_needed(tmp_path, clauses, missing):
    forged = sat().with_formula(clauses)
    with pytest.raises(Rejected, match=r"does not reach|hint|malformed"):
        forged.confirm(tmp_path)
    with pytest.raises(Rejected, match=missing):
        sat().with_file(missing, "1 x\n").confirm(tmp_path)
