"""`solve` beside toulbar2, HiGHS and CP-SAT, on every kind of map."""

import math
import statistics

import maxtotal
from benchmarks import maps
from benchmarks.measure import ROOT, attempt, publish, shown, solved

SECONDS = 20
"""What a peer gets, and no more than the best before it took."""

QUARTER_DEGREE = math.radians(0.25)
TOULBAR2 = [(QUARTER_DEGREE, 1), (QUARTER_DEGREE, 0), (1e-5, 1)]
"""The unit of its costs, and whether it enforces virtual arc consistency. Its optimum is then only that exact."""


def _cases():
    eight = maxtotal.read_dimacs(ROOT / "formulas" / "unsat-6v8c-cycle.cnf")
    planted, honeycomb = maxtotal.generate("planted", 30, 1), maxtotal.generate("honeycomb", 4, 1)
    for name, formula in {"eight clauses": eight, "planted 30": planted, "honeycomb 4": honeycomb}.items():
        for style in ("paper", "compact", "bent"):
            yield f"{name}, {style}", maxtotal.reduce(formula, style=style).instance, False
    for family, size, answer in (("xor", 3, False), ("xor", 4, True), ("matching", 8, True), ("matching", 12, False)):
        lattice = maxtotal.generate_map(family, size, 1, satisfiable=answer).instance
        yield f"{family} {size}, {'SAT' if answer else 'UNSAT'}", lattice, False
    for how in ("jitter 1e-10", "jitter 1e-7", "10 added"):
        yield f"eight clauses, paper, {how}", maps.disturbed(maxtotal.reduce(eight).instance, how), False
    for code, population, scale, occlusion in (
        ("JP", 15_000, 200, False),
        ("DE", 5_000, 300, False),
        ("US", 15_000, 120, False),
        ("ES", 100_000, 200, True),
    ):
        yield code + ", occlusion" * occlusion, maps.country(code, population, scale), occlusion


def peers(scratch, files):
    rows, ratios = [], []
    for name, instance, occlusion in _cases():
        ours, solution = solved(instance, allow_occlusion=occlusion)
        assert solution.optimal
        best = limit = SECONDS
        toulbar2 = math.inf
        for unit, vac in TOULBAR2:
            try:
                maxtotal.export(instance, scratch / "model.wcsp", "wcsp", allow_occlusion=occlusion, unit=unit)
            except maxtotal.InputError:  # too many ranges to list
                break
            toulbar2 = min(toulbar2, attempt("toulbar2", scratch / "model.wcsp", best, vac)[0])
            best = min(best, toulbar2)
        cells = [shown(toulbar2, limit)]
        maxtotal.export(instance, scratch / "model.mps", "mps", allow_occlusion=occlusion)
        for peer in ("highs", "cpsat"):
            seconds = attempt(peer, scratch / "model.mps", best, (instance.gap or 2e-6) / 2)[0]
            cells.append(shown(seconds, best))
            best = min(best, seconds)
        ratios.append((best / ours, best))
        rows.append([name, f"{len(instance):,}", f"{ours:.3f}", *cells, f"{'> ' * (best == limit)}{best / ours:.1f}"])
        print(rows[-1], flush=True)
    slow = [ratio for ratio, best in ratios if best > 0.1]
    overall, of_slow = (statistics.geometric_mean(some) for some in ([ratio for ratio, _ in ratios], slow))
    remark = f"The geometric mean of the last column is at least {overall:.1f}. "
    remark += f"On the {len(slow)} maps where the best peer takes over 0.1 s, it is at least {of_slow:.1f}."
    publish(
        "peers",
        ["map", "labels", "`solve`, s", "toulbar2, s", "HiGHS, s", "CP-SAT, s", "best peer ÷ ours"],
        rows,
        remark,
    )
