import gzip
import json

import pytest

import maxtotal
from maxtotal.solver.files import streams as files
from maxtotal.solver.files.whole_files import write_file
from tests.samples import HOSTILE_NAME, ROOT, chain, random_map

GOOD = {"format": "maxtotal-instance", "version": 1, "labels": [[0, 0, 0, 1, 0, 1]]}


@pytest.mark.parametrize("name", ["map.json", "map.json.gz"])
def test_instances_and_labelings_come_back_exactly(tmp_path, name):
    instance = maxtotal.Instance(
        random_map(1, 2).labels, [HOSTILE_NAME, "],[null,null]"], threshold=1.5, gap=0.1, extra={"a": [1]}
    )
    maxtotal.write_instance(instance, tmp_path / name)
    first = (tmp_path / name).read_bytes()
    back = maxtotal.read_instance(tmp_path / name)
    assert (back.labels.tolist(), back.names, back.threshold, back.gap, back.extra) == (
        instance.labels.tolist(),
        instance.names,
        1.5,
        0.1,
        {"a": [1]},
    )
    maxtotal.write_instance(back, tmp_path / name)
    assert (tmp_path / name).read_bytes() == first

    maxtotal.write_labeling(maxtotal.Labeling([[0.1, 3], [2, 0]]), tmp_path / name)
    assert json.loads(files.read_bytes(tmp_path / name))["ranges"] == [[0.1, 3], None]
    assert maxtotal.read_labeling(tmp_path / name).ranges.tolist() == [[0.1, 3], [0, 0]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_marked_encodings_are_read(tmp_path, encoding):
    (tmp_path / "map").write_bytes(json.dumps({**GOOD, "names": ["Évry"]}, ensure_ascii=False).encode(encoding))
    assert maxtotal.read_instance(tmp_path / "map").names == ("Évry",)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "maxtotal-labeling"}, '"format" must be'),
        ({"version": 2}, "reads version 1"),
        ({"labels": None}, "must be a list"),
        ({"labels": [[0, 0, 0, 1, 0, 1], [0, 0, 1]]}, "label 1 must be 6 numbers"),
        ({"labels": [[0, "0", 0, 1, 0, 1]]}, "label 0 must be 6 numbers"),
        ({"labels": [[0, True, 0, 1, 0, 1]]}, "label 0 must be 6 numbers"),
        ({"labels": [[0, 0, -1, 2, 0, 1]]}, "negative"),
        ({"labels": [[0, 0, 0, 0, 0, 1]]}, "no width"),
        ({"labels": [[1e200, 0, 0, 1, 0, 1]]}, "not within"),
        ({"labels": [[0, -1e200, 0, 1, 0, 1]]}, "not within"),
        ({"names": ["a", "b"]}, "2 names for 1 labels"),
        ({"names": [1]}, "strings"),
        ({"threshold": "big"}, "must be a number"),
    ],
)
def test_a_bad_instance_names_file_and_cause(tmp_path, change, cause):
    (tmp_path / "bad.json").write_text(json.dumps(GOOD | change))
    with pytest.raises(maxtotal.InputError, match=f"bad.json: .*{cause}"):
        maxtotal.read_instance(tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b'{\n"labels": [', "line 2"),
        (gzip.compress(b"{}" * 99, mtime=0)[:-9], "cut off"),
        (b"[1]", "missing"),
    ],
)
def test_a_broken_file_names_the_cause(tmp_path, content, cause):
    (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(maxtotal.InputError, match=cause):
        maxtotal.read_instance(tmp_path / "bad.json")


def test_a_range_in_degrees_is_refused():
    with pytest.raises(maxtotal.InputError, match="radians"):
        maxtotal.Labeling([[0, 180]])


def test_an_archive_may_not_unpack_without_end(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 1000)
    (tmp_path / "bomb").write_bytes(gzip.compress(b" " * 2000))
    with pytest.raises(maxtotal.InputError, match="limit"):
        files.read_bytes(tmp_path / "bomb")


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    def chunks():
        yield "half"
        raise KeyboardInterrupt

    write_file(tmp_path / "file", "whole")
    with pytest.raises(KeyboardInterrupt):
        write_file(tmp_path / "file", chunks())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["whole"]


def test_a_path_that_cannot_be_written_is_bad_input(tmp_path):
    with pytest.raises(maxtotal.InputError, match="cannot write"):
        maxtotal.write_instance(chain(2), tmp_path)


def test_files_of_format_version_1_open_whole():
    """These files stand for what users have stored. Never regenerate them."""
    folder = ROOT / "tests" / "released" / "version-1"
    instance = maxtotal.read_instance(folder / "instance.json.gz")
    labeling = maxtotal.read_labeling(folder / "certificate" / "labeling.json", instance)
    assert maxtotal.check(instance, labeling).valid
    assert instance.threshold - labeling.total == pytest.approx(instance.gap)
    assert len(maxtotal.decode(instance, labeling).broken) == 1
    assert maxtotal.encode(instance, [1]).total == pytest.approx(labeling.total)
    assert "C2" in maxtotal.draw(instance, labeling, diagram=True)
    assert maxtotal.check_certificate(instance, folder / "certificate").valid
    assert maxtotal.read_solution(folder / "highs.sol", instance).total == pytest.approx(labeling.total)
