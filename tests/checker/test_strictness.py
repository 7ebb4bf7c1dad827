"""Each kind of input that could pass for something else, or exhaust the machine, on both sides of its limit."""

import bz2
import gzip
import json
import lzma
import math

import pytest

from maxtotal_checker.claims import BELOW, EQUAL, FORMULA, FORWARD, MANIFEST, REFUTATION
from maxtotal_checker.conditions import Rejected
from maxtotal_checker.contacts import MAX_COORDINATE, links
from maxtotal_checker.manifest import Manifest
from maxtotal_checker.reading import read_canonical_formula, read_formula, read_map
from tests.checker.cases import INSTANCE, certified

PACKERS = gzip, bz2, lzma
CONTRADICTION = b"p cnf 1 2\n1 0\n-1 0\n"


def unsat():
    return certified(((1, 2), (-1,), (-2,)))


def a_map(labels="[]", gap="1"):
    return f'{{"format":"maxtotal-instance","version":1,"labels":{labels},"threshold":1,"gap":{gap}}}'.encode()


@pytest.mark.parametrize("key", Manifest._fields)
def test_no_key_of_the_manifest_takes_a_value_of_another_kind(tmp_path, key):
    for value in (None, True, -2, 1.5, "1", {}, [None], [True], [1.0], ["1"], [[[1]]], [[None]], [10**18], [[10**18]]):
        with pytest.raises(Rejected):
            unsat().with_manifest(**{key: value}).confirm(tmp_path)


@pytest.mark.parametrize("runs", [[[0, -1], [1, 14]], [[-1, 13]], [[0, 10**17]], [[0, 13, 0]], [[]], []])
def test_runs_of_blocks_count_each_label_once(tmp_path, runs):
    with pytest.raises(Rejected, match="blocks"):
        unsat().with_manifest(blocks=runs).confirm(tmp_path)


@pytest.mark.parametrize("name", [INSTANCE, MANIFEST])
@pytest.mark.parametrize("text", ["", "[]", "7", "null", "{}", "[" * 100_000, '{"format":NaN}', b"\xff\xfe{"], ids=len)
def test_what_is_no_document_is_rejected(tmp_path, name, text):
    with pytest.raises(Rejected):
        unsat().with_file(name, text).confirm(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        CONTRADICTION[:-1],
        CONTRADICTION + b"\n",
        CONTRADICTION + b"%\n",
        CONTRADICTION[10:],
        b"\xef\xbb\xbf" + CONTRADICTION,
        CONTRADICTION.replace(b"\n", b"\r\n"),
        CONTRADICTION.replace(b"0\n-", b"0 -"),
        *(CONTRADICTION.replace(b"\n1", b"\n" + literal) for literal in (b"+1", b"01", b"-0", b" 1", b"0 1", b"2")),
        *(CONTRADICTION.replace(b"1 2", counts) for counts in (b"1 1", b"1 3", b"-1 2", b"01 2", b"1  2")),
    ],
)
def test_a_certificates_formula_has_one_spelling(text):
    assert read_canonical_formula(CONTRADICTION) == (1, [(1,), (-1,)])
    with pytest.raises(Rejected):
        read_canonical_formula(text)


@pytest.mark.parametrize(
    "text",
    [
        b"c caf\xe9\np  cnf\t1 2 \n\n1\n0 -1 0 c two\n%\n0\n",
        CONTRADICTION.replace(b"\n", b"\r\n") + b"\x1a",
        CONTRADICTION.replace(b"\n", b"\r"),
        CONTRADICTION + b"0\n",
        CONTRADICTION[10:],
        *(CONTRADICTION.decode().encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(pytest.param(packer.compress(CONTRADICTION), id=packer.__name__) for packer in PACKERS),
    ],
)
def test_a_users_formula_may_be_untidy(text):
    assert read_formula(text) == [(1,), (-1,)]


@pytest.mark.parametrize(
    "text",
    [
        b"",
        b"c nothing but a comment\n",
        b"\0" * 8,
        b"c\0\n" + CONTRADICTION,
        b"p cnf 1 2\nc\r%\n1 0\n-1 0\n",
        b"p cnf 1 1\n1 0\nc\r-1 0\n",
        CONTRADICTION.replace(b"\n", b" "),
        CONTRADICTION + CONTRADICTION,
        b"p cnf 1 2\n1 0\n%\n-1 0\n",
        b"p wcnf 1 1\n1 1 0\n",
        b"3 1 0\n5 -1 0\n",
        "p cnf 1 1\n١ 0\n".encode(),
        pytest.param(gzip.compress(gzip.compress(CONTRADICTION)), id="packed twice"),
        pytest.param(gzip.compress(CONTRADICTION)[:-9], id="an archive cut off"),
    ],
)
def test_a_users_formula_must_have_one_reading(text):
    with pytest.raises(Rejected, match="the formula"):
        read_formula(text)


@pytest.mark.parametrize(
    "gap", ["1" * 101, "0." + "0" * 10**6 + "1", "1e401", "1e-401", "1e" + "9" * 90, "NaN", "-Infinity"], ids=len
)
def test_long_and_endless_numbers_are_refused_before_any_arithmetic(gap):
    with pytest.raises(Rejected, match=r"limit of 100 characters|out of range"):
        read_map(a_map(gap=gap))


@pytest.mark.parametrize("gap", ["1" * 100, "5e-324", "1.7976931348623157e+308"], ids=len)
def test_every_double_is_within_those_limits(gap):
    assert read_map(a_map(gap=gap)).gap > 0


@pytest.mark.parametrize("packer", PACKERS)
def test_archives_that_would_fill_the_memory(tmp_path, packer):
    megabyte = packer.compress(b" " * 2**20)
    assert read_map(packer.compress(a_map()) + megabyte).gap == 1
    with pytest.raises(Rejected, match="unpacks to more than the limit"):
        read_map(megabyte * 40)
    for name in (MANIFEST, FORMULA, FORWARD, REFUTATION):
        with pytest.raises(Rejected, match="limited to plain text"):
            unsat().with_file(name, megabyte).confirm(tmp_path)


def pair(x, distance):
    return read_map(a_map(json.dumps([[x, 0, 0, 1, 0, 1], [x + distance, 0, 0, 1, 0, 1]]))).anchors


@pytest.mark.parametrize(
    ("x", "distance"),
    [
        *((0, 1 + excess) for excess in (1e-15, 9e-10, 1e-7, 4.9e-5)),
        *((0, math.sqrt(2) + excess) for excess in (-3e-9, 0, 3e-9)),
        *((x, 2) for x in (MAX_COORDINATE - 1, -MAX_COORDINATE - 1, 10**17)),
    ],
)
def test_contacts_that_floating_point_may_see_otherwise_are_too_close_to_call(x, distance):
    with pytest.raises(Rejected, match="too close to call"):
        links(pair(x, distance))


@pytest.mark.parametrize(
    ("x", "distance", "count"),
    [(0, 1 + 5.1e-5, 1), (0, math.sqrt(2) - 4e-9, 1), (0, math.sqrt(2) + 4e-9, 0), (MAX_COORDINATE - 2, 2, 0)],
)
def test_contacts_just_clear_of_that_are_decided(x, distance, count):
    assert len(links(pair(x, distance))) == count


@pytest.mark.parametrize(
    ("proof", "form"),
    [
        (b"a\x08\x00\x04\x06\x02\x00", "binary LRAT"),
        (b"d\x02\x00", "binary LRAT"),
        (b"4 -1 0 -1 2 3 0\n", "RAT steps"),
        (b"4 7 0 0\n", "RAT steps"),
        (b"-1 0\n0\n", "as in LRAT"),
    ],
)
def test_a_form_of_proof_that_is_not_supported_is_named(tmp_path, proof, form):
    with pytest.raises(Rejected, match=f"{REFUTATION}: .*{form}"):
        unsat().with_file(REFUTATION, proof).confirm(tmp_path)


def test_a_refutation_may_have_comments_deletions_and_gaps_in_its_numbers(tmp_path):
    case = unsat().with_file(REFUTATION, "c mine\r\n9 2 0 2 1 0\r\n9 d 1 2 0\r\n\r\n12 0 9 3 0")
    assert case.confirm(tmp_path).claim == BELOW
    with pytest.raises(Rejected):
        case.with_manifest(claim=EQUAL).confirm(tmp_path)
