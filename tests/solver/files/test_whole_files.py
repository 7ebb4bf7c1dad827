import bz2
import gzip
import lzma
import os
import subprocess
import sys

import pytest

from maxtotal.solver.files.whole_files import write_file

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs modes and signals")

KILLED = """
import os, sys
from maxtotal.solver.files import whole_files
if sys.argv[2] == "named":
    whole_files._nameless = lambda folder: None
def chunks():
    yield "x" * 100_000
    os.kill(os.getpid(), 9)
whole_files.write_file(sys.argv[1], chunks())
"""


@pytest.mark.parametrize(("suffix", "library"), [("gz", gzip), ("XZ", lzma), ("bz2", bz2)])
def test_a_packed_file_is_what_its_name_says(tmp_path, suffix, library):
    write_file(tmp_path / f"file.{suffix}", ["one ", b"two"])
    assert library.decompress((tmp_path / f"file.{suffix}").read_bytes()) == b"one two"


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_overwriting_keeps_the_mode(tmp_path, mode):
    write_file(tmp_path / "file", "old")
    (tmp_path / "file").chmod(mode)
    write_file(tmp_path / "file", "new")
    assert ((tmp_path / "file").stat().st_mode & 0o777, (tmp_path / "file").read_text()) == (mode, "new")


@pytest.mark.parametrize("scratch", ["nameless", "named"])
def test_a_killed_run_leaves_nothing_for_good(tmp_path, scratch):
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path / "file", scratch]).returncode == -9
    assert scratch == "nameless" or len(os.listdir(tmp_path)) == 1
    write_file(tmp_path / "other", "text")
    assert os.listdir(tmp_path) == ["other"]


def test_the_scratch_file_of_a_live_run_is_spared(tmp_path, monkeypatch):
    monkeypatch.setattr("maxtotal.solver.files.whole_files._nameless", lambda folder: None)
    rival = "import sys; from maxtotal.solver.files.whole_files import write_file; write_file(sys.argv[1], 'x')"

    def chunks():
        yield "x" * 100_000
        subprocess.run([sys.executable, "-c", rival, tmp_path / "other"], check=True)

    write_file(tmp_path / "file", chunks())
    assert sorted(os.listdir(tmp_path)) == ["file", "other"]
