"""A certificate that the first release wrote, altered."""

import json
import shutil

import pytest

import maxtotal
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


def test_it_is_confirmed_but_says_nothing_of_a_formula(cli):
    files = STORED / "instance.json.gz", STORED / "certificate"
    assert cli("recheck", *files, "--json").json["valid"]
    assert "version 1" in cli("recheck", *files, "--formula", ROOT / "formulas" / "contradiction.cnf", code=1).stdout
