"""Lists of places as other programs write them."""

import json
import math
import warnings

import numpy as np
import pytest

import maxtotal
from tests.solver.files.test_maps import collection, feature, read

TOWNS = [("Ashby", 7.25, 51.5), ("Brook", 7.262, 51.504), ("Carn End", 7.3, 51.52)]
FEATURES = [feature(*town) for town in TOWNS]
ZOOM = 12


def table(extra_header="", *extra_cells):
    cells = extra_cells or [""] * len(TOWNS)
    rows = [f"{name},{east},{north},{cell}" for (name, east, north), cell in zip(TOWNS, cells, strict=True)]
    return "\n".join([f"name,lon,lat,{extra_header}", *rows])


def read_quietly(text, zoom=ZOOM):
    with warnings.catch_warnings(action="error"):
        return read(text, zoom=zoom)


def assert_is_towns(instance):
    """The first anchor follows from Web Mercator's definition, and the sizes from 7 by 14 pixels a letter."""
    world = 256 * 2**ZOOM
    northing = math.log(math.tan(math.radians(45 + 51.5 / 2))) / math.tau
    assert instance.labels[0, :2] == pytest.approx([world * (7.25 + 180) / 360, world * (northing + 0.5)])
    assert instance.labels[:, 2:].tolist() == [[0, 35, 0, 14], [0, 35, 0, 14], [0, 56, 0, 14]]
    assert instance.names == ("Ashby", "Brook", "Carn End")


def along_equator(*longitudes):
    return "name,lon,lat\n" + "".join(f"Port,{longitude},0\n" for longitude in longitudes)


@pytest.mark.parametrize(("west", "east"), [(179.996, -179.996), (359.996, 0.004), (-170.004, 190.004)])
def test_neighbours_stay_neighbours_wherever_longitudes_wrap(west, east):
    wrapped = read_quietly(along_equator(west, east))
    assert wrapped.labels[1, 0] - wrapped.labels[0, 0] == pytest.approx(256 * 2**ZOOM * 0.008 / 360)
    elsewhere = maxtotal.solve(read_quietly(along_equator(20, 20.008))).value
    assert maxtotal.solve(wrapped).value == pytest.approx(elsewhere)
    assert elsewhere < 4 * math.pi - 1


def test_a_map_of_the_world_is_cut_anew_only_if_labels_meet_across_the_cut():
    world = read_quietly(along_equator(-170, -60, 0, 100, 170), zoom=4)
    assert world.labels[:, 0] * 360 / 4096 - 180 == pytest.approx([-170, -60, 0, 100, 170])
    world = read_quietly(along_equator(-179, -60, 0, 100, 179), zoom=4)
    assert world.labels[:, 0] * 360 / 4096 - 180 == pytest.approx([181, -60, 0, 100, 179])


def test_a_ring_round_the_globe_gets_a_warning():
    with pytest.warns(UserWarning, match="across the cut"):
        read(along_equator(*range(-180, 180, 20)), zoom=1)


@pytest.mark.parametrize(
    "text",
    [
        table("height", "812", "1490", "60"),
        table("height", "12", "0", "-3"),
        table("height", "", "30 m", ""),
        table("Width,Height", "9,120 ft", "4,", ","),
        table("width,height", "20,140", "15,90", "8,310"),
        collection(feature(*TOWNS[0], height=812), *FEATURES[1:]),
        collection(feature(*TOWNS[0], height="12'6\""), *FEATURES[1:]),
        collection(feature(*TOWNS[0], height="12", **{"@id": "node/7"}), *FEATURES[1:]),
        collection(feature(*TOWNS[0], tags={"width": "3"}), *FEATURES[1:]),
    ],
)
def test_the_size_of_a_place_is_not_its_labels(text):
    with pytest.warns(UserWarning, match="measure the place and not its label"):
        assert_is_towns(read(text, zoom=ZOOM))


def test_the_size_of_a_label_counts():
    assert read_quietly(table("height", "10", "", "24")).labels[:, [3, 5]].tolist() == [[25, 10], [35, 14], [96, 24]]
    assert read_quietly(table("width,height", *["90,80"] * 3), zoom=15).labels[0, 2:].tolist() == [0, 90, 0, 80]
    with pytest.warns(UserWarning, match="row 3: the height 40 is taken as the label's"):
        assert read(table("height", "10", "40", ""), zoom=ZOOM).labels[1, 5] == 40


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (collection(feature("Pole", 0, -90.00000001), *FEATURES), "feature 0, with a latitude beyond"),
        (collection(*FEATURES, feature(None, 7, 51), feature(" ", 8, 51)), "2 features with neither a name nor a"),
        (collection(*FEATURES, feature(None, 7, 51, place="farm", osm_id=4)), "feature 3, with neither a name"),
        (collection(feature("Nowhere"), *FEATURES), "feature 0, with no point"),
        (table() + "\nAlert,0,86.5", "row 5, with a latitude beyond"),
        (table() + "\n,7,51", "row 5, with neither a name"),
        (table() + "\nAtlantis,,", "row 5, with no position"),
        (table() + "\nAtlantis,NA,NaN", "row 5, with no position"),
        (collection(feature("Thule", None, 66), *FEATURES), "feature 0, with no point"),
    ],
)
def test_a_place_that_can_get_no_label_is_skipped(text, message):
    with pytest.warns(UserWarning, match=f"skipped {message}"):
        assert_is_towns(read(text, zoom=ZOOM))


def crs(name):
    return collection(*FEATURES, crs={"type": "name", "properties": {"name": name}})


@pytest.mark.parametrize(
    "text",
    [
        crs("urn:ogc:def:crs:EPSG::4979"),
        crs("EPSG:4937"),
        crs("urn:ogc:def:crs:OGC:1.3:CRS84h"),
        "name;lon;lat\nAshby;7,250;51,500\nBrook;7,262;51,504\nCarn End;7,300;51,520\n",
        "name;x;y\nAshby;7.250;51.500\nBrook;7.262;51.504\nCarn End;7.300;51.520\n",
        "\r\n".join(map(json.dumps, FEATURES)),
        "".join(f"\x1e{json.dumps(one, indent=1)}\n" for one in FEATURES),
        collection(FEATURES[0]) + "\n" + collection(*FEATURES[1:]),
        json.dumps(FEATURES),
        collection(*(feature(None, *at, tags={"name": name}) for name, *at in TOWNS)),
    ],
)
def test_other_programs_forms_give_the_same_map(text):
    assert_is_towns(read_quietly(text))


def test_a_damaged_sequence_names_its_line():
    lines = "\n".join(map(json.dumps, FEATURES))
    with pytest.raises(maxtotal.InputError, match="line 3: what follows 2 GeoJSON objects"):
        read(lines[:-9], zoom=ZOOM)


def test_an_empty_list_of_places_is_an_empty_map():
    assert np.shape(read_quietly(collection()).labels) == np.shape(read_quietly("name,lat,lon\n").labels) == (0, 6)
