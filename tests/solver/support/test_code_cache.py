"""Stored machine code is never stale, and never fatal."""

import importlib
import sys
from pathlib import Path

import pytest

from maxtotal.solver.support import code_cache, machine_code
from maxtotal.solver.support.compiled import running
from maxtotal.solver.support.fingerprint import fingerprint

FILES = {
    "loop_constants": "TURN = 12\nSTEP = 1\nUNUSED = 0\n",
    "loop_callee": """
from typing import NamedTuple
from loop_constants import TURN
from maxtotal.solver.support.compiled import leaf

class Pair(NamedTuple):
    low: int
    high: int

@leaf
def turned(x):
    return x % TURN
""",
    "loop_caller": """
import loop_constants
from loop_callee import Pair, turned
from maxtotal.solver.support.compiled import compiled

@compiled
def loop(pair):
    return turned(pair.high) + loop_constants.STEP
""",
}


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Import the files afresh from a new folder, with one text replaced, as a new process would after an upgrade."""
    monkeypatch.setenv(code_cache.VARIABLE, str(tmp_path / "cache"))
    machine_code._say_once.cache_clear()

    def imported(old="", new=""):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text.replace(old, new))
            sys.modules.pop(name, None)
        monkeypatch.syspath_prepend(folder)
        return importlib.import_module("loop_caller")

    with running(as_machine_code=True):
        yield imported


def result(module):
    """What the loop returns, and whether it had to be compiled."""
    return module.loop(module.Pair(20, 30)), bool(module.loop._machine_code.stats.cache_misses)


@pytest.mark.parametrize(
    ("old", "new", "value"),
    [
        ("TURN = 12", "TURN = 7", 3),
        ("STEP = 1", "STEP = 2", 8),
        ("x % TURN", "x // TURN", 3),
        ("low: int\n    high: int", "high: int\n    low: int", 9),
    ],
)
def test_a_change_in_another_file_is_noticed(install, old, new, value):
    assert result(install()) == (7, True)
    assert result(install(old, new)) == (value, True)


def test_another_copy_with_unrelated_changes_finds_the_same_code(install):
    assert result(install()) == (7, True)
    assert result(install("UNUSED = 0", "UNUSED = 1")) == (7, False)
    assert fingerprint(install("@", "\n# moved down\n@").loop) == fingerprint(install().loop)


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data[:-100], lambda data: data[:99] + data[:98:-1]])
def test_a_damaged_file_is_replaced(install, tmp_path, damage):
    result(install())
    (path,) = (tmp_path / "cache").rglob("*.nbc")
    path.write_bytes(damage(path.read_bytes()))
    assert result(install()) == (7, True)
    assert result(install()) == (7, False)


def test_a_full_disk_costs_only_time(install, tmp_path, monkeypatch, caplog):
    def refuse(path, _):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", refuse)
    assert result(install()) == (7, True)
    assert "NUMBA_CACHE_DIR" in caplog.text
    assert not list((tmp_path / "cache" / "maxtotal").iterdir())


def test_without_a_folder_the_message_says_how_to_give_one(install, tmp_path, caplog):
    (tmp_path / "cache").write_text("a file is in the way")
    assert result(install()) == (7, True)
    assert "set NUMBA_CACHE_DIR" in caplog.text
    assert "once" not in caplog.text


def test_old_versions_do_not_pile_up(tmp_path, monkeypatch):
    monkeypatch.setenv(code_cache.VARIABLE, str(tmp_path))
    for version in range(2 * code_cache._KEPT_VERSIONS):
        assert code_cache.store("loop", str(version), b"code")
    assert len(list(tmp_path.rglob("*.nbc"))) == code_cache._KEPT_VERSIONS
