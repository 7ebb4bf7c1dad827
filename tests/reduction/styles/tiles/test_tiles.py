import hashlib
import itertools
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal import Formula
from maxtotal.reduction.search.lattice import links
from maxtotal.reduction.styles.tiles.placement import half_conflict
from maxtotal.reduction.styles.tiles.tile_set import standard
from maxtotal.reduction.styles.tiles.tiling import tiling
from tests.samples import FORMULAS

literals = st.sampled_from([1, 2, 3, -1, -2, -3])
formulas = st.builds(Formula, st.lists(st.lists(literals, max_size=5), max_size=3), st.just(3))
"""With empty, long and tautological clauses, repeated literals and unused variables."""


def models(variables):
    return itertools.product(*((variable, -variable) for variable in range(1, variables + 1)))


def test_no_tile_has_more_than_300_labels():
    assert max(len(tile.cells) for tile in standard().tiles) <= 300


@settings(max_examples=15)
@given(formulas)
def test_an_assignment_loses_one_step_for_each_false_clause(formula):
    built = maxtotal.reduce(formula, style="tiles")
    for model in models(3):
        labeling = maxtotal.encode(built.instance, model)
        assert maxtotal.check(built.instance, labeling).valid
        false_clauses = len(formula.falsified(model))
        assert built.threshold - labeling.total == pytest.approx(false_clauses * math.pi / 6, abs=1e-6)
        decoded = maxtotal.decode(built.instance, labeling)
        assert (tuple(decoded.assignment), len(decoded.broken)) == (model, false_clauses)


@settings(max_examples=15)
@given(formulas)
def test_the_optimum_is_k_just_if_there_is_a_model_and_the_certificate_says_so(tmp_path_factory, formula):
    satisfiable = any(not formula.falsified(model) for model in models(3))
    result = maxtotal.verify(formula, style="tiles")
    assert (result.agree, result.satisfiable) == (True, satisfiable)
    folder = tmp_path_factory.mktemp("certificate")
    maxtotal.write_certificate(result.reduction.instance, result.solution.labeling, folder)
    checked = maxtotal.check_certificate(result.reduction.instance, folder, formula=formula)
    assert checked.claim == ("optimum = threshold" if satisfiable else "optimum <= threshold - gap")
    assert checked.valid


@pytest.mark.parametrize("margin", [1e-8, 1e-6, 1e-3, 1e-2])
def test_each_label_loses_the_margins_share_and_no_more(margin):
    formula = Formula([[1, -2], [2]])
    built = maxtotal.reduce(formula, style="tiles", margin=margin)
    pitch = math.sqrt(2) * (1 - margin)
    assert half_conflict(margin) == pytest.approx(math.pi / 4 - math.acos(1 / pitch), abs=1e-14)
    lost = 2 * half_conflict(margin) * len(built.instance)
    assert built.threshold == pytest.approx(tiling(formula).steps * math.pi / 6 - lost, abs=1e-9)
    assert maxtotal.solve(built.instance).value == pytest.approx(built.threshold, abs=1e-5)
    assert all(lemma.holds for lemma in maxtotal.lemmas(style="tiles", margin=margin))


@given(formulas)
def test_the_counts_are_those_of_the_cells(formula):
    tiled = tiling(formula)
    cells = list(map(tuple, tiled.cells.tolist()))
    assert len(set(cells)) == tiled.size
    assert set(map(frozenset, links(cells))) == set(map(frozenset, tiled.links().tolist()))


def test_the_map_depends_on_the_sets_of_literals_alone():
    one, other = (maxtotal.reduce(Formula([clause]), style="tiles").instance for clause in ([1, -2], [-2, 1, 1]))
    assert np.array_equal(one.labels, other.labels)


def test_the_map_is_the_same_on_every_machine():
    """Only sums, products and square roots go into it, which IEEE 754 fixes to the last bit."""
    built = maxtotal.reduce(Formula([[1, -2], [2, -2], []]), style="tiles")
    digest = hashlib.sha256(built.instance.labels.astype("<f8").tobytes() + built.threshold.hex().encode())
    assert digest.hexdigest()[:16] == "c59018432e2539eb"


def test_a_map_that_is_too_large_is_refused_before_any_grid_is_made():
    with pytest.raises(maxtotal.InputError, match="--max-labels"):
        maxtotal.reduce(Formula([[1]] * 100_000, 1_000_000), style="tiles")


def test_exported_weights_are_steps(tmp_path):
    instance = maxtotal.reduce(Formula([[1, 2], [-1]]), style="tiles").instance
    assert maxtotal.export(instance, tmp_path / "map.graph", "metis").unit == math.pi / 6
    weights = {int(line.split()[0]) for line in (tmp_path / "map.graph").read_text().splitlines()[2:]}
    assert weights <= set(range(1, 13))


@pytest.mark.parametrize("clause", [[1], [-1], [1, -1]])
def test_decoding_survives_a_loss_of_nearly_the_gap(clause):
    """With a margin, such a loss can take a conflict from a label. A single clause leaves a column just two links."""
    built = maxtotal.reduce(Formula([clause], 2), style="tiles", margin=0.01)
    tiled = tiling(Formula([clause], 2))
    in_columns = list(tiled.joints_at("bottom").values())
    labels = [*tiled.joints.first[in_columns], *tiled.joints.second[in_columns]]
    loss = built.gap - 0.001
    for model in ((clause[0], 2), (clause[0], -2)):
        best = maxtotal.encode(built.instance, model).ranges
        for label, delay in itertools.product(labels, (0, loss)):
            ranges = best.copy()
            ranges[label] += delay, -loss
            assert maxtotal.decode(built.instance, maxtotal.Labeling(ranges, built.instance)).assignment == model


@pytest.mark.parametrize("literal", [1, -1])
def test_a_link_with_no_side_has_no_vote(literal):
    formula = Formula([[literal]])
    instance = maxtotal.reduce(formula, style="tiles").instance
    tiled = tiling(formula)
    for joint in tiled.joints_at("bottom").values():
        ranges = maxtotal.encode(instance, [literal]).ranges.copy()
        ranges[[tiled.joints.first[joint], tiled.joints.second[joint]]] = 0
        assert maxtotal.decode(instance, maxtotal.Labeling(ranges, instance)).assignment == (literal,)


def repeat_first(entries):
    entries.append(entries[0])


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda stored: stored.pop("tiles"), "'tiles' is missing"),
        (lambda stored: stored["tiles"]["tiles"]["cross"]["blocks"].pop(), "lacks a port"),
        (lambda stored: repeat_first(stored["tiles"]["tiles"]["end"]["blocks"][0]["ports"]), "a port twice"),
        (lambda stored: stored["tiles"].update(row_step=[1.5, 0]), "small integers"),
        (lambda stored: stored["tiles"]["tiles"]["end"]["blocks"][0].update(ports=[[9, 0, 0]]), "a port must have"),
    ],
)
def test_a_damaged_gadget_map_is_named(tmp_path, damage, cause):
    maxtotal.write_instance(maxtotal.reduce(Formula([[1]]), style="tiles").instance, tmp_path / "map.json")
    document = json.loads((tmp_path / "map.json").read_text())
    damage(document["reduction"])
    (tmp_path / "map.json").write_text(json.dumps(document))
    with pytest.raises(maxtotal.InputError, match=f"damaged.*{cause}"):
        maxtotal.encode(maxtotal.read_instance(tmp_path / "map.json"), [1])


@pytest.mark.slow
def test_verify_agrees_on_every_formula_through_the_command(cli):
    paths = sorted(FORMULAS.glob("*.cnf"))
    report = cli("verify", *paths, "--style", "tiles", "--certificate", "--json").json
    assert (report["agree"], len(report["results"])) == (True, len(paths))
    assert {result["satisfiable"] for result in report["results"]} == {True, False}


def test_options_that_the_style_lacks_are_refused():
    formula = Formula([[1, 2]])
    with pytest.raises(maxtotal.InputError, match="--planar-only"):
        maxtotal.reduce(formula, style="tiles", planar_only=True)
    with pytest.raises(maxtotal.InputError, match="MaxMin"):
        maxtotal.verify(formula, style="tiles", objective="min")
