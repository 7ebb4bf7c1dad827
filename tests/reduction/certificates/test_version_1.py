"""A certificate that the first release wrote, altered."""

import json
import math
import shutil

import pytest

import maxtotal
from maxtotal_checker.claims import BELOW, EQUAL
from tests.samples import ROOT

STORED = ROOT / "tests" / "released" / "version-1"


def in_json(change):
    def edit(text):
        document = json.loads(text)
        change(document)
        return json.dumps(document)

    return edit


@pytest.mark.parametrize(
    ("file", "edit", "reason"),
    [
        ("proof.drup", lambda text: "words\n", "malformed"),
        ("proof.drup", lambda text: "a\x02\0", "binary DRUP is not supported"),
        ("proof.drup", lambda text: "9999999999 0\n" + text, "no clause on the formula's"),
        ("formula.cnf", lambda text: text + "0\n", "not the formula that the geometry gives"),
        ("certificate.json", in_json(lambda d: d.update(claim="optimum = threshold")), "need not be K"),
        ("certificate.json", in_json(lambda d: d.update(gap=1)), "another threshold or gap"),
        ("certificate.json", in_json(lambda d: d.update(claim="all is well")), "claim must be"),
        ("certificate.json", in_json(lambda d: d["blocks"][0].__setitem__(1, 1)), "best total of block"),
        ("certificate.json", in_json(lambda d: d["blocks"].pop()), "do not add up"),
        ("certificate.json", in_json(lambda d: d.update(blocks=[999])), "malformed"),
        ("labeling.json", in_json(lambda d: d["ranges"].reverse()), "labeling is not valid"),
    ],
)
def test_an_altered_certificate_is_rejected(tmp_path, file, edit, reason):
    folder = shutil.copytree(STORED / "certificate", tmp_path / "copy")
    (folder / file).write_text(edit((folder / file).read_text()))
    assert reason in maxtotal.check_certificate(maxtotal.read_instance(STORED / "instance.json.gz"), folder).reason


def one_label(folder, claim, threshold, gap, clauses=((),)):
    """It is shown all the time. If the claim puts the optimum above that, the blocks' formula is the empty clause."""
    maxtotal.write_labeling(maxtotal.Labeling([[0, math.tau]]), folder / "labeling.json")
    maxtotal.write_dimacs(maxtotal.Formula(clauses), folder / "formula.cnf")
    (folder / "proof.drup").write_text("0\n")
    manifest = {"format": "maxtotal-certificate", "version": 1, "claim": claim, "blocks": [[1, math.tau]]}
    (folder / "certificate.json").write_text(json.dumps({**manifest, "threshold": threshold, "gap": gap}))
    return maxtotal.check_certificate(maxtotal.Instance([[0, 0, 0, 1, 0, 1]], threshold=threshold, gap=gap), folder)


@pytest.mark.parametrize(("claim", "threshold"), [(EQUAL, math.tau), (BELOW, math.tau + 1)])
def test_a_gap_that_rounding_could_pass_for_is_rejected(tmp_path, claim, threshold):
    assert one_label(tmp_path, claim, threshold, 1).valid
    for gap in (1e-7, 1e-300, 0, -5):
        assert "the gap must be above" in one_label(tmp_path, claim, math.tau, gap).reason


def test_a_proof_that_only_states_the_empty_clause_is_rejected(tmp_path):
    assert "does not refute" in one_label(tmp_path, BELOW, math.tau, 1, clauses=()).reason


def test_it_is_confirmed_but_says_nothing_of_a_formula(cli):
    files = STORED / "instance.json.gz", STORED / "certificate"
    assert cli("recheck", *files, "--json").json["valid"]
    assert "version 1" in cli("recheck", *files, "--formula", ROOT / "formulas" / "contradiction.cnf", code=1).stdout
