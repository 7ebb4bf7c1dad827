"""The proved checker on honest certificates and on forgeries, and `recheck --verified`."""

import gzip
import itertools
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import maxtotal
from maxtotal.reduction.certificates import verified
from maxtotal.reduction.styles.table import STYLE_NAMES
from maxtotal.solver.errors import InputError, Stopped
from maxtotal_checker.claims import BACKWARD, BELOW, EQUAL, EQUIVALENT, FORMULA, FORWARD, MANIFEST
from maxtotal_checker.conditions import Rejected
from tests.checker.cases import GIVEN, INSTANCE, Case, certified
from tests.checker.test_conditions import FORGERIES, LOWERED_LIMITS, sat, unsat
from tests.checker.truth import is_satisfiable
from tests.proof.checkers import answers, assert_same_verdict

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests" / "released"
FORMULAS = sorted((ROOT / "formulas").glob("*.cnf"))
proof = pytest.mark.proof


@proof
@pytest.mark.parametrize("style", STYLE_NAMES)
@pytest.mark.parametrize("path", FORMULAS, ids=lambda path: path.stem)
def test_it_confirms_each_verdict(path, style, tmp_path):
    clauses = tuple(maxtotal.read_dimacs(path).clauses)
    python, proved = answers(certified(clauses, style).with_file(GIVEN, path.read_bytes()), tmp_path)
    assert_same_verdict(python, proved)
    assert proved.claim == (EQUAL if is_satisfiable(clauses) else BELOW)


@proof
def test_it_confirms_a_map_that_nobody_solved(cli):
    cli("generate", "xor", "--size", 20, "-o", "xor.cnf", "--map", "xor.json", "--certificate", "xor")
    found = cli("recheck", "xor.json", "xor", "--formula", "xor.cnf", "--verified", "--json").json
    assert found["claim"] == EQUIVALENT
    assert abs(found["upper"] - found["threshold"]) < found["gap"] / 4


@proof
def test_it_confirms_a_released_certificate(cli, tmp_path):
    folder = RELEASED / "version-2"
    (tmp_path / "map.json.gz").write_bytes(gzip.compress((folder / "instance.json").read_bytes()))
    done = cli("recheck", "map.json.gz", folder / "certificate", "--formula", folder / "formula.cnf", "--verified")
    assert f"valid: {BELOW}" in done.stdout
    assert "proved in Coq" in done.stdout
    other = cli("recheck", "map.json.gz", folder / "certificate", "--formula", FORMULAS[0], "--verified", code=1)
    assert "another formula" in other.stdout


@proof
def test_version_1_is_not_for_it(cli):
    folder = RELEASED / "version-1"
    assert (
        "version 2" in cli("recheck", folder / "instance.json.gz", folder / "certificate", "--verified", code=2).stderr
    )


@proof
def test_it_confirms_a_stripped_instance(tmp_path):
    assert_same_verdict(*answers(sat().stripped(), tmp_path))


@proof
@pytest.mark.parametrize("reason", [reason for reason in FORGERIES if reason not in LOWERED_LIMITS])
def test_it_rejects_each_forgery(reason, tmp_path):
    """Those with lowered limits are left out: they are honest certificates, or refused for another reason too."""
    assert not answers(FORGERIES[reason](), tmp_path).proved.valid


def bare(anchors, threshold):
    """A claim that one block of these labels reaches the threshold. The formula is empty, so no proof is needed."""
    labels = [[x, y, 0, 1, 0, 1] for x, y in anchors]
    instance = {"format": "maxtotal-instance", "version": 1, "labels": labels, "threshold": threshold, "gap": 0.2}
    lists = dict.fromkeys(["prices", "wire_of_variable", "definitions", "literal_of_wire", "true_wires"], ())
    manifest = sat().document(MANIFEST) | lists | {"variables": 0, "blocks": [[0, len(anchors)]]}
    texts = {INSTANCE: json.dumps(instance), MANIFEST: json.dumps(manifest), FORWARD: "", BACKWARD: ""}
    return Case(
        {name: text.encode() for name, text in (texts | dict.fromkeys([FORMULA, GIVEN], "p cnf 0 0\n")).items()}
    )


@proof
@pytest.mark.parametrize("anchors", [[(0, 0)], [(0, 0), (1.2, 0.3)], [(0, 0), (-0.4, -1.1), (0.9, -0.95)]], ids=len)
def test_its_bounds_hold_on_maps_that_no_reduction_drew(anchors, tmp_path):
    optimum = maxtotal.solve(maxtotal.Instance([[x, y, 0, 1, 0, 1] for x, y in anchors])).value
    python, proved = answers(bare(anchors, optimum), tmp_path)
    assert_same_verdict(python, proved)
    assert proved.lower <= optimum <= proved.upper
    assert not answers(bare(anchors, optimum + 0.06), tmp_path).proved.valid
    assert not answers(bare(anchors, optimum - 0.06), tmp_path).proved.valid


@proof
@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (lambda: bare([(0, 0)], 100).with_manifest(variables=-2, definitions=[[], []]), "variables"),
        (lambda: bare([(0, 0), (1.00000001, 0)], 6), "too close to call"),
        (lambda: bare([(0, 0), (1e7, 0)], 12.566), "too far out"),
        (lambda: bare([(0, 0)], 6.283).with_file(GIVEN, "c\0\np cnf 1 2\n1 0\n-1 0\n"), "control character"),
        (lambda: bare([(0, 0)], 6.283).with_file(GIVEN, "p cnf 1 2\nc\r%\n1 0\n-1 0\n"), "control character"),
        (lambda: sat().with_file(INSTANCE, sat().files[INSTANCE].replace(b"{", b'{"g\\u0061p":9,', 1)), "twice"),
        (lambda: sat().with_file(INSTANCE, b"[" * 1000), "nested"),
        (lambda: sat().with_formula([(1, 2, 3), (-1, -2), (-3,), (1,), (2,)]), FORWARD),
        (lambda: sat().with_formula([(1, 2, 3), (-1, -2), (-3,), (3, -3)]), BACKWARD),
    ],
)
def test_it_names_the_cause(case, reason, tmp_path):
    python, proved = answers(case(), tmp_path)
    assert isinstance(python, Rejected)
    assert reason in proved.reason


@proof
def test_it_prints_back_what_it_read(tmp_path):
    wholes, fractions, exponents = ("0", "-0", "7", "-120"), ("", ".0", ".05", ".250"), ("", "e0", "E+08", "e-400")
    rows = [f"[{''.join(parts)},1,0,1,0.0,1e0]," for parts in itertools.product(wholes, fractions, exponents)]
    case = unsat().with_map(gap=2.5e-7, threshold=-1e17)
    case = case.with_file(INSTANCE, case.files[INSTANCE].decode().replace('"labels": [', '"labels": [' + "".join(rows)))
    answers(case, tmp_path)
    command = [verified.verified_program(), "--print", tmp_path / INSTANCE, tmp_path / GIVEN]
    numbers, header, clauses = subprocess.check_output(command, text=True).partition("p cnf")
    stored = json.loads(case.files[INSTANCE], parse_float=Fraction)
    spelt = [[stored["threshold"]], [stored["gap"]], *(label[:2] for label in stored["labels"])]
    assert len(spelt) > len(rows)
    assert [list(map(Fraction, line.split()[1:])) for line in numbers.splitlines()] == spelt
    assert (header + clauses).encode() == case.files[FORMULA]


@proof
def test_it_defines_no_variable_below_1(tmp_path):
    """The extracted code alone would accept this, since the theorem speaks of positive numbers only."""
    case = bare([(0, 0)], 100).with_manifest(claim=EQUIVALENT, variables=-2, definitions=[[], [], []])
    case = case.with_file(FORMULA, "p cnf -2 0\n").with_file(BACKWARD, "4 0 1 3 0\n")
    assert "header does not fit" in answers(case, tmp_path).proved.reason


@proof
@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("instance.json certificate", 0),
        ("instance.json . formula.cnf", 1),
        ("instance.json missing", 1),
        ("missing.json certificate", 2),
        ("instance.json certificate missing.cnf", 2),
        ("certificate instance.json", 2),
        ("--print instance.json", 2),
        ("instance.json", 2),
    ],
)
def test_a_wrong_call_is_no_rejection(arguments, code):
    command = [verified.verified_program(), *arguments.split()]
    done = subprocess.run(command, cwd=RELEASED / "version-2", capture_output=True, text=True)
    assert done.returncode == code
    assert done.stdout.startswith("REJECTED") == (code == 1)
    assert bool(done.stderr) == (code == 2)


@proof
@pytest.mark.parametrize(
    ("theorem", "difference"),
    [
        ("Theorem check_sound : False. Admitted.", "+check_sound : False"),
        ("Definition check_sound := check_map_sound.", "-       claim_holds what m formula"),
    ],
    ids=["admitted", "another statement"],
)
def test_a_checker_that_fails_its_audit_becomes_no_program(theorem, difference, tmp_path):
    copy = shutil.copytree(ROOT / "proof", tmp_path / "proof", ignore=shutil.ignore_patterns("bin"))
    source = copy / "checker" / "Checker.v"
    before, _ = source.read_text("utf-8").split("Theorem check_sound")
    source.write_text(f"{before}{theorem}\n", "utf-8")
    tiles = ROOT / "reduction" / "styles" / "tiles" / "tiles.toml"
    command = ["make", f"PYTHON={sys.executable}", f"TILES={tiles}", f"bin/{verified.PROGRAM}"]
    done = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    assert done.returncode != 0
    assert difference in done.stdout, done.stdout + done.stderr
    assert not (copy / "bin").exists()


def test_without_the_program_the_error_says_how_to_build_it(tmp_path, monkeypatch):
    monkeypatch.setattr(verified, "BUILT", tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="make proof"):
        verified.check_verified(b"", tmp_path, None)


@pytest.mark.parametrize("script", ["exit 0", "exit 1", "echo 'valid: optimum = threshold'; exit 2"])
def test_a_run_without_an_answer_decides_nothing(script, tmp_path, monkeypatch):
    program = tmp_path / verified.PROGRAM
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setattr(verified, "BUILT", tmp_path)
    with pytest.raises(Stopped, match="no answer"):
        verified.check_verified(b"", RELEASED / "version-2" / "certificate", None)
