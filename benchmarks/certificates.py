"""Writing and checking certificates: beside listing the map's neighbours, and one checker beside the other."""

import sys
from pathlib import Path

import maxtotal
from benchmarks.measure import ROOT, command, peer, publish


def generated(scratch, family, size):
    path = scratch / f"{family}-{size}.cnf"
    maxtotal.write_dimacs(maxtotal.generate(family, size, 1), path)
    return path


def given(files):
    """The formulas on the command line, each with its style."""
    return [(Path(file).resolve(), "bent") for file in files if ".cnf" in file]


def certificates(scratch, files):
    instance = scratch / "instance.json"
    folder = scratch / "certificate"
    rows = []

    def measure(name, formula, written):
        checked = command("recheck", instance, folder, "--formula", formula)
        floor = peer("neighbours", instance)
        assert checked.result["valid"]
        costs = f"{written.seconds:.1f}", f"{checked.seconds:.1f}", f"{checked.seconds / floor.seconds:.1f}"
        rows.append([name, f"{written.result['labels']:,}", *costs, f"{checked.gigabytes:.2f}"])
        print(rows[-1], file=sys.stderr, flush=True)

    path = generated(scratch, "honeycomb", 6)
    measure(
        "honeycomb-6, compact, refuted",
        path,
        command("verify", path, "--style", "compact", "--certificate", "-o", scratch),
    )
    path = scratch / "xor.cnf"
    measure(
        "xor-20, lattice",
        path,
        command("generate", "xor", "--size", 20, "-o", path, "--map", instance, "--certificate", folder),
    )
    cases = [(generated(scratch, "honeycomb", 12), "compact"), (generated(scratch, "planted", 1550), "paper")]
    for path, style in cases + given(files):
        measure(
            f"{path.stem}, {style}",
            path,
            command("reduce", path, "--style", style, "-o", instance, "--certificate", folder),
        )
    publish("certificates", ["map", "labels", "build and write, s", "`recheck`, s", "÷ peer", "GB"], rows)


def verified(scratch, files):
    """Both checkers on the same files, in turn. `make proof` has to have built the proved one."""
    instance = scratch / "instance.json"
    folder = scratch / "certificate"
    rows = []

    def measure(name, formula, written):
        call = "recheck", instance, folder, "--formula", formula
        python, proved = command(*call), command(*call, "--verified")
        assert python.result["claim"] == proved.result["claim"]
        seconds = f"{python.seconds:.1f}", f"{proved.seconds:.1f}", f"{proved.seconds / python.seconds:.1f}"
        rows.append([name, f"{written.result['labels']:,}", *seconds, f"{proved.gigabytes:.2f}"])
        print(rows[-1], file=sys.stderr, flush=True)

    path = scratch / "xor.cnf"
    written = command("generate", "xor", "--size", 20, "-o", path, "--map", instance, "--certificate", folder)
    measure("xor-20, lattice", path, written)
    cases = [(ROOT / "formulas" / "pigeons-3-in-2.cnf", "tiles"), (generated(scratch, "honeycomb", 12), "compact")]
    for path, style in cases + given(files):
        written = command("reduce", path, "--style", style, "-o", instance, "--certificate", folder)
        measure(f"{path.stem}, {style}", path, written)
    publish("verified", ["map", "labels", "`recheck`, s", "`--verified`, s", "ratio", "GB"], rows)
