import gzip
import shutil

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import maxtotal
from maxtotal.reduction.suites.manifest import Manifest
from maxtotal.reduction.suites.recipes import recipes
from maxtotal.reduction.suites.suite import Settings, write_suite
from tests.samples import ROOT


def small_suite(folder, settings, seeds=1, **options):
    return write_suite(folder, settings, recipes(["matching"], 1, seeds, settings.secret), jobs=1, **options)


def test_the_manifest_has_the_answer_in_each_formats_own_units(tmp_path):
    settings = Settings(stripped=True, model="ranges")
    small_suite(tmp_path, settings, formats=["wcnf"])
    manifest, _ = small_suite(tmp_path, settings, formats=["metis", "lp"])
    assert {entry["satisfiable"] for entry in manifest.ordered} == {True, False}
    for entry in manifest.ordered:
        assert entry["unit"].keys() == {"wcnf", "metis"}
        assert entry["threshold_weight"]["metis"] * entry["unit"]["metis"] == pytest.approx(entry["threshold"], abs=0.6)
        with RC2(WCNF(from_file=str(tmp_path / entry["wcnf"])), adapt=True, exhaust=True) as solver:
            solver.compute()
            assert (solver.cost <= entry["threshold_cost"]["wcnf"]) == entry["satisfiable"]


def test_a_blind_suite_tells_nothing_and_its_jury_has_certificates(tmp_path):
    blind = Settings(stripped=True, secret="open sesame")
    manifest, _ = small_suite(tmp_path / "blind", blind, formats=["wcsp"], certificate=True)
    other, _ = small_suite(tmp_path / "other", Settings(stripped=True, secret="another"))
    assert manifest.entries.keys().isdisjoint(other.entries)
    assert len({entry["sha256"] for entry in manifest.ordered + other.ordered}) == 4
    assert "sesame" not in (tmp_path / "blind" / "manifest.json").read_text()
    handed_out = list((tmp_path / "blind" / "public").iterdir())
    assert len(handed_out) == 4
    for path in handed_out:
        text = path.name + gzip.decompress(path.read_bytes()).decode()
        assert not any(word in text for word in ("sat", "matching", "seed", "threshold"))
    for entry in manifest.ordered:
        instance, certificate, formula = (
            manifest.folder / entry[key] for key in ("instance", "certificate", "formula")
        )
        assert maxtotal.check_certificate(
            maxtotal.read_instance(instance), certificate, formula=maxtotal.read_dimacs(formula)
        ).valid
    assert small_suite(tmp_path / "blind", blind, formats=["wcsp"], certificate=True)[1] == 0
    with pytest.raises(maxtotal.InputError, match="another folder"):
        small_suite(tmp_path / "other", blind)
    with pytest.raises(maxtotal.InputError, match="needs --strip"):
        Settings(secret="open sesame")


def test_a_blind_suite_warns_of_a_family_whose_files_tell_the_answer(tmp_path):
    blind = Settings(stripped=True, secret="open sesame")
    with pytest.warns(match="the files of xor tell their answers"):
        write_suite(tmp_path, blind, recipes(["matching", "xor"], 1, 1, blind.secret), jobs=1)


def test_a_released_suite_is_resumed_and_extended(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "released" / "suite", tmp_path / "suite")
    before = Manifest.read(folder).entries
    assert small_suite(folder, Settings(stripped=True))[1] == 0
    manifest, new = small_suite(folder, Settings(stripped=True), seeds=2)
    assert (new, len(manifest.entries)) == (2, 4)
    assert before.items() <= manifest.entries.items()
