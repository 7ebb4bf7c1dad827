import shutil
import subprocess
import sys

import pytest

import maxtotal
import maxtotal_checker
from maxtotal import Formula
from maxtotal.solver.support.sat_oracle import Oracle
from maxtotal_checker.claims import BELOW
from tests.samples import FORMULAS, UNSAT, reduction

STYLES = ["paper", "compact", "bent"]
SHAPES = {
    "a crossing": maxtotal.read_dimacs(FORMULAS / "crossing.cnf"),
    "a long clause": Formula([[1, -2, 3, 4, -5, 6], [-1], [2], [-3, -4]]),
    "an XOR of four": Formula([[a, 2 * b, 3 * c, 4 * a * b * c] for a in (1, -1) for b in (1, -1) for c in (1, -1)]),
    "pigeons": maxtotal.read_dimacs(FORMULAS / "pigeons-3-in-2.cnf"),
    "repeats and unused variables": Formula([[1, 1, -4], [4, -4], [-4, 1]], 6),
    "an empty clause": Formula([[1], []]),
    "no clause": Formula([]),
}


def bare(instance, labels=None):
    return maxtotal.Instance(
        instance.labels if labels is None else labels, threshold=instance.threshold, gap=instance.gap
    )


@pytest.mark.parametrize("style", STYLES[1:])
@pytest.mark.parametrize("name", SHAPES)
def test_equivalence_is_written_and_confirmed_with_no_search(tmp_path, monkeypatch, name, style):
    instance = maxtotal.reduce(SHAPES[name], style=style).instance
    monkeypatch.setattr(Oracle, "solve", None)
    maxtotal.write_certificate(instance, None, tmp_path)
    result = maxtotal.check_certificate(bare(instance), tmp_path, formula=SHAPES[name])
    assert (result.valid, result.reason) == (True, None)
    assert "exactly when" in result.claim


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("name", "satisfiable"), [("unsat-6v8c-cycle", False), ("exactly-one", True)])
def test_a_verdict_encloses_the_optimum(tmp_path, name, satisfiable, style):
    built = reduction(name, style)
    solution = maxtotal.solve(built.instance)
    maxtotal.write_certificate(built.instance, solution.labeling, tmp_path)
    result = maxtotal.check_certificate(bare(built.instance), tmp_path)
    assert result.lower - 1e-6 <= solution.value <= result.upper + 1e-6
    if satisfiable:
        assert (result.lower, result.upper) == pytest.approx((built.threshold,) * 2, abs=1e-3)
    else:
        assert result.upper <= built.threshold - built.gap + 1e-3


@pytest.mark.parametrize("style", STYLES)
def test_every_flipped_literal_and_an_anchor_that_breaks_a_wire_are_rejected(tmp_path, style):
    instance, clauses = reduction("unsat-6v8c-cycle", style).instance, maxtotal.read_dimacs(UNSAT).clauses
    maxtotal.write_certificate(instance, None, tmp_path)
    labels = instance.labels.copy()
    labels[len(labels) // 2, :2] -= 1000
    assert not maxtotal.check_certificate(bare(instance, labels), tmp_path).valid
    for at, clause in enumerate(clauses if style == "bent" else clauses[:2]):
        for k in range(len(clause)):
            flipped = Formula([*clauses[:at], (*clause[:k], -clause[k], *clause[k + 1 :]), *clauses[at + 1 :]])
            assert "another formula" in maxtotal.check_certificate(instance, tmp_path, formula=flipped).reason
    maxtotal.write_dimacs(flipped, tmp_path / "formula.cnf")
    assert not maxtotal.check_certificate(instance, tmp_path, formula=flipped).valid


def test_a_map_that_is_moved_and_rounded_keeps_its_certificate(tmp_path):
    instance = reduction("pigeons-3-in-2", "bent").instance
    maxtotal.write_certificate(instance, None, tmp_path)
    labels = (instance.labels + [1e5, -3e4, 0, 0, 0, 0]).round(8)  # noqa: RUF005
    assert maxtotal.check_certificate(bare(instance, labels), tmp_path).valid


@pytest.mark.parametrize("formula", [Formula([[1], [-1]]), maxtotal.read_dimacs(UNSAT), maxtotal.generate("xor", 2)])
def test_a_formally_verified_checker_accepts_the_refutation(tmp_path, formula):
    drup = pytest.importorskip("drup", reason="the verified DRUP checker has wheels for Linux on x86-64 only")
    instance = maxtotal.reduce(formula, style="bent").instance
    maxtotal.write_certificate(instance, maxtotal.encode(instance, []), tmp_path)
    lines = [list(map(int, line.split()[1:])) for line in (tmp_path / "refutation.lrat").read_text().splitlines()]
    clauses = [list(clause) for clause in maxtotal.read_dimacs(tmp_path / "formula.cnf").clauses]
    assert drup.check_proof(clauses, [line[: line.index(0)] for line in lines]).outcome == drup.Outcome.VALID


@pytest.mark.parametrize("style", ["compact", "bent", "tiles"])
@pytest.mark.parametrize("clauses", [[[-2, 1], [2], [-2, -1]], [[1], [-1, 2], [-2], [2, 1]]])
def test_a_formula_that_its_unit_clauses_refute(tmp_path, clauses, style):
    instance = maxtotal.reduce(Formula(clauses), style=style).instance
    maxtotal.write_certificate(instance, maxtotal.encode(instance, []), tmp_path)
    result = maxtotal.check_certificate(instance, tmp_path, formula=Formula(clauses))
    assert (result.valid, result.claim) == (True, BELOW)


def test_a_poor_labeling_cannot_certify_that_a_satisfiable_formula_is_below_k(tmp_path):
    instance = reduction("exactly-one").instance
    with pytest.raises(maxtotal.MaxTotalError, match="no certificate"):
        maxtotal.write_certificate(instance, maxtotal.encode(instance, []), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_checker_runs_alone_on_what_the_commands_write(cli, tmp_path):
    cli("generate", "xor", "--size", 3, "-o", "f.cnf", "--map", "m.json.gz", "--certificate", "proof")
    cli("reduce", UNSAT, "-o", "other.json", "--certificate", "other")
    assert cli("recheck", "m.json.gz", "proof", "--formula", "f.cnf", "--json").json["valid"]
    assert not cli("recheck", "other.json", "other", "--formula", "f.cnf", "--json", code=1).json["valid"]
    shutil.copytree(maxtotal_checker.__path__[0], tmp_path / "maxtotal_checker")
    alone = "import runpy, sys; sys.modules.update(maxtotal=None, numpy=None); runpy.run_module('maxtotal_checker', run_name='__main__')"  # noqa: E501
    for folder, code, start in (("proof", 0, "valid"), ("other", 1, "REJECTED")):
        command = [sys.executable, "-c", alone, "m.json.gz", folder, "f.cnf"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, done.stdout[: len(start)], done.stderr) == (code, start, "")


@pytest.mark.slow
def test_a_suite_ships_certificates_and_mends_them(cli, tmp_path):
    arguments = "suite", "--grades", 1, "--family", "matching", "--certificate", "--format", "wcsp", "-o", ".", "--json"
    assert cli(*arguments).json["new"] == 2
    stem = "matching-3-unsat-seed0"
    assert cli("recheck", f"{stem}.json.gz", f"{stem}.certificate", "--formula", f"{stem}.cnf", "--json").json["valid"]
    assert (tmp_path / f"{stem}.wcsp.gz").exists()
    assert "polynomial" in (tmp_path / "README.md").read_text("utf-8")
    (tmp_path / f"{stem}.certificate" / "formula-to-states.lrat").write_text("damaged")
    assert cli(*arguments).json["new"] == 1
