"""Instances from a second to beyond ten minutes, with the times of five solvers."""

import math
from concurrent.futures import ThreadPoolExecutor

import maxtotal
from benchmarks.measure import attempt, publish, shown

SHORT, LONG = 10, 600
"""Seconds of processor time. The solvers that are given the map get the long one on each family's last rung."""

RUNGS = [("xor", 4), ("xor", 8), ("matching", 8), ("matching", 24), ("circuit", 16), ("circuit", 32)]
TOPS = [("xor", 19), ("circuit", 60)]


def _jobs(scratch, family, size, limit):
    built, stem = maxtotal.generate_map(family, size, 1), scratch / f"{family}-{size}"
    bare = maxtotal.strip(built.instance)[0]
    maxtotal.write_instance(bare, f"{stem}.json")
    maxtotal.write_dimacs(maxtotal.generate(family, size, 1), f"{stem}.cnf")
    for kind, options in (("wcsp", {"unit": math.radians(0.01)}), ("mps", {}), ("wcnf", {"unit": math.radians(0.01)})):
        maxtotal.export(bare, f"{stem}.{kind}", kind, **options)
    return len(bare), [
        ("ours", f"{stem}.json", limit),
        ("toulbar2", f"{stem}.wcsp", limit, 1),
        ("highs", f"{stem}.mps", limit, built.gap / 2),
        ("rc2", f"{stem}.wcnf", limit),
        ("kissat", f"{stem}.cnf", min(limit, 60)),
    ]


def ladder(scratch, files):
    rows = []
    with ThreadPoolExecutor(2) as pool:
        started = {}
        for rung in TOPS + RUNGS:
            labels, jobs = _jobs(scratch, *rung, LONG if rung in TOPS else SHORT)
            started[rung] = labels, [(pool.submit(attempt, *job), job[2]) for job in jobs]
        for (family, size), (labels, runs) in sorted(started.items()):
            answer = "SAT" if family == "circuit" else "UNSAT"
            rows.append([family, size, answer, f"{labels:,}", *(shown(run.result()[0], limit) for run, limit in runs)])
            print(rows[-1], flush=True)
    publish("ladder", ["family", "size", "answer", "labels", "`solve`", "toulbar2", "HiGHS", "RC2", "Kissat"], rows)
