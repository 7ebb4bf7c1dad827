import math

import numpy as np
import pytest

import maxtotal
from tests.samples import HOSTILE_NAME, reduction, squares


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def position(page, label):
    settle(page)
    box = page.locator("#map").bounding_box()
    x, y = page.evaluate(f"[screen[{2 * label}], screen[{2 * label + 1}]]")
    return box["x"] + x, box["y"] + y


@pytest.fixture
def two_cities(show):
    instance = maxtotal.Instance(squares((0, 0), (5, 0)).labels, [HOSTILE_NAME, "/*DATA*/<!--"])
    return show(maxtotal.viewer(instance, maxtotal.Labeling([[6, 3], [1, 1]])))


def test_the_slider_turns_the_map_and_switches_labels(two_cities):
    page = two_cities
    for degrees, shown in ((90, 2), (140, 1), (200, 0)):
        page.fill("#angle", str(degrees))
        (x0, y0), (x1, y1) = position(page, 0), position(page, 1)
        assert math.degrees(math.atan2(y1 - y0, x1 - x0)) % 360 == pytest.approx(degrees, abs=0.1)
        assert page.inner_text("#shown") == f"{shown} of 2 labels shown"


def test_play_and_pause(two_cities):
    two_cities.click("#play")
    two_cities.wait_for_function("() => view.angle > 0.03")
    two_cities.click("#play")
    angle = two_cities.input_value("#angle")
    settle(two_cities)
    assert two_cities.input_value("#angle") == angle != "0"


def test_zoom_keeps_the_point_under_the_pointer_and_dragging_pans(two_cities):
    page = two_cities
    first, distance = position(page, 0), math.dist(position(page, 0), position(page, 1))
    page.mouse.move(*first)
    page.mouse.wheel(0, -200)
    page.wait_for_function(f"() => Math.abs(screen[2] - screen[0]) > {1.3 * distance}")
    assert position(page, 0) == pytest.approx(first, abs=1.5)
    page.mouse.down()
    page.mouse.move(first[0] + 40, first[1] - 30)
    page.mouse.up()
    assert position(page, 0) == pytest.approx((first[0] + 40, first[1] - 30), abs=2)


def test_a_name_stays_text_on_hover(two_cities):
    two_cities.mouse.move(*position(two_cities, 0))
    assert two_cities.inner_text("#tip") == f"label 0: {HOSTILE_NAME}\nactive from 343.8° for 0.95π"
    assert two_cities.locator("b").count() == 0


@pytest.mark.parametrize(("name", "before", "after"), [("exactly-one", [], [1]), ("crossing", [], [1])])
def test_a_click_flips_a_variable_as_encode_would(show, name, before, after):
    instance = reduction(name).instance
    page = show(maxtotal.viewer(instance, maxtotal.encode(instance, before)))
    assert page.inner_text("#total").endswith("= K − π/6")
    page.mouse.move(*position(page, 0))
    assert "terminal in variable x1" in page.inner_text("#tip")
    page.mouse.click(*position(page, 0))
    page.wait_for_function("() => document.getElementById('total').textContent.endsWith('= K')")
    assert page.inner_text("#clauses") == "{0} of {0} clauses satisfied".format(reduction(name).clauses)
    assert np.reshape(page.evaluate("[...ranges]"), (-1, 2)) == pytest.approx(maxtotal.encode(instance, after).ranges)


@pytest.mark.parametrize("count", [0, 8000])
def test_empty_and_crowded_maps_are_painted(show, count):
    page = show(maxtotal.viewer(squares(*((2 * (k % 100), 2 * (k // 100)) for k in range(count)))))
    settle(page)
    painted = page.evaluate(
        "pen.getImageData(0, 0, canvas.width, canvas.height).data.some((v, i) => i % 4 == 0 && v % 255)"
    )
    assert painted == bool(count)


@pytest.mark.parametrize(("name", "style"), [("crossing", "bent"), ("pigeons-3-in-2", "bent"), ("crossing", "tiles")])
def test_flips_in_a_style_with_prices_give_what_encode_gives(show, name, style):
    instance = reduction(name, style).instance
    page = show(maxtotal.viewer(instance))
    page.click("#variables button[value='1']")
    page.click("#variables button[value='3']")
    page.wait_for_function("() => circuit.flipTime === null")
    expected = maxtotal.encode(instance, [1, 3])
    assert np.reshape(page.evaluate("[...ranges]"), (-1, 2)) == pytest.approx(expected.ranges)
    happy, _, all_of_them, *_ = page.inner_text("#clauses").split()
    assert (happy == all_of_them) == maxtotal.decode(instance, expected).satisfies


def test_a_click_on_a_row_of_tiles_flips_nothing(show):
    """A row carries added variables, whose definitions may be empty or a negation."""
    page = show(maxtotal.viewer(reduction("two-clauses", "tiles").instance))
    flipped = page.evaluate(
        "[...circuit.part].map((part, label) => [circuit.parts[part][0], circuit.variableAt(label)])"
    )
    assert {variable for role, variable in flipped if role == "pipe"} == {0}
    assert {variable for role, variable in flipped if role in ("variable", "reader")} == {1, 2}


def painted(page):
    settle(page)
    return page.locator("#map").screenshot()


def test_the_keyboard_reaches_a_label_and_its_conflicts_are_the_true_ones(show):
    instance = squares((0, 0), (1.2, 0.3))
    page = show(maxtotal.viewer(instance, maxtotal.solve(instance).labeling))
    with_arcs = painted(page)
    page.keyboard.press("a")
    assert painted(page) != with_arcs
    page.keyboard.press("n")
    assert "meets label 1 at 50–68°, 140–158°, 230–248°, 320–338°; covers its anchor at 320–338°" in page.inner_text(
        "#tip"
    )
    before = position(page, 0)
    page.keyboard.press("ArrowRight")
    assert position(page, 0) == pytest.approx((before[0] - 60, before[1]), abs=0.01)
    page.keyboard.press(",")
    assert page.input_value("#angle") == "355"


def test_a_reduction_shows_its_brief_contacts_and_names_cover_no_square(show):
    page = show(maxtotal.viewer(reduction("exactly-one").instance))
    page.keyboard.press("n")
    assert page.evaluate("conflictsOf(0).map(one => [one.soft.length, one.hard.length])")[0] == [4, 1]
    page.keyboard.press("Enter")
    page.wait_for_function("() => document.getElementById('total').textContent.endsWith('= K')")
    page.keyboard.press("f")
    covered = """circuit.written.filter(([x, y, w, h]) => [...Array(count).keys()].map(box).some(
        ([left, top, width, height]) => Math.abs(left + width / 2 - x) < (w + width) / 2
            && Math.abs(top + height / 2 - y) < (h + height) / 2)).length"""
    for degrees in (7.5, 50, 200):
        page.fill("#angle", str(degrees))
        settle(page)
        assert page.evaluate("circuit.written.length") >= 5
        assert page.evaluate(covered) == 0


@pytest.mark.parametrize("style", ["bent", "tiles"])
def test_fit_fills_the_screen_and_every_name_is_written(show, style):
    page = show(maxtotal.viewer(reduction("unsat-6v8c-cycle", style).instance))
    page.set_viewport_size({"width": 1300, "height": 800})
    settle(page)
    page.click("#fit")
    settle(page)
    width, height = page.evaluate("[canvas.clientWidth, canvas.clientHeight]")
    anchors = np.reshape(page.evaluate("[...screen]"), (-1, 2))
    assert np.ptp(anchors[:, 1]) > 0.8 * height
    names = np.array(page.evaluate("circuit.written"))
    centres, sizes = names[:, :2], names[:, 2:]
    assert len(names) == 6 + 8
    assert sizes[:, 1].min() >= 10
    assert (centres - sizes / 2 >= 0).all() and (centres + sizes / 2 <= [width, height]).all()
    overlapping = (np.abs(centres[:, None] - centres) < (sizes[:, None] + sizes) / 2).all(axis=2)
    assert overlapping.sum() == len(names)  # each with itself


def test_two_fingers_zoom_and_turn_and_a_tap_explains(two_cities):
    page = two_cities
    session = page.context.new_cdp_session(page)

    def touch(kind, *places):
        points = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(places)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    (x, y), (far, _) = position(page, 0), position(page, 1)
    touch("touchStart", (x, y), (far, y))
    touch("touchMove", (x, y), (x + 100, y + 100))
    touch("touchEnd")
    assert (*position(page, 0), *position(page, 1)) == pytest.approx((x, y, x + 100, y + 100), abs=2)
    touch("touchStart", (x, y))
    touch("touchEnd")
    assert page.inner_text("#tip").startswith("label 0")
