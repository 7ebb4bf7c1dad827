"""Timing, and tables in the docs."""

import json
import math
import os
import re
import signal
import statistics
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import maxtotal
from benchmarks import maps
from maxtotal.solver.support.compiled import running

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
EIGHT = ROOT / "formulas" / "unsat-6v8c-cycle.cnf"

SEEDS = range(1, 6)
"""Each generated map comes in these."""

REPEAT_BELOW = 0.1
"""Seconds under which a run is so short that it is made three times."""

COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#1a1a1a"]
MARKERS = "osD^vx"


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    result: dict


# A child's peak memory includes its parent's at the fork, so a small process stands between.
_METER = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:])
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(os.waitstatus_to_exitcode(status))
"""


def process(*arguments, codes=(0,)):
    """A whole Python process that prints one JSON object: its wall time and its peak memory."""
    start = time.perf_counter()
    command = [sys.executable, "-S", "-c", _METER, sys.executable, *map(os.fspath, arguments)]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=False)
    assert done.returncode in codes, command
    seconds = time.perf_counter() - start
    *_, result, peak = done.stdout.splitlines()
    return Run(seconds, int(peak) / 1e9, json.loads(result))


def command(*arguments, **options):
    """A `maxtotal` command as a whole process."""
    return process("-m", "maxtotal", *map(str, arguments), "--json", **options)


def peer(name, *arguments):
    """A function of `benchmarks.peers` as a whole process."""
    return process("-m", "benchmarks.peers", name, *map(str, arguments))


def attempt(name, path, seconds, *arguments):
    """A solver's seconds and value; or infinity and None if it is not done within so much processor time."""
    command = [sys.executable, "-m", "benchmarks.peers", name, *map(str, (path, seconds, *arguments))]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    if done.returncode == -signal.SIGPROF:
        return math.inf, None
    assert done.returncode == 0, done.stderr.decode()
    result = json.loads(done.stdout.splitlines()[-1])
    return result["seconds"], result["value"]


def shown(seconds, limit):
    return f"{seconds:.3g}" if seconds < math.inf else f"> {limit:.3g}"


def median_and_worst(values, worst):
    """A cell of a table. ``worst`` is `max` or `min`."""
    return f"{statistics.median(values):.3g} ({worst(values):.3g})"


def median(runs):
    """The run whose first field, its seconds, is the median."""
    return sorted(runs, key=lambda run: run[0])[len(runs) // 2]


@cache
def warm_up():
    """Load the compiled loops and the libraries, which is part of start-up."""
    jittered = maps.disturbed(maxtotal.reduce(maxtotal.generate("honeycomb", 4)).instance, "jitter 1e-7")
    with running(as_machine_code=True):
        for occlusion in (False, True):
            maxtotal.solve(maps.scattered(150), allow_occlusion=occlusion, time_limit=2)
        maxtotal.solve(jittered)
        maxtotal.solve(maxtotal.generate_map("matching", 12).instance)


def solved(instance, **options):
    """The seconds and the solution of `solve` on the labels alone. That includes its check of its own labeling."""
    warm_up()
    bare = maxtotal.Instance(instance.labels)
    with running(as_machine_code=True):
        runs = [timed(maxtotal.solve, bare, **options)]
        if runs[0][0] < REPEAT_BELOW:
            runs += [timed(maxtotal.solve, bare, **options) for _ in range(2)]
    return median(runs)


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def _marked(name):
    return re.compile(f"(<!-- {name} -->\n)(.*?)(<!-- end -->)", re.DOTALL)


def published(name):
    """The rows of a table in the docs, each with its cells by their headings."""
    pages = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    lines = [line for line in _marked(name).search(pages)[2].splitlines() if line.startswith("|")]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]
    return [dict(zip(rows[0], row, strict=True)) for row in rows[2:]]


def publish(name, header, rows, remark=""):
    """Print a table, and put it between its markers in the docs."""
    alignment = ["---"] + ["---:"] * (len(header) - 1)
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, alignment, *rows)]
    table = "\n".join(lines) + (f"\n\n{remark}" if remark else "")
    print(f"\n{name}\n{table}", flush=True)
    for page in DOCS.glob("*.md"):
        text, count = _marked(name).subn(lambda match: f"{match[1]}{table}\n{match[3]}", page.read_text("utf-8"))
        if count:
            page.write_text(text, "utf-8")


def panels(count):
    from matplotlib import pyplot, rcParams

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "maxtotal"})
    return pyplot.subplots(1, count, figsize=(4.6 * count, 3.6), layout="constrained")


def save(figure, name):
    figure.savefig(DOCS / "images" / f"{name}.svg", metadata={"Date": None, "Creator": None})
