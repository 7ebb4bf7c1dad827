"""One forgery for each of the checker's conditions, so that none can be taken out unnoticed."""

import ast
import gzip
import math
import traceback
from pathlib import Path

import pytest
from flint import ctx

import maxtotal_checker
from maxtotal_checker import blocks, files
from maxtotal_checker.claims import BACKWARD, BELOW, EQUAL, FORMULA, FORWARD, REFUTATION, UNSHUFFLED
from maxtotal_checker.conditions import Rejected
from tests.checker.cases import GIVEN, INSTANCE, Case, certified

PITCH = 1.414212


def sat():
    return certified(((1, 2, 3), (-1, -2), (-3,), (1,)))


def unsat():
    return certified(((1, 2), (1, -2), (-1, 3), (-1, -3)))


def drawn(anchors, runs, prices):
    labels = [[x, y, 0, 1, 0, 1] for x, y in anchors]
    wires = {"prices": [0] * prices, "literal_of_wire": [1] * prices, "true_wires": []}
    return sat().with_map(labels=labels).with_manifest(blocks=runs, **wires)


def star(legs):
    return [
        (0, 0),
        *((PITCH * math.cos(k * math.tau / legs), PITCH * math.sin(k * math.tau / legs)) for k in range(legs)),
    ]


def with_gap(digits):
    return sat().with_file(INSTANCE, sat().files[INSTANCE].replace(b'"gap":', b'"gap":%b,"old":' % digits))


def without(case, name):
    return Case({other: content for other, content in case.files.items() if other != name})


FORGERIES = {
    # files
    "the file is missing": lambda: without(unsat(), REFUTATION),
    "the file is past the limit": sat,
    "it is compressed": lambda: sat().with_file(FORWARD, gzip.compress(sat().files[FORWARD])),
    "unpacks to more than": lambda: sat().with_file(GIVEN, gzip.compress(b" " * 100_000)),
    "past the limit of 100 characters": lambda: with_gap(b"0." + b"3" * 99),
    "1e401 is out of range": lambda: with_gap(b"1e401"),
    "a key occurs twice": lambda: with_gap(b'9,"gap":0.2'),
    "the format must be maxtotal-certificate, version 2": lambda: sat().with_manifest(version=3),
    "needs a list": lambda: sat().with_manifest(prices=0),
    # reading
    "no unit square": lambda: sat().with_map(labels=lambda old: [[*old[0][:2], 0, 1, 1, 0], *old[1:]]),
    "is not a number": lambda: sat().with_map(gap="1"),
    "not canonical DIMACS": lambda: sat().with_file(FORMULA, b"c a comment\n" + sat().files[FORMULA]),
    "header does not fit": lambda: sat().with_file(FORMULA, sat().files[FORMULA].replace(b"cnf 3", b"cnf 2")),
    "has a zero byte": lambda: sat().with_file(GIVEN, b"c\0\n" + sat().files[GIVEN]),
    "line ends are mixed": lambda: sat().with_file(GIVEN, sat().files[GIVEN] + b"c\r1 0\n"),
    "goes on after its line with %": lambda: sat().with_file(GIVEN, sat().files[GIVEN] + b"%\n-1 0\n"),
    "its header must be": lambda: sat().with_file(GIVEN, "p cnf 1 2 1 0 -1 0\n"),
    "are not literals": lambda: sat().with_file(GIVEN, "p cnf 3 1\n1_0 0\n"),
    "it needs the header": lambda: sat().with_file(GIVEN, ""),
    "it is cut off": lambda: sat().with_file(GIVEN, "p cnf 3 4\n1 2 3 0\n-1"),
    # manifest
    "needs integers from": lambda: sat().with_manifest(prices=lambda old: [0.5] * len(old)),
    "needs 3 entries": lambda: sat().with_manifest(wire_of_variable=lambda old: old[1:]),
    "0 is no literal": lambda: sat().with_manifest(literal_of_wire=lambda old: [0, *old[1:]]),
    "needs runs": lambda: sat().with_manifest(blocks=lambda old: [[7, 0], *old]),
    "do not add up": lambda: sat().with_manifest(blocks=lambda old: old[:-1]),
    '"variables" must be 3': lambda: sat().with_manifest(variables=-2),
    "its keys must be": lambda: sat().with_manifest(remark="none"),
    # contacts
    "label 1 is past": lambda: drawn([(0, 0), (1e17, 0)], [[0, 2]], 0),
    "no more than one side apart": lambda: drawn([(0, 0), (0.6, 0.8)], [[0, 2]], 0),
    "labels 0 and 1 is too close to call": lambda: drawn([(0, 0), (1, 1)], [[0, 2]], 0),
    "cannot be decided": lambda: drawn([(0, 0), (1.2, 0.3)], [[0, 2]], 0),
    # blocks and states
    "more than 4 wires": lambda: drawn(star(5), [[k, 1] for k in range(6)], 5),
    "could take both of its conflicts": lambda: drawn(star(1), [[0, 1], [1, 1]], 1),
    "too wide": sat,
    "prices for the": lambda: drawn(star(1), [[0, 2]], 1),
    # proofs
    "binary LRAT is not supported": lambda: unsat().with_file(REFUTATION, b"a\x0a\x02\x00\x02\x04\x00"),
    "negative hint; RAT steps are not supported": lambda: unsat().with_file(REFUTATION, "5 1 0 -3 1 0\n"),
    "line 1 is not 'number literals": lambda: unsat().with_file(REFUTATION, "5 1 0\n"),
    "is no earlier clause": lambda: unsat().with_file(REFUTATION, "5 0 5 0\n"),
    "leaves more than one literal": lambda: unsat().with_file(REFUTATION, "5 0 1 0\n"),
    "two clauses have the number": lambda: unsat().with_file(REFUTATION, "4 1 0 1 2 0\n"),
    "end in no contradiction": lambda: unsat().with_file(REFUTATION, "5 0 0\n"),
    "not defined by earlier ones": lambda: sat().with_manifest(definitions=[[-4]]),
    "does not reach clause": lambda: sat().with_formula([(1, 2, 3), (-1, -2), (-3,), (-1,)]),
    # claims
    "written without --strip": lambda: without(sat().stripped(), UNSHUFFLED),
    "json has no threshold": lambda: sat().stripped().stripped(),
    "has other labels": lambda: sat().stripped().with_map(labels=lambda old: [*old, old[0]]),
    "the threshold or the gap is out of range": lambda: sat().with_map(gap=1e19),
    "another formula": lambda: sat().with_file(GIVEN, "p cnf 1 1\n1 0\n"),
    "none that is known": lambda: sat().with_manifest(claim="all is well"),
    "gap must be positive": lambda: sat().with_map(gap=0),
    "good states do not always": lambda: sat().with_map(threshold=lambda old: old + 0.1),
    "allow more than the threshold": lambda: sat().with_map(threshold=lambda old: old - 0.05, gap=0.1),
    "do not reach the threshold": lambda: unsat().with_manifest(claim=EQUAL),
    "does not refute": lambda: sat().with_manifest(claim=BELOW).with_file(REFUTATION, ""),
}

LOWERED_LIMITS = {
    "the file is past the limit": (files, "MAX_BYTES", 10),
    "unpacks to more than": (files, "ALWAYS_UNPACKED", 0),
    "too wide": (blocks, "MAX_PARTIAL", 2),
    "cannot be decided": (ctx, "prec", 20),
}
"""For the conditions that no small forgery reaches otherwise."""


def rejection(reason, folder, monkeypatch):
    case = FORGERIES[reason]()
    with monkeypatch.context() as patch:
        if reason in LOWERED_LIMITS:
            blocks.bounds.cache_clear()
            patch.setattr(*LOWERED_LIMITS[reason])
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
    ("last", "failing"), [([(1,), (2,)], FORWARD), ([(3, -3)], BACKWARD)], ids=["a clause more", "a clause fewer"]
)
def test_both_directions_are_needed(tmp_path, last, failing):
    with pytest.raises(Rejected, match=failing):
        sat().with_formula([(1, 2, 3), (-1, -2), (-3,), *last]).confirm(tmp_path)
