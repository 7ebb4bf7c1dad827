"""Gadgets from files, bad cases, and where names stand."""

import json
import math
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest

import maxtotal
from maxtotal.drawing.sheet import text_width
from maxtotal.reduction.gadgets.design_files import read_design
from maxtotal.reduction.styles.table import gadget_map_of
from tests.samples import FORMULAS, reduction

SVG = "{http://www.w3.org/2000/svg}"


def design(tmp_path, document, **options):
    (tmp_path / "g.json").write_text(json.dumps(document))
    return read_design(tmp_path / "g.json", **options)


def test_the_built_in_gadgets_come_back_with_their_relations(cli, tmp_path):
    cli("gadgets", "--style", "bent", "--format", "json", "-o", ".")
    relations = {
        "fan": "all sides are equal",
        "or3": "anything but lrl",
        "xor": "an odd number",
        "exactly-one": "exactly one side is r",
        "crossover": "a crossover",
        "wire": "differ",
        "terminal": "none",
    }
    for name, relation in relations.items():
        assert relation in read_design(tmp_path / f"{name}.json").relation
    unpriced = design(tmp_path, json.loads((tmp_path / "xor.json").read_text()) | {"price": 0})
    assert (unpriced.relation, unpriced.better_price().price) == ("only rrr", -15)
    report = cli("gadget", "or3.json", "-o", "or3.tex", "--json").json
    assert (len(report["optimal"]), report["gap"]) == (7, pytest.approx(math.pi / 12))
    assert report["totals"]["lrl"] == pytest.approx(math.radians(435), abs=1e-5)
    assert "tikzpicture" in (tmp_path / "or3.tex").read_text()


def test_overlaps_near_misses_and_stray_contacts_are_named(tmp_path):
    found = design(tmp_path, {"anchors": [[0, 0], [0.5, 0.1], [-1.001, 0]], "ports": [[0, 30]]}).remarks()
    assert "anchor 0 and anchor 1 overlap at angle 0" in found
    assert "port 1 also touches anchor 1" in found
    assert "anchor 0 and anchor 2 just miss: they are 1.001 pitches apart" in found


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([], "an object"),
        ({"anchors": [[0, 0]]}, '"ports" must be'),
        ({"anchors": [], "ports": []}, "empty"),
        ({"anchors": [[0, 0], [1, True]], "ports": []}, r"anchors\[1\]"),
        ({"anchors": [[0, 0]], "ports": [[0, 0], [0.5, 9]]}, r"ports\[1\] leaves from anchor 0.5"),
        ({"anchors": [[0, 0]], "ports": [[0, 0, 2]]}, r"ports\[0\] must have a length"),
        ({"anchors": [[0, 0]], "ports": [[0, 0]] * 9}, "limit of 8"),
        ({"anchors": [[0, 0]], "ports": [], "price": "3"}, "price"),
        ({"a": {"anchors": []}, "b": {"anchors": []}}, "--name .* a, b"),
    ],
)
def test_a_malformed_file_names_the_entry(tmp_path, document, message):
    with pytest.raises(maxtotal.InputError, match=message):
        design(tmp_path, document)


def test_a_notebook_shows_a_table_and_its_figure():
    page = maxtotal.port_table([(0, 0)], [maxtotal.Port(0, 180), maxtotal.Port(0, 0)])._repr_html_()
    assert "<td>left, right<td>π<td>best" in page
    assert "<svg" in page


def points_of(data):
    return np.array([complex(float(x), float(y)) for x, y in re.findall(r"[ML](\S+) ([\d.-]+)", data)])


@pytest.mark.parametrize("style", ["compact", "bent"])
def test_a_bad_case_shows_two_squares_that_touch_at_the_mark(style):
    figures = maxtotal.gadget_figures(style, bare=True, animate=True)
    bad = [name for name in figures if name.endswith("-bad")]
    assert len(bad) == 7
    for name in bad:
        paths = list(ET.fromstring(figures[name]).iter(f"{SVG}path"))
        one, other = (points_of(path.get("d")) for path in paths if path.get("fill") == "#d55e00")
        (mark,) = (path.get("d") for path in paths if path.get("class") == "contact")
        centre = points_of(mark)[0] - float(re.search(r"A(\S+)", mark)[1])
        assert max(np.abs(one - centre).min(), np.abs(other - centre).min()) < 0.05
        assert "animateTransform" in figures[name.replace("-bad", "-turning")]


@pytest.mark.parametrize("style", ["paper", "compact", "bent"])
@pytest.mark.parametrize("name", sorted(path.stem for path in FORMULAS.glob("*.cnf")))
def test_each_name_is_nearest_to_its_own_gadget_and_covers_no_label(name, style):
    instance = reduction(name, style).instance
    gadgets, root = gadget_map_of(instance), ET.fromstring(maxtotal.draw(instance, bare=True))
    role, variable, clause = gadgets.part_columns[gadgets.blocks.part[gadgets.block_of_label]].T
    points = np.empty(len(instance), complex)
    points[np.argsort(role, kind="stable")] = np.concatenate(
        [points_of(path.get("d")) for path in root.iter(f"{SVG}path") if path.get("class") == "anchor"]
    )
    owners = [
        {k: gadgets.variable_name(variable[k]) for k in np.flatnonzero(role <= (2 if style == "bent" else 1))},
        {k: gadgets.clause_name(clause[k]) for k in np.flatnonzero(role == 3)},
    ]
    texts = list(root.iter(f"{SVG}text"))
    assert {text.text for text in texts} == {*owners[0].values(), *owners[1].values()}
    for text in texts:
        size = float(text.get("font-size"))
        away = points - complex(float(text.get("x")), float(text.get("y")) - 0.35 * size)
        assert not ((abs(away.real) < text_width(text.text, size) / 2 + 2) & (abs(away.imag) < size / 2 + 2)).any()
        kind = owners[text.text[0] in "CD"]
        assert kind[min(kind, key=lambda label: abs(away[label]))] == text.text
