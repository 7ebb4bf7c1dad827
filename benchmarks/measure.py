"""Timing, and tables in the docs."""

import json
import math
import os
import re
import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import maxtotal
from benchmarks import maps

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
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
    return process("-m", "maxtotal", *map(str, arguments), "--json", **options)


def peer(name, *arguments):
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


def median(runs):
    return sorted(runs, key=lambda run: run[0])[len(runs) // 2]


@cache
def warm_up():
    """Load the compiled loops and the libraries, which is part of start-up."""
    for occlusion in (False, True):
        maxtotal.solve(maps.scattered(150), allow_occlusion=occlusion, time_limit=2)
    maxtotal.solve(maps.disturbed(maxtotal.reduce(maxtotal.generate("honeycomb", 4)).instance, "jitter 1e-7"))


def solved(instance, **options):
    """The seconds and the solution of `solve` on the labels alone, checked. A short run is the median of three."""
    warm_up()
    bare = maxtotal.Instance(instance.labels)
    runs = [timed(maxtotal.solve, bare, **options)]
    runs += [timed(maxtotal.solve, bare, **options) for _ in range(2 * (runs[0][0] < 1.5))]
    assert maxtotal.check(bare, runs[0][1].labeling, allow_occlusion=options.get("allow_occlusion", False)).valid
    return median(runs)


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def publish(name, header, rows, remark=""):
    """Print a table, and put it between its markers in the docs."""
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] + ["---:"] * (len(header) - 1), *rows)]
    table = "\n".join(lines) + (f"\n\n{remark}" if remark else "")
    print(f"\n{name}\n{table}", flush=True)
    marked = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in DOCS.glob("*.md"):
        text, count = marked.subn(lambda match: f"{match[1]}{table}\n{match[2]}", page.read_text("utf-8"))
        if count:
            page.write_text(text, "utf-8")


def panels(count):
    from matplotlib import pyplot, rcParams

    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "maxtotal"})
    return pyplot.subplots(1, count, figsize=(4.6 * count, 3.6), layout="constrained")


def save(figure, name):
    figure.savefig(DOCS / "images" / f"{name}.svg", metadata={"Date": None, "Creator": None})
