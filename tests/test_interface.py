"""What programs and scripts rely on. The files in `released/` record each release; never regenerate them."""

import inspect
import json
import subprocess
import sys

import pytest

import maxtotal
from maxtotal.cli import program
from tests.samples import FORMULAS, ROOT

RELEASES = {path.stem: json.loads(path.read_text()) for path in sorted(ROOT.glob("tests/released/interface-*.json"))}


def each_released(part):
    """Every name in that part of every release's record, with what is recorded of it."""
    cases = [
        pytest.param(name, recorded, id=f"{release}-{name}")
        for release, record in RELEASES.items()
        for name, recorded in record[part].items()
    ]
    return pytest.mark.parametrize(("name", "released"), cases)


@each_released("callables")
def test_a_released_signature_only_gains_optional_parameters(name, released):
    now = [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(getattr(maxtotal, name)).parameters.values()
    ]
    by_place = [parameter for parameter in released if parameter[1] != "KEYWORD_ONLY"]
    assert now[: len(by_place)] == by_place
    assert all(parameter in now for parameter in released)
    assert all(len(parameter) == 3 for parameter in now if parameter not in released)
    assert name in maxtotal.__all__


@each_released("members")
def test_a_released_class_keeps_its_members(name, released):
    kind = getattr(maxtotal, name)
    assert set(released) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
    assert name in maxtotal.__all__


@each_released("commands")
def test_a_released_command_keeps_its_flags_and_defaults(name, released):
    now = {" ".join(p.opts): p.to_info_dict() for p in program.get_command(None, name).params}
    for flag, before in released.items():
        info = now.pop(flag)
        assert json.loads(json.dumps(info["default"])) == before["default"], flag
        assert bool(info.get("is_flag")) == before["flag"]
        assert info["required"] <= before["required"]
        assert set(before["choices"]) <= set(info["type"].get("choices", ()))
    assert not any(info["required"] for info in now.values())


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], {"numpy", "scipy", "networkx", "pysat", "highspy"}),
        (["export", "map.json", "--format", "lp", "-o", "x"], {"networkx", "pysat", "highspy", "svgwrite"}),
        (["check", "map.json", "labeling.json"], {"numba", "networkx", "pysat", "highspy", "svgwrite"}),
        (["solve", "map.json"], {"networkx", "highspy", "pysat", "svgwrite", "scipy.spatial"}),
        (["decode", "map.json", "labeling.json"], {"networkx", "pysat", "highspy", "svgwrite"}),
        (["draw", "map.json", "-o", "x.svg"], {"networkx", "pysat", "highspy", "matplotlib"}),
        (["generate", "parity", "--size", "2", "-o", "x"], {"networkx", "pysat", "highspy", "svgwrite"}),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_command_loads_only_the_libraries_that_it_uses(tmp_path, arguments, unused):
    instance = maxtotal.reduce(maxtotal.read_dimacs(FORMULAS / "one-clause.cnf")).instance
    maxtotal.write_instance(instance, tmp_path / "map.json")
    maxtotal.write_labeling(maxtotal.encode(instance, [1]), tmp_path / "labeling.json")
    command = [sys.executable, "-X", "importtime", "-m", "maxtotal", *arguments]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in loaded
    assert not loaded & unused
