import csv
import gzip
import hashlib

import pytest

from maxtotal import InputError
from maxtotal.reduction.formulas.families import FAMILIES
from maxtotal.reduction.suites.recipes import recipes
from maxtotal.reduction.suites.submission import CONTENTS, GRADE_COUNT, RINGS, SETTINGS, write_submission
from maxtotal.reduction.suites.suite import write_suite
from tests.peers import highs_solution, outside
from tests.samples import ROOT

PUBLISHED = ROOT / "docs" / "submission.csv"


def contents(path):
    with open(path, newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize("grades", [1, pytest.param(5, marks=pytest.mark.slow)])
def test_the_small_grades_come_out_as_published(tmp_path, grades):
    write_submission(tmp_path, formats=["wcnf22"], grades=grades, jobs=1)
    written = contents(tmp_path / CONTENTS)
    assert len(written) == 5 * grades
    assert written == {name: row for name, row in contents(PUBLISHED).items() if name in written}
    for name, row in written.items():
        assert hashlib.sha256(gzip.decompress((tmp_path / name).read_bytes())).hexdigest() == row["unpacked_sha256"]


@pytest.mark.slow
def test_no_list_vouches_for_a_damaged_file_of_an_earlier_run(tmp_path):
    write_submission(tmp_path, formats=["opb"], grades=1, certificate=True, jobs=1)
    listed = (tmp_path / CONTENTS).read_text()
    assert outside("sha256sum", "--check", "SHA256SUMS", cwd=tmp_path).count(".certificate/") == 5 * 5
    next(tmp_path.glob("*.opb.gz")).write_bytes(gzip.compress(b"* cut off"))
    with pytest.raises(InputError, match=r"opb\.gz: it is missing or damaged"):
        write_submission(tmp_path, formats=[], grades=1, jobs=1)
    assert write_submission(tmp_path, formats=["opb"], grades=1, jobs=1)[1] == 1
    assert (tmp_path / CONTENTS).read_text() == listed


def test_a_folder_with_other_instances_is_refused(tmp_path):
    write_suite(tmp_path, SETTINGS, recipes(["matching"], 1, 1, None), jobs=1)
    with pytest.raises(InputError, match="no part of the set"):
        write_submission(tmp_path, formats=["opb"], grades=1, jobs=1)


def test_the_published_manifest_has_every_grade_and_answer():
    published = [(row["family"], int(row["rings"]), row["satisfiable"]) for row in contents(PUBLISHED).values()]
    assert {len(sizes) for sizes in RINGS.values()} == {GRADE_COUNT}
    assert sorted(published) == sorted(
        (family, rings, "yes" if answer else "no")
        for family, sizes in RINGS.items()
        for rings in sizes
        for answer in FAMILIES[family].answers
    )


@pytest.mark.slow
def test_a_solvers_optimum_is_within_the_stated_threshold_just_if_the_formula_is_satisfiable(tmp_path):
    write_submission(tmp_path, formats=["mps", "wcsp"], grades=1, jobs=1)
    rows = contents(tmp_path / CONTENTS)
    assert len(rows) == 10
    for name, row in rows.items():
        (model := tmp_path / name.removesuffix(".gz")).write_bytes(gzip.decompress((tmp_path / name).read_bytes()))
        if model.suffix == ".mps":
            least = highs_solution(model, tmp_path / "solution")
        else:
            least = int(outside("toulbar2", model, "-A").split("Optimum: ")[1].split()[0])
        assert (least <= float(row["threshold"])) == (row["satisfiable"] == "yes")


@pytest.mark.slow
def test_the_command_writes_checksums_and_two_pages_and_keeps_the_submitters_edits(cli, tmp_path):
    folder = tmp_path / "set"
    cli("submission", "-o", folder, "--grades", 1, "--jobs", 1)
    text = folder / "description.tex"
    text.write_text(text.read_text().replace(r"\author{}", r"\author{The submitter}"))
    assert cli("submission", "-o", folder, "--grades", 2, "--format", "opb", "--jobs", 1, "--json").json["new"] == 10

    checked = outside("sha256sum", "--check", "SHA256SUMS", cwd=folder)
    data_files = [path.name for path in folder.iterdir() if path.suffix in (".gz", ".cnf", ".csv", ".json")]
    assert sorted(checked.splitlines()) == sorted(f"{name}: OK" for name in data_files)

    for _ in range(2):
        log = outside("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "description", cwd=folder)
    assert "(2 pages" in log
    assert "Overfull \\hbox" not in log
    printed = " ".join(outside("pdftotext", folder / "description.pdf", "-").split())
    assert "The submitter" in printed
    assert "We describe 10 weighted" in printed
