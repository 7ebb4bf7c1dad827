import json
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal import Formula
from maxtotal.reduction.verification import certificate
from maxtotal.solver.support.sat_oracle import Oracle
from tests.samples import UNSAT, reduction


def certified(instance, folder):
    maxtotal.write_certificate(instance, maxtotal.solve(instance).labeling, folder)
    return folder


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    names = ("pigeons-3-in-2", "exactly-one")
    return {name: certified(reduction(name).instance, tmp_path_factory.mktemp(name)) for name in names}


@pytest.mark.parametrize(("name", "lost"), [("pigeons-3-in-2", 1), ("exactly-one", 0)])
def test_a_certificate_is_confirmed_from_the_labels_with_no_search(originals, monkeypatch, name, lost):
    built = reduction(name)
    monkeypatch.setattr(Oracle, "solve", None)
    bare = maxtotal.Instance(built.instance.labels, threshold=built.threshold, gap=built.gap)
    result = maxtotal.check_certificate(bare, originals[name])
    assert result.valid
    assert (result.lower, result.upper) == pytest.approx((built.threshold - lost * built.gap,) * 2, abs=1e-5)


@pytest.mark.parametrize("style", ["paper", "compact"])
@pytest.mark.parametrize("formula", [Formula([[]]), Formula([[1], [-1]]), maxtotal.read_dimacs(UNSAT)])
def test_a_formally_verified_checker_accepts_the_proof(tmp_path, formula, style):
    drup = pytest.importorskip("drup", reason="the verified DRUP checker has wheels for Linux on x86-64 only")
    instance = maxtotal.reduce(formula, style=style).instance
    certified(instance, tmp_path)
    assert maxtotal.check_certificate(instance, tmp_path).valid
    lines = (tmp_path / "proof.drup").read_text().splitlines()
    proof = [[int(word) for word in line.split()[:-1]] for line in lines if not line.startswith("d")]
    clauses = [list(clause) for clause in maxtotal.read_dimacs(tmp_path / "formula.cnf").clauses]
    assert drup.check_proof(clauses, proof).outcome == drup.Outcome.VALID


def in_json(change):
    def edit(text):
        document = json.loads(text)
        change(document)
        return json.dumps(document)

    return edit


@pytest.mark.parametrize(
    ("name", "file", "edit", "reason"),
    [
        ("pigeons-3-in-2", "proof.drup", lambda text: "0\n", "does not refute"),
        ("pigeons-3-in-2", "proof.drup", lambda text: "", "does not refute"),
        ("pigeons-3-in-2", "proof.drup", lambda text: "words\n", "malformed"),
        ("pigeons-3-in-2", "formula.cnf", lambda text: text + "0\n", "not the formula that the geometry gives"),
        (
            "pigeons-3-in-2",
            "certificate.json",
            in_json(lambda d: d.update(claim="optimum = threshold")),
            "need not be K",
        ),
        ("pigeons-3-in-2", "certificate.json", in_json(lambda d: d.update(gap=1)), "another threshold or gap"),
        ("exactly-one", "certificate.json", in_json(lambda d: d.update(claim="all is well")), "claim must be"),
        ("exactly-one", "certificate.json", in_json(lambda d: d["blocks"][0].__setitem__(1, 1)), "best total of block"),
        ("exactly-one", "certificate.json", in_json(lambda d: d["blocks"].pop()), "do not add up"),
        ("exactly-one", "certificate.json", in_json(lambda d: d.update(blocks=[999])), "malformed"),
        ("exactly-one", "labeling.json", in_json(lambda d: d["ranges"].reverse()), "labeling is not valid"),
        ("exactly-one", "labeling.json", in_json(lambda d: d["ranges"].__setitem__(3, None)), "need not be K"),
    ],
)
def test_an_altered_certificate_is_rejected(originals, tmp_path, name, file, edit, reason):
    folder = shutil.copytree(originals[name], tmp_path / "copy")
    (folder / file).write_text(edit((folder / file).read_text()))
    result = maxtotal.check_certificate(reduction(name).instance, folder)
    assert not result.valid
    assert reason in result.reason


def test_a_poor_labeling_cannot_certify_that_a_satisfiable_formula_is_below_k(tmp_path):
    instance = reduction("exactly-one").instance
    with pytest.raises(maxtotal.MaxTotalError, match="no certificate"):
        maxtotal.write_certificate(instance, maxtotal.encode(instance, []), tmp_path)


@pytest.fixture(scope="module")
def forgery(tmp_path_factory):
    """All that "below K" needs for a satisfiable formula, but for the proof."""
    built, folder = reduction("exactly-one"), tmp_path_factory.mktemp("forgery")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Oracle, "solve", lambda oracle: False)
        patch.setattr(Oracle, "proof", lambda oracle: [])
        maxtotal.write_certificate(built.instance, maxtotal.encode(built.instance, []), folder)
    return built.instance, folder, maxtotal.read_dimacs(folder / "formula.cnf")


def test_a_clause_on_a_fresh_variable_proves_nothing(forgery):
    instance, folder, formula = forgery
    a, b = formula.variables + 1, formula.variables + 2
    (folder / "proof.drup").write_text(f"{a} 0\n{b} -{a} 0\nd {b} -{a} 0\n-{b} 0\n0\n")
    assert "does not refute" in maxtotal.check_certificate(instance, folder).reason


@settings(max_examples=200)
@given(st.randoms(use_true_random=False))
def test_no_altered_proof_refutes_a_satisfiable_instance(originals, forgery, chance):
    instance, folder, formula = forgery
    true = (originals["pigeons-3-in-2"] / "proof.drup").read_text().splitlines()
    pool = [*chance.sample(range(1, formula.variables + 1), 2), *range(formula.variables + 1, formula.variables + 3)]
    lines = []
    for _ in range(chance.randint(0, 9)):
        clause = " ".join(str(chance.choice((1, -1)) * v) for v in chance.sample(pool, chance.randint(1, 2))) + " 0"
        given_clause = " ".join(map(str, (*chance.choice(formula.clauses), 0)))
        earlier = chance.choice([given_clause, *lines]).removeprefix("d ")
        lines.append(chance.choice([clause, clause, f"d {earlier}", chance.choice(true)]))
    (folder / "proof.drup").write_text("\n".join([*lines, "0"]))
    assert not maxtotal.check_certificate(instance, folder).valid


def test_a_labeling_above_its_bound_is_rejected_even_if_check_took_it(originals, tmp_path, monkeypatch):
    instance, folder = reduction("exactly-one").instance, shutil.copytree(originals["exactly-one"], tmp_path / "copy")
    ranges = maxtotal.read_labeling(folder / "labeling.json").ranges.copy()
    ranges[5, 1] += 0.01
    maxtotal.write_labeling(maxtotal.Labeling(ranges), folder / "labeling.json")
    monkeypatch.setattr(certificate, "check", lambda *_: maxtotal.CheckResult(True, 0, 0, (), 0))
    assert "above its bound" in maxtotal.check_certificate(instance, folder).reason
