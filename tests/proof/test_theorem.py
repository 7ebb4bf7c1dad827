"""The theorem in Coq is about the product's maps, and its build fails when it should."""

import json
import random
import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from maxtotal import Formula
from maxtotal.reduction.styles.tiles.tile_set import KINDS
from maxtotal.reduction.styles.tiles.tiling import tiling
from tests.samples import ROOT

pytestmark = [pytest.mark.proof, pytest.mark.skipif(not shutil.which("coqc"), reason="coqc is not installed")]

TILES = "reduction/styles/tiles/tiles.toml"

EDGE_CASES = {
    "nothing": Formula([]),
    "no clause": Formula([], variables=2),
    "no variable": Formula([[], []]),
    "an empty clause": Formula([[1], []]),
    "a contradiction": Formula([[1], [-1]]),
    "both signs": Formula([[1, -1]]),
    "repeats": Formula([[2, -1, 2], [2, -1, 2]]),
    "unused variables": Formula([[-2]], variables=4),
    "a long clause": Formula([[6, -5, 4, -3, 2, -1]]),
}


def seeded(seed):
    rng = random.Random(seed)
    variables = rng.randint(1, 4)
    literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, -1)]
    return Formula([rng.choices(literals, k=rng.randint(1, 4)) for _ in range(rng.randint(1, 4))], variables)


FORMULAS = EDGE_CASES | {f"seed {seed}": seeded(seed) for seed in range(8)}


def run(command, folder):
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")


def make(proof, *targets):
    return run(["make", f"PYTHON={sys.executable}", *targets], proof)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A copy of the theorem's files, in which the build succeeds. It keeps what `make proof` has compiled."""
    root = tmp_path_factory.mktemp("built")
    shutil.copytree(ROOT / "proof", root / "proof", ignore=shutil.ignore_patterns("checker", "driver", ".depend"))
    (root / TILES).parent.mkdir(parents=True)
    shutil.copy2(ROOT / TILES, root / TILES)
    done = make(root / "proof")
    assert done.returncode == 0, done.stdout
    return root


@pytest.fixture
def proof(built, tmp_path):
    """A copy of that, for one test to spoil."""
    return shutil.copytree(built, tmp_path / "copy") / "proof"


def in_coq(formula):
    def literal(number):
        return f"{'Plain' if number > 0 else 'Negated'} {abs(number)}"

    clauses = "; ".join(f"[{'; '.join(map(literal, clause))}]" for clause in formula.clauses)
    return f"reduce {formula.variables} [{clauses}]"


@pytest.mark.parametrize("name", FORMULAS)
def test_coq_and_python_build_the_same_points_and_k(name, built, tmp_path):
    (tmp_path / "Query.v").write_text(f"""
        From Coq Require Import ZArith List.
        From MaxTotal Require Import Statement Main.
        Import ListNotations.
        Open Scope Z_scope.
        Set Printing Depth 1000000.
        Compute {in_coq(FORMULAS[name])}.
    """)
    done = run(["coqc", "-q", "-Q", built / "proof", "MaxTotal", "Query.v"], tmp_path)
    assert done.returncode == 0, done.stdout
    *coordinates, k = map(int, re.findall(r"-?\d+", done.stdout))
    ours = tiling(FORMULAS[name])
    assert coordinates == ours.cells.ravel().tolist()
    assert k == ours.steps


def test_the_formulas_use_every_kind_of_tile():
    assert {kind for formula in FORMULAS.values() for kind in +tiling(formula).counts} == set(KINDS)


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def stored_tiles():
    return tomllib.loads((ROOT / TILES).read_text("utf-8"))


def build_with(proof, stored):
    text = "".join(f"{key} = {as_toml(value)}\n" for key, value in stored.items())
    (proof.parent / TILES).write_text(text, "utf-8")
    return make(proof, "Main.vo")


def assert_the_check_refuses(proof, stored):
    """The data must still compile, so that it is the computation in Main.v that fails."""
    done = build_with(proof, stored)
    assert done.returncode != 0
    assert 'File "./Main.v"' in done.stdout and "check_design" in done.stdout, done.stdout


def test_other_tiles_that_work_need_no_other_proof(proof):
    """This also shows that the tests below fail by their change alone."""
    stored = stored_tiles()
    for tile in stored["tiles"].values():
        tile["blocks"].reverse()
    done = build_with(proof, stored)
    assert done.returncode == 0 and "Main.v" in done.stdout, done.stdout


@pytest.mark.parametrize("kind", KINDS)
def test_moving_one_cell_fails_the_build(kind, proof):
    rng = random.Random(kind)
    stored = stored_tiles()
    cell = rng.choice([cell for block in stored["tiles"][kind]["blocks"] for cell in block["cells"]])
    cell[rng.randrange(2)] += rng.choice((-1, 1))
    assert_the_check_refuses(proof, stored)


@pytest.mark.parametrize(("kind", "change"), [("plain", 1), ("plain", -1), ("end", 1), ("end", -1)])
def test_changing_a_tiles_share_of_k_by_one_fails_the_build(kind, change, proof):
    stored = stored_tiles()
    stored["tiles"][kind]["best"] += change
    assert_the_check_refuses(proof, stored)


def test_a_grid_whose_ports_miss_each_other_fails_the_build(proof):
    stored = stored_tiles()
    stored["column_step"][0] += 1
    assert_the_check_refuses(proof, stored)


def replace_in(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


@pytest.mark.parametrize("change", ["+ 1", "- 1"])
def test_changing_k_itself_by_one_fails_the_build(change, proof):
    replace_in(proof / "tiles" / "Construction.v", "(map_cells, threshold)", f"(map_cells, threshold {change})")
    done = make(proof, "Main.vo")
    assert done.returncode != 0
    assert 'File "./tiles/Reduction.v"' in done.stdout, done.stdout


def test_a_new_assumption_of_a_theorem_fails_the_build(proof):
    replace_in(proof / "Main.v", "Theorem membership", "Axiom granted : False.\nTheorem membership")
    replace_in(proof / "Main.v", "exact Membership.accepts_is_verifier", "destruct granted")
    done = make(proof, "Assumptions.found")
    assert done.returncode != 0
    assert "+granted : False" in done.stdout, done.stdout


def test_whatever_is_unproved_fails_the_build_even_if_no_theorem_uses_it(proof):
    (proof / "lattice" / "Unused.v").write_text("""
        Lemma admitted : False. Admitted.
        Axiom assumed : False.
        Unset Guard Checking. Fixpoint endless (n : nat) : False := endless n.
        Unset Positivity Checking. Inductive negative := Wrap (f : negative -> False).
        Unset Universe Checking. Definition too_large : Set := Type.
    """)
    done = make(proof)
    assert done.returncode != 0
    named = set(re.findall(r"MaxTotal\.lattice\.Unused\.(\w+)", done.stdout))
    assert named >= {"admitted", "assumed", "endless", "negative", "too_large"}, done.stdout


def test_the_statement_is_short_and_stands_alone():
    text = (ROOT / "proof" / "Statement.v").read_text("utf-8")
    assert len(text.splitlines()) <= 80
    assert not re.search("tile|block|event|From MaxTotal", text, re.IGNORECASE)
