"""A stripped instance has its labels alone, shuffled. Its certificate holds the rest."""

import pytest

import maxtotal
from maxtotal import Formula, Instance
from maxtotal_checker.claims import BELOW, EQUAL, UNSHUFFLED
from tests.samples import FORMULAS


def certified(clauses, folder):
    instance = maxtotal.reduce(Formula(clauses), style="bent").instance
    maxtotal.write_certificate(instance, maxtotal.solve(instance).labeling, folder, stripped=True)
    return instance


@pytest.mark.parametrize(("clauses", "claim"), [([[1, 2], [-1]], EQUAL), ([[1, 2], [-1], [-2]], BELOW)])
def test_one_certificate_serves_every_shuffle_and_the_original(tmp_path, clauses, claim):
    instance = certified(clauses, tmp_path)
    for copy in (instance, maxtotal.strip(instance, 0)[0], maxtotal.strip(instance, 1)[0]):
        result = maxtotal.check_certificate(copy, tmp_path, formula=Formula(clauses))
        assert (result.claim, result.threshold, result.gap) == (claim, instance.threshold, instance.gap)


def test_the_labels_must_be_the_same_to_the_last_digit_and_as_many(tmp_path):
    labels = maxtotal.strip(certified([[1, 2], [-1]], tmp_path))[0].labels
    moved = labels.copy()
    moved[0, 0] += 1e-12
    for others in (moved, labels[1:], [*labels, labels[0]], [*labels[1:], labels[1]]):
        assert "other labels" in maxtotal.check_certificate(Instance(others), tmp_path).reason


def test_an_instances_own_threshold_comes_before_the_certificates(tmp_path):
    instance = certified([[1, 2], [-1]], tmp_path)
    raised = Instance(instance.labels, threshold=instance.threshold + 1, gap=instance.gap)
    assert not maxtotal.check_certificate(raised, tmp_path).valid


def test_a_plain_certificate_keeps_no_copy(tmp_path):
    instance = certified([[1]], tmp_path)
    maxtotal.write_certificate(instance, None, tmp_path)
    assert not (tmp_path / UNSHUFFLED).exists()
    with pytest.raises(maxtotal.InputError, match="no threshold and gap"):
        maxtotal.check_certificate(maxtotal.strip(instance)[0], tmp_path)


@pytest.mark.slow
def test_through_the_commands(cli, tmp_path):
    formula = FORMULAS / "contradiction.cnf"
    built = cli("reduce", formula, "-o", "m.json", "--strip", "--seed", 3, "--certificate", "proof", "--json").json
    assert b"threshold" not in (tmp_path / "m.json").read_bytes()
    report = cli("recheck", "m.json", "proof", "--formula", formula, "--json").json
    assert (report["threshold"], report["gap"]) == (built["threshold"], built["gap"])
    cli("generate", "xor", "--size", 2, "-o", "x.cnf", "--map", "x.json", "--strip", "--certificate", "x")
    assert "gap" in cli("recheck", "x.json", "x", "--formula", "x.cnf").stdout
    assert "other labels" in cli("recheck", "m.json", "x", code=1).stdout
