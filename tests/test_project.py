"""The architecture, the public interface, and the docs."""

import doctest
import importlib
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
import time

import pytest

import maxtotal
from tests.samples import ROOT

SOURCES = sorted(path for folder in ("solver", "reduction") for path in (ROOT / folder).rglob("*.py"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def module_name(path):
    return ".".join(("maxtotal", *path.relative_to(ROOT).with_suffix("").parts))


def test_the_examples_in_docstrings():
    names = ["maxtotal", *(module_name(path).removesuffix(".__init__") for path in SOURCES)]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in maxtotal.__all__ if f"`{name}`" not in text] == ["__version__"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_a_pages_examples_run_and_its_links_lead_somewhere(page, cli, tmp_path, monkeypatch):
    for folder in ("formulas", "docs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    text, printed = page.read_text("utf-8"), ""
    for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(code, {})
        elif language == "sh":
            commands = [shlex.split(line, comments=True) for line in code.splitlines()]
            printed = "".join(cli(*words[1:]).stdout for words in commands if words[0] == "maxtotal")
        elif language == "text" and printed:
            # Which of several equally good places takes the loss may differ between versions of the libraries.
            assert {line for line in code.splitlines() if not line.startswith(("false", "lost"))} <= set(
                printed.splitlines()
            )
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists()


def test_the_papers_statements_point_at_code_and_tests_that_exist():
    tests = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    for name in re.findall(r"`(.+?)`", (ROOT / "docs" / "paper.md").read_text("utf-8")):
        assert f"def {name}(" in tests or (ROOT / name).is_file()


def test_the_committed_example_is_what_the_reduction_builds():
    stored = maxtotal.read_instance(ROOT / "out" / "example" / "instance.json")
    built = maxtotal.reduce(maxtotal.read_dimacs(ROOT / "formulas" / "contradiction.cnf"), style="compact").instance
    assert stored.labels == pytest.approx(built.labels)


@pytest.mark.slow
def test_the_tests_have_the_same_names_in_every_process():
    """Parallel workers refuse to run otherwise. A timestamp or a set's order in a parameter is enough."""

    def names(seed):
        command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "-p", "no:cacheprovider"]
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        listing = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=True).stdout
        return [line for line in listing.splitlines() if b"::" in line]

    first = names("1")
    time.sleep(1)
    assert first == names("2") != []
