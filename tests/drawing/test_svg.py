import cmath
import itertools
import math
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest

import maxtotal
from maxtotal.drawing import frame
from tests.samples import HOSTILE_NAME, random_map, reduction, squares


def elements(svg, tag):
    return list(ET.fromstring(svg).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def texts(svg):
    return [element.text for element in elements(svg, "text")]


def read_arc(data):
    """The direction at which an arc starts and its length, from its three points and its radius."""
    x, y, radius, _, _, _, sweep, mx, my, *_, ex, ey = map(float, re.findall(r"-?[\d.]+", data))
    assert sweep == 0
    first, middle, last = complex(x, -y), complex(mx, -my), complex(ex, -ey)
    if abs(middle - first) > 1.9 * radius:  # nearly a whole circle: the angle at the middle says more than the chord
        half = math.pi - abs(cmath.phase((first - middle) / (last - middle)))
    else:
        half = 2 * math.asin(abs(middle - first) / (2 * radius))
    return cmath.phase(middle - first) - half / 2 - math.pi / 2, 2 * half


@pytest.mark.parametrize("tilt", [0, 7.5])
def test_the_arcs_read_back_are_the_labeling(tilt):
    instance = (
        reduction("contradiction").instance if tilt else squares((0, 0), (1.2, 0.3), (2, 1.2), (0.4, 0.4), (9, 0))
    )
    labeling = maxtotal.solve(instance).labeling
    paths = {
        int(p.get("id")[6:]): p.get("d") for p in elements(maxtotal.draw(instance, labeling), "path") if p.get("id")
    }
    assert sorted(paths) == np.flatnonzero(labeling.ranges[:, 1]).tolist()
    for label, data in paths.items():
        direction, length = read_arc(data)
        start = direction - math.pi / 4 + math.radians(tilt)
        assert length == pytest.approx(labeling.ranges[label, 1], abs=0.03)
        assert abs(cmath.rect(1, start) - cmath.rect(1, labeling.ranges[label, 0])) < 0.03


def test_the_chain_figure_shows_lemma_6():
    arcs = {
        p.get("class"): read_arc(p.get("d"))
        for p in elements(maxtotal.gadget_figures()["chain"], "path")
        if "state" in p.get("class", "")
    }
    assert len(arcs) == 8
    for state, label in itertools.product(range(2), range(4)):
        direction, length = arcs[f"state-{state} label-{label}"]
        assert (math.cos(direction), length) == pytest.approx(((-1) ** (state + label), math.pi), abs=0.01)


@pytest.mark.parametrize(("name", "marks"), [("unsat-6v8c-cycle", 1), ("sat-5v5c-nocycle", 0)])
def test_the_overview_names_the_gadgets_and_marks_the_loss(name, marks):
    instance = reduction(name, "paper").instance
    svg = maxtotal.draw(instance, maxtotal.solve(instance).labeling)
    assert {f"{letter}{k}" for letter in "xC" for k in range(1, 6)} <= {text.split("=")[0] for text in texts(svg)}
    assert len([path for path in elements(svg, "path") if path.get("class") == "loss"]) == marks


def test_crops_and_the_diagram():
    instance = reduction("exactly-one", "paper").instance
    assert {"C1", "C2", "C3", "C4"} & set(texts(maxtotal.draw(instance, clause=1))) == {"C1"}
    assert "x2" in texts(maxtotal.draw(instance, variable=2))
    legs = {p.get("class"): p.get("d").count("M") for p in elements(maxtotal.draw(instance, diagram=True), "path")}
    assert (legs["positive"], legs["negative"]) == (3, 6)


@pytest.mark.parametrize(
    "options",
    [
        {"clause": 9},
        {"clause": 0},
        {"variable": 0},
        {"angle": math.inf},
        {"angle": 1, "animate": True},
        {"diagram": True, "variable": 1},
    ],
)
def test_what_cannot_be_drawn_is_refused(options):
    with pytest.raises(maxtotal.InputError):
        maxtotal.draw(reduction("crossing").instance, **options)


@pytest.mark.parametrize("options", [{}, {"angle": 1}, {"animate": True}])
def test_names_stay_text(options):
    instance = maxtotal.Instance(squares((0, 0), (5, 0)).labels, [HOSTILE_NAME, "a\x00b"])
    assert {HOSTILE_NAME, "a\ufffdb"} <= set(texts(maxtotal.draw(instance, **options)))


@pytest.mark.parametrize("options", [{}, {"angle": 1}, {"animate": True}, {"diagram": True}])
def test_an_instance_with_no_labels(options):
    result = maxtotal.verify(maxtotal.Formula([]))
    assert texts(maxtotal.draw(result.reduction.instance, result.solution.labeling, **options))


def test_a_large_map_loses_detail():
    instance = random_map(0, frame.MAX_DETAILED + 1)
    assert len(elements(maxtotal.draw(instance), "path")) == 1


def test_notebooks_get_svg():
    labeling = maxtotal.solve(squares((0, 0), (1.2, 0))).labeling
    for thing, arcs in ((labeling.instance, 0), (labeling, 2), (maxtotal.Labeling(labeling.ranges), 2)):
        assert len([path for path in elements(thing._repr_svg_(), "path") if path.get("id")]) == arcs


@pytest.mark.parametrize("style", ["paper", "compact", "bent"])
def test_no_text_in_a_figure_is_clipped_or_overlaps(show, style):
    figures = maxtotal.gadget_figures(style)
    assert {"chain", "inverter", "turn", "literal-reader", "variable", "pipe", "clause"} <= set(
        figures
    ) or "xor" in figures
    for name, svg in figures.items():
        page = show(svg, f"{name}.svg")
        boxes = page.evaluate(
            "[...document.querySelectorAll('text')].map(t => t.getBBox())"
            ".map(b => [b.x, b.y, b.x + b.width, b.y + b.height])"
        )
        _, _, width, height = map(float, ET.fromstring(svg).get("viewBox").split())
        assert all(
            left >= 0 and top >= 0 and right <= width and bottom <= height for left, top, right, bottom in boxes
        ), name
        for a, b in itertools.combinations(boxes, 2):
            assert min(a[2], b[2]) - max(a[0], b[0]) < 0.5 or min(a[3], b[3]) - max(a[1], b[1]) < 0.5, name


@pytest.mark.parametrize("angle", [0.7, 2.9, 5.1])
def test_the_animation_passes_through_the_snapshots(show, angle):
    instance = random_map(3, 12)
    labeling = maxtotal.solve(instance).labeling
    measure = """Object.fromEntries([...document.querySelectorAll('[id^=label]')]
        .filter(e => getComputedStyle(e).visibility == 'visible')
        .map(e => [e.id, (({x, y, width, height}) => [x, y, width, height])(e.getBoundingClientRect())]))"""
    still = show(maxtotal.draw(instance, labeling, angle=angle), "still.svg").evaluate(measure)
    page = show(maxtotal.draw(instance, labeling, animate=True), "turning.svg")
    page.evaluate(
        f"document.documentElement.pauseAnimations(), document.documentElement.setCurrentTime({24 * angle / math.tau})"
    )
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    moving = page.evaluate(measure)
    assert (
        set(moving)
        == set(still)
        == {f"label-{k}" for k, (start, length) in enumerate(labeling.ranges) if (angle - start) % math.tau < length}
    )

    def shape(boxes):
        rows = np.array([boxes[name] for name in sorted(boxes)])
        return (rows - [*rows[0, :2], 0, 0]) / rows[:, 2].sum()

    assert shape(moving) == pytest.approx(shape(still), abs=0.02)
