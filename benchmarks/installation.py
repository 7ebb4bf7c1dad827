"""How much room a plain install takes. This needs the package index."""

import subprocess
import sys
from importlib.metadata import distributions

from benchmarks.measure import ROOT, publish

LARGEST = 6
"""So many packages get a row of their own."""


def _megabytes_by_package(environment):
    (packages,) = environment.glob("lib/python*/site-packages")
    return {
        package.name: sum(file.locate().stat().st_size for file in package.files) / 1e6
        for package in distributions(path=[str(packages)])
    }


def install(scratch, files):
    subprocess.run([sys.executable, "-m", "venv", scratch], check=True)
    present = _megabytes_by_package(scratch)
    subprocess.run([scratch / "bin" / "python", "-m", "pip", "install", "--quiet", ROOT], check=True)
    added = {name: size for name, size in _megabytes_by_package(scratch).items() if name not in present}
    names = sorted(added, key=added.get, reverse=True)
    sizes = {name: added[name] for name in names[:LARGEST]}
    sizes[f"{len(names) - LARGEST} others"] = sum(added[name] for name in names[LARGEST:])
    sizes["all"] = sum(added.values())
    publish("install", ["package", "MB"], [[name, f"{size:.0f}"] for name, size in sizes.items()])
