"""Drawings of the tiles style, whose map is a matrix."""

import re

import pytest

import maxtotal
from tests.drawing.test_svg import elements, texts
from tests.samples import reduction


def places(svg):
    return {text.text: (float(text.get("x")), float(text.get("y"))) for text in elements(svg, "text")}


def points(path):
    return [(float(x), float(y)) for x, y in re.findall(r"[ML]([\d.]+) ([\d.]+)", path.get("d"))]


def tiled(*clauses):
    return maxtotal.reduce(maxtotal.Formula(clauses), style="tiles").instance


def test_names_stand_on_the_rim_in_their_order():
    svg = maxtotal.draw(reduction("two-clauses", "tiles").instance, bare=True)
    anchors = [point for path in elements(svg, "path") if path.get("class") == "anchor" for point in points(path)]
    at = places(svg)
    assert at["x1"][0] < at["x2"][0]
    assert at["x1"][1] == at["x2"][1] < min(y for _, y in anchors)
    assert at["C1"][1] < at["C2"][1]
    for name in ("C1", "C2"):
        x, y = at[name]
        assert x > max(anchor_x for anchor_x, anchor_y in anchors if abs(anchor_y - y) < 20)


def test_the_diagram_marks_each_literal_and_a_row_is_true_from_its_first_true_one():
    instance = tiled([1, -2, 3], [-3], [2, -2])
    svg = maxtotal.draw(instance, maxtotal.encode(instance, [2, 3]), diagram=True, bare=True)
    at = places(svg)
    assert set(at) == {"x1=F", "x2=T", "x3=T", "C1", "C2 false", "C3"}
    columns = {round(x): int(name[1]) for name, (x, _) in at.items() if name[0] == "x"}
    rows = {int(name[1]): y for name, (_, y) in at.items() if name[0] == "C"}

    def cells(found):
        return {(min(rows, key=lambda row: abs(rows[row] - y)), columns[round(x)]) for x, y in found}

    marks, holes, both = (cells(points(path)) for path in elements(svg, "path") if path.get("class") == "anchor")
    assert marks == {(1, 1), (1, 2), (1, 3), (2, 3), (3, 2)}
    assert holes == {(1, 2), (2, 3), (3, 2)}
    assert both == {(3, 2)}
    _, true_rows = (path for path in elements(svg, "path") if path.get("class") == "true")
    assert cells(points(true_rows)[::2]) == {(1, 3), (3, 2)}


def test_a_clause_is_cropped_to_its_row():
    names = set(texts(maxtotal.draw(tiled([1], [2], [2, 3], [3], [-1]), clause=3, bare=True)))
    assert names == {"x1", "x2", "x3", "C3"}


@pytest.mark.parametrize("clauses", [[], [[]], [[1], []]])
def test_formulas_without_variables_or_clauses_are_drawn(clauses):
    instance = tiled(*clauses)
    labeling = maxtotal.encode(instance, [1] if len(clauses) == 2 else [])
    false = [text for text in texts(maxtotal.draw(instance, labeling, diagram=True, bare=True)) if "false" in text]
    assert false == ([f"C{len(clauses)} false"] if clauses else [])
    assert ("Lost at" in " ".join(texts(maxtotal.draw(instance, labeling)))) == bool(clauses)
