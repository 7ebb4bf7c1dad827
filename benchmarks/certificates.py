"""Writing and checking certificates, beside reading the map and listing its neighbours."""

import sys
from pathlib import Path

import maxtotal
from benchmarks.measure import command, peer, publish


def certificates(scratch, files):
    instance, folder, rows = scratch / "instance.json", scratch / "certificate", []

    def generated(family, size):
        maxtotal.write_dimacs(maxtotal.generate(family, size, 1), path := scratch / f"{family}-{size}.cnf")
        return path

    def measure(name, formula, written):
        checked, floor = command("recheck", instance, folder, "--formula", formula), peer("neighbours", instance)
        assert checked.result["valid"]
        costs = f"{written.seconds:.1f}", f"{checked.seconds:.1f}", f"{checked.seconds / floor.seconds:.1f}"
        rows.append([name, f"{written.result['labels']:,}", *costs, f"{checked.gigabytes:.2f}"])
        print(rows[-1], file=sys.stderr, flush=True)

    path = generated("honeycomb", 6)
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
    cases = [(generated("honeycomb", 12), "compact"), (generated("planted", 1550), "paper")]
    for path, style in cases + [(Path(file).resolve(), "bent") for file in files if ".cnf" in file]:
        measure(
            f"{path.stem}, {style}",
            path,
            command("reduce", path, "--style", style, "-o", instance, "--certificate", folder),
        )
    publish("certificates", ["map", "labels", "build and write, s", "`recheck`, s", "÷ peer", "GB"], rows)
