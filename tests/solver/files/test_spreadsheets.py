import csv

import pytest

import maxtotal
from tests.samples import random_map

LABELS = [[1234.5, -2, 0, 3, 0, 1], [4, 0.25, 2, 0, 1.5, 0]]
PLAIN = "name,x,y,width,height,anchor\nÉvry,1234.5,-2,3,1,lower-left\nKöln,4,0.25,2,1.5,upper-right\n"


def read(tmp_path, content, **options):
    (tmp_path / "map.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return maxtotal.read_instance(tmp_path / "map.csv", **options)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ";").replace(".", ","),
        "sep=;\n" + PLAIN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        PLAIN.replace("1234.5", '"1,234.5"').replace("-2", "−2"),
        'Cities, "large" ones\n\n' + PLAIN.replace("\n", ",,\n,,,,\n"),
        PLAIN.replace(",", " , ").replace("name , x , y , width", "NAME , X , Y , Width"),
        PLAIN.replace("anchor", "Anchor corner").replace("lower-left", "").replace("upper-right", "NE"),
        "y,people,height,width,x,name,corner\n-2,9,1,3,1.2345e3,Évry,Bottom Left\n.25,n/a,1.5,2,+4,Köln,top_right",
    ],
)
def test_tables_as_spreadsheets_save_them(tmp_path, content):
    instance = read(tmp_path, content)
    assert (instance.labels.tolist(), instance.names) == (LABELS, ("Évry", "Köln"))


def test_a_row_of_sums_is_no_label(tmp_path):
    with pytest.warns(UserWarning, match="ignored row 4"):
        assert read(tmp_path, PLAIN + "Total,1238.5,-1.75,5,2.5,").labels.tolist() == LABELS


def test_ranges_may_be_sorted_and_their_columns_moved(tmp_path):
    (tmp_path / "ranges.csv").write_text("Length;Label;Start\n1,5;1;0\n2;0;0,25\n")
    assert maxtotal.read_solution(tmp_path / "ranges.csv", random_map(0, 2)).ranges.tolist() == [[0.25, 2], [0, 1.5]]


def test_a_legacy_code_page_is_read_when_named(tmp_path):
    with pytest.raises(maxtotal.InputError, match=r"row 2.*--encoding"):
        read(tmp_path, PLAIN.encode("shift_jis", errors="ignore").replace(b"vry", "東京".encode("shift_jis")))
    assert read(tmp_path, PLAIN.encode("cp1252"), encoding="cp1252").names == ("Évry", "Köln")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PLAIN.replace("0.25", "north"), "row 3, column y: 'north' is not a number"),
        (PLAIN.replace("0.25", ""), "row 3, column y: no value"),
        (PLAIN.replace("0.25", "NaN"), "row 3, column y"),
        (PLAIN.replace(",3,", ",-3,"), "row 2, column width: '-3' is not a possible width"),
        (PLAIN.replace("0.25", '"0,25"'), "row 3, column y: '0,25' has another decimal mark"),
        ("x;y;width;height\n1.234;2;3;4\n", "row 2, column x: '1.234' may hold a decimal mark or a thousands"),
        ('x,y,width,height\n1,"2,345",3,4\n', "row 2, column y: '2,345' may hold"),
        ("x,y,width,height\n1,5,2,3,4\n", "row 2, column 5"),
        (PLAIN.replace("upper-right", "sideways"), "row 3, column anchor"),
        (PLAIN.replace("height", "depth"), "no header has height"),
        (PLAIN.replace("anchor", "X"), "two columns for x"),
        (PLAIN.replace("Köln", '"Köln'), "quoted value"),
    ],
)
def test_a_doubtful_value_is_named_by_row_and_column(tmp_path, content, cause):
    with pytest.raises(maxtotal.InputError, match=cause):
        read(tmp_path, content)


def test_a_name_never_becomes_a_formula_and_comes_back_unchanged(tmp_path):
    names = ["=1+1", "+a", "-b", "@c", "'=d", "'s-Hertogenbosch", 'x,"y";=z\nw']
    instance = maxtotal.Instance(random_map(0, 7, room=9).labels, names)
    labeling = maxtotal.solve(instance).labeling
    maxtotal.write_labeling(labeling, tmp_path / "ranges.csv")
    maxtotal.export(instance, tmp_path / "labels.csv", "csv")
    for file in ("ranges.csv", "labels.csv"):
        with open(tmp_path / file, newline="") as text:
            assert [row["name"] for row in csv.DictReader(text)] == ["'" + name for name in names[:5]] + names[5:]
    back = maxtotal.read_instance(tmp_path / "labels.csv")
    assert (back.labels.tolist(), back.names) == (instance.labels.tolist(), instance.names)
    assert maxtotal.read_solution(tmp_path / "ranges.csv", instance).ranges.tolist() == labeling.ranges.tolist()
