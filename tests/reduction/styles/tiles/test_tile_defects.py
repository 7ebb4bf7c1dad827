"""Seeded defects of the tiles, and the check that has to notice each."""

import copy

import pytest

import maxtotal
from maxtotal import Formula
from maxtotal.reduction.gadgets.blocks import MARGIN
from maxtotal.reduction.styles.tiles import tiling
from maxtotal.reduction.styles.tiles.lemmas import lemmas
from maxtotal.reduction.styles.tiles.tile_set import KINDS, read_tile_set, standard

FORMULAS = [Formula([[1], [-2]]), Formula([[1], [-1]]), Formula([[1], [2], [-1, -2]])]


def one_step_more(stored):
    stored["tiles"]["cross"]["best"] += 1


def a_literal_negated(stored):
    stored["tiles"]["plain"] = stored["tiles"]["negated"]


def a_literal_ignored(stored):
    stored["tiles"]["negated"] = stored["tiles"]["cross"]


def a_truth_invented(stored):
    stored["tiles"]["cross"] = stored["tiles"]["both"]


def a_price_changed(stored):
    stored["tiles"]["plain"]["blocks"][0]["ports"][-1][2] += 1


def columns_too_far_apart(stored):
    stored["column_step"][0] += 1


def rows_too_close(stored):
    stored["row_step"][1] += 1


def damaged(defect):
    stored = copy.deepcopy(standard().stored)
    defect(stored)
    return read_tile_set(stored)


@pytest.mark.parametrize(
    ("defect", "lemma"),
    [
        (one_step_more, "tile cross"),
        (a_literal_negated, "tile plain"),
        (a_literal_ignored, "tile negated"),
        (a_truth_invented, "tile cross"),
        (a_price_changed, "tiles fit"),
        (columns_too_far_apart, "tiles fit"),
        (rows_too_close, "tiles fit"),
    ],
)
def test_a_wrong_tile_fails_its_lemma(defect, lemma):
    assert lemma in {one.name for one in lemmas(damaged(defect), MARGIN) if not one.holds}


@pytest.mark.parametrize("kind", KINDS)
def test_a_moved_cell_is_noticed(kind):
    def move(stored):
        stored["tiles"][kind]["blocks"][0]["cells"][0][0] += 3

    try:
        tile_set = damaged(move)
    except ValueError as error:
        assert "lacks a port" in str(error) or "a port twice" in str(error)
    else:
        assert not all(one.holds for one in lemmas(tile_set, MARGIN))


def is_confirmed(formula, folder):
    try:
        result = maxtotal.verify(formula, style="tiles")
    except maxtotal.ConstructionError:
        return False
    if result.agree:
        return True
    try:
        maxtotal.write_certificate(result.reduction.instance, None, folder)
    except maxtotal.MaxTotalError:
        return False
    return maxtotal.check_certificate(result.reduction.instance, folder).valid


@pytest.mark.parametrize("defect", [a_literal_negated, a_literal_ignored, a_truth_invented, rows_too_close])
def test_a_wrong_tile_fails_verification_and_gets_no_certificate(monkeypatch, tmp_path, defect):
    tile_set = damaged(defect)
    monkeypatch.setattr(tiling, "standard", lambda: tile_set)
    assert not all(is_confirmed(formula, tmp_path) for formula in FORMULAS)
