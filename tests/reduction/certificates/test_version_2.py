"""A bent instance and its certificate, as the first release with format version 2 wrote them. Never regenerate them."""

import math

import pytest

import maxtotal
from maxtotal_checker.claims import BELOW
from tests.samples import ROOT

STORED = ROOT / "tests" / "released" / "version-2"


def test_the_certificate_is_confirmed(cli):
    files = STORED / "instance.json", STORED / "certificate", "--formula", STORED / "formula.cnf"
    report = cli("recheck", *files, "--json").json
    assert report["claim"] == BELOW
    assert (report["lower"], report["upper"]) == pytest.approx((389.295440, 389.295441), abs=1e-6)


def test_the_bent_instance_opens_whole(tmp_path):
    instance = maxtotal.read_instance(STORED / "instance.json")
    labeling = maxtotal.read_labeling(STORED / "labeling.json", instance)
    assert maxtotal.check(instance, labeling).valid
    assert instance.threshold - labeling.total == pytest.approx(math.pi / 12, abs=1e-5)
    decoding = maxtotal.decode(instance, labeling)
    assert [loss.gadget for loss in decoding.broken] == ["clause C1"]
    assert maxtotal.encode(instance, decoding.assignment).total == pytest.approx(labeling.total)
    assert "C1" in maxtotal.draw(instance, labeling)
    maxtotal.write_certificate(instance, labeling, tmp_path)
    assert maxtotal.check_certificate(instance, tmp_path, formula=maxtotal.read_dimacs(STORED / "formula.cnf")).valid
