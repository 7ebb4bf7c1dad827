import gzip
import io
import json
import warnings

import pytest

import maxtotal
from tests.samples import ROOT, squares

PLACES = "name,lat,lon\nQuito,0,-90\n東京,66.51326044311186,90\n"
LABELS = [[256, 512, 0, 35, 0, 14], [768, 768, 0, 28, 0, 14]]
"""At zoom 2 the world is 1,024 pixels wide, and 66.5° north is where the top row of tiles begins."""


def read(text, **options):
    return maxtotal.read_instance(io.StringIO(text), **options)


def feature(name, *position, kind="Point", **properties):
    geometry = {"type": kind, "coordinates": list(position)}
    return {"type": "Feature", "properties": {"NAME": name, **properties}, "geometry": geometry}


def collection(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


@pytest.mark.parametrize(
    "text",
    [
        PLACES,
        PLACES.replace("name,lat,lon", "City,Latitude,LNG"),
        PLACES.replace("name,lat,lon", "name,Y,X"),
        PLACES.replace(",", ";").replace(".", ","),
        "name,lat,lon,width,height\nQuito,0,-90,35,\n東京,66.51326044311186,90,,14\n",
        collection(feature("Quito", -90, 0, 2850), feature("東京", 90, 66.51326044311186, width="28")),
    ],
)
def test_longitude_and_latitude_become_pixels_and_names_give_sizes(text):
    instance = read(text, zoom=2)
    assert instance.labels.tolist() == [pytest.approx(label) for label in LABELS]
    assert instance.names == ("Quito", "東京")


def test_a_combining_accent_takes_no_room_and_a_height_scales_the_width():
    assert read("name,lat,lon,height\nKo\u0308ln,0,0,10\n", zoom=0).labels[0, 2:].tolist() == [0, 20, 0, 10]


def test_the_suggested_zoom_keeps_the_labels_apart():
    text = "name,lat,lon\n" + "".join(f"Town {k},{48 + k % 3 / 50},{11 + k / 40}\n" for k in range(9))
    with pytest.raises(maxtotal.InputError, match=r"--zoom is needed.*try --zoom 11"):
        read(text)
    with pytest.warns(UserWarning, match="on top of each other; try --zoom 11"):
        read(text, zoom=3)
    assert maxtotal.solve(read(text, zoom=11)).labeling.minimum > 2


def test_features_that_are_no_points_are_counted():
    road = feature("road", [0, 0], [1, 1], kind="LineString")
    with pytest.warns(UserWarning, match="skipped 2 features"):
        instance = read(collection(road, feature("ab", [0, 0], [9, 9], kind="MultiPoint"), {"geometry": None}), zoom=5)
    assert instance.names == ("ab", "ab")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLACES.replace("0,-90", "-95,0"), "row 2: -95 is no latitude"),
        ("name,lat,lon\nChicago,-87.6,41.9\n", "no place can get a label: row 2 has a latitude beyond"),
        ("lat,lon\n1,2\n3,5\n", "no place can get a label: row 2 has neither a name nor a width"),
        ("name,lat,lon\nAsh,48.123.456,11.5\n", "'48.123.456' is not a number"),
        (collection(feature("a", 1e6, 5e6)), "feature 0: 1e\\+06 is no longitude"),
        (collection(feature("a", "1", 2)), "feature 0: its coordinates"),
        (collection(feature("a", 1, 2, width=-3)), "feature 0: -3 is not a possible width"),
        (collection(feature("a", 1, 2), crs={"properties": {"name": "EPSG:3857"}}), "WGS 84"),
        (collection(feature("road", [0, 0], [1, 1], kind="LineString")), "no points"),
        ('{"format": "maxtotal-instance", "version": 1, "labels": []}', "--zoom is for"),
    ],
)
def test_what_cannot_be_projected_is_named(text, cause):
    with pytest.raises(maxtotal.InputError, match=cause):
        read(text, zoom=3)


@pytest.mark.parametrize(("scale", "doubt"), [(1, "degrees and pixels seem mixed"), (1e5, "different units")])
def test_mixed_units_get_a_warning(scale, doubt):
    rows = "".join(f"{x * scale},{y * scale},60,14\n" for x, y in ((11.5, 48.1), (13.4, 52.5), (10, 53.5), (7, 51)))
    with pytest.warns(UserWarning, match=doubt):
        read("x,y,width,height\n" + rows)


def test_an_ordinary_table_gets_no_warning():
    with warnings.catch_warnings(action="error"):
        assert len(maxtotal.read_instance(ROOT / "docs" / "towns.csv")) == 10


def test_a_place_whose_position_is_the_sum_of_the_others_stays():
    assert len(read("name,lat,lon\na,1,2\nb,3,4\nc,4,6\n", zoom=8)) == 3


@pytest.mark.parametrize("delimiter", ",\t;")
@pytest.mark.parametrize(
    "text",
    [
        'name|x|y|width|height\nAsh|0|0|3|1\n"Mill|9|0|3|1\nElm|20|0|3|1\nPier 7"|30|0|3|1\n',
        'x|y|width|height|name\n0|0|3|1|Ash\n9|0|3|1|"Mill\n30|0|3|1|Pier 7"\n',
    ],
)
def test_a_quote_that_swallows_rows_is_reported(text, delimiter):
    with pytest.raises(maxtotal.InputError, match="row 3: the quote before 'Mill'"):
        read(text.replace("|", delimiter))


def test_labels_that_are_never_shown_are_named():
    instance = maxtotal.Instance(squares((0, 0), (0, 0), (9, 0)).labels, ["Ash", "Oak", "Elm"])
    with pytest.warns(UserWarning) as caught:
        maxtotal.solve(instance)
        maxtotal.solve(instance, allow_occlusion=True)
    barred, crowded = (str(warning.message) for warning in caught if "never shown" in str(warning.message))
    assert "cover another anchor" in barred and barred.endswith("0 ('Ash'), 1 ('Oak')")
    assert "neighbours" in crowded and "Elm" not in crowded


def test_every_reader_takes_open_files(tmp_path):
    instance = squares((0, 0), (1.2, 0))
    maxtotal.write_instance(instance, tmp_path / "map")
    maxtotal.write_labeling(maxtotal.solve(instance).labeling, tmp_path / "ranges.gz")
    with open(tmp_path / "map") as text, open(tmp_path / "ranges.gz", "rb") as packed:
        assert len(maxtotal.read_instance(text)) == len(maxtotal.read_labeling(packed)) == 2
        with pytest.raises(maxtotal.InputError, match=r"map: the file is empty"):
            maxtotal.read_instance(text)
    with gzip.open(tmp_path / "ranges.gz", "rt") as unpacked:
        assert len(maxtotal.read_solution(unpacked, instance)) == 2
    with pytest.raises(maxtotal.InputError, match="closed file"):
        maxtotal.read_labeling(packed)
    assert maxtotal.read_dimacs(io.BytesIO(b"p cnf 1 1\n1 0")).clauses == ((1,),)
    assert read(PLACES, encoding="cp1252", zoom=1).names[1] == "東京"
