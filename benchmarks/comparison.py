"""`solve` beside toulbar2, HiGHS and CP-SAT, on every kind of map, and on many seeds of the family `matching`.

A peer is stopped after `PEER_SECONDS` (in the environment). Its time is then known only from below, and so is each
ratio that it goes into.
"""

import math
import os
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import NamedTuple

import maxtotal
from benchmarks import maps
from benchmarks.measure import EIGHT, SEEDS, attempt, median_and_worst, publish, solved

PEER_SECONDS = float(os.environ.get("PEER_SECONDS", 30))
SLOW_PEER = 0.1
"""Seconds from which on a peer's time is more than overhead."""

MATCHING_RINGS = (8, 12, 16, 20, 24)
MATCHING_SEEDS = range(1, 9)
MATCHING_LIMIT = 10
MATCHING_UNRIVALLED = 0.5
"""Seconds within which a map of that family counts as solved at once, so that no peer is asked."""

QUARTER_DEGREE = math.radians(0.25)


class Peer(NamedTuple):
    """A function of `benchmarks.peers`, and the export that it reads. toulbar2's optimum is only as exact as its unit.

    ``vac`` is whether it enforces virtual arc consistency.
    """

    name: str
    function: str
    format: str
    unit: float | None = None
    vac: bool = False


PEERS = [
    Peer("toulbar2", "toulbar2", "wcsp", QUARTER_DEGREE, vac=True),
    Peer("toulbar2", "toulbar2", "wcsp", QUARTER_DEGREE),
    Peer("toulbar2", "toulbar2", "wcsp", 1e-5, vac=True),
    Peer("HiGHS", "highs", "mps"),
    Peer("CP-SAT", "cpsat", "mps"),
]
MATCHING_PEERS = [PEERS[0], PEERS[3]]
"""Those that use the linear relaxation, or come close to it."""


class Case(NamedTuple):
    """A stripped map, the gap within which a peer may stop, and the seconds of `solve`."""

    instance: maxtotal.Instance
    occlusion: bool
    gap: float
    ours: float


class Result(NamedTuple):
    """A peer's seconds, and those of its export. One that has not ``finished`` would take longer."""

    peer: Peer
    seconds: float
    export: float
    finished: bool


def _case(instance, seed, occlusion=False, time_limit=None):
    stripped, _ = maxtotal.strip(instance, seed)
    seconds, solution = solved(stripped, allow_occlusion=occlusion, time_limit=time_limit)
    gap = instance.gap / 2 if instance.gap else 1e-6
    return Case(stripped, occlusion, gap, seconds if solution.optimal else math.inf)


def _best_of(rivals, case, limit, stem):
    """The fastest peer; or the first, if none finishes. Each gets no more time than the best before it took."""
    best = None
    exports = {}
    for peer in rivals:
        path = stem.with_name(f"{stem.name}-{peer.unit}.{peer.format}")
        if path not in exports:
            start = time.thread_time()
            try:
                maxtotal.export(case.instance, path, peer.format, allow_occlusion=case.occlusion, unit=peer.unit)
            except maxtotal.InputError:  # too many ranges to list
                continue
            exports[path] = time.thread_time() - start
        seconds, _ = attempt(peer.function, path, limit, int(peer.vac) if peer.unit else case.gap)
        if best is None or seconds < limit:
            best = Result(peer, min(seconds, limit), exports[path], seconds < limit)
            limit = best.seconds
    for path in exports:
        path.unlink()
    return best


def _peer_results(cases, stem):
    """All peers try the first seed. The other seeds go to the one that won."""
    rivals = PEERS
    results = []
    for case in cases:
        results.append(_best_of(rivals, case, PEER_SECONDS, stem))
        rivals = [results[-1].peer]
    return results


def _reduced(family, size, style, seed):
    return maxtotal.reduce(maxtotal.generate(family, size, seed), style=style).instance


def _lattice(family, size, satisfiable, seed):
    return maxtotal.generate_map(family, size, seed, satisfiable=satisfiable).instance


def _maps():
    """Each map's name, an instance for each seed, and whether occlusion is allowed. A fixed map is just shuffled."""
    eight = {style: maxtotal.reduce(maxtotal.read_dimacs(EIGHT), style=style).instance for style in maps.STYLES}
    for style, instance in eight.items():
        yield f"eight clauses, {style}", [instance] * len(SEEDS), False
    for (family, size), style in product([("planted", 30), ("honeycomb", 4)], maps.STYLES):
        yield f"{family} {size}, {style}", [_reduced(family, size, style, seed) for seed in SEEDS], False
    for family, size, answer in [("xor", 3, False), ("xor", 4, True), ("matching", 8, True), ("matching", 12, False)]:
        name = f"{family} {size}, {'SAT' if answer else 'UNSAT'}"
        yield name, [_lattice(family, size, answer, seed) for seed in SEEDS], False
    for change in ("jitter 1e-10", "jitter 1e-7", "10 added"):
        yield f"eight clauses, paper, {change}", [maps.disturbed(eight["paper"], change, seed) for seed in SEEDS], False
    for country in maps.COUNTRIES:
        if country.code in ("JP", "DE", "US", "ES"):
            yield country.name, [country.instance()], country.occlusion


def _ratios(cases, results, with_export):
    pairs = zip(cases, results, strict=True)
    return [(result.seconds + (result.export if with_export else 0)) / case.ours for case, result in pairs]


def _peers_row(name, cases, results, unshuffled):
    at_least = "" if all(result.finished for result in results) else "> "
    return [
        name,
        f"{len(cases[0].instance):,}",
        median_and_worst([case.ours for case in cases], max),
        f"{cases[0].ours:.3g} / {unshuffled:.3g}",
        results[0].peer.name if results[0].finished else "none",
        f"{at_least}{statistics.median(result.seconds for result in results):.3g}",
        at_least + median_and_worst(_ratios(cases, results, with_export=False), min),
        at_least + median_and_worst(_ratios(cases, results, with_export=True), min),
    ]


def _summary(cases, results):
    with_export = []
    where_slow = []
    for seeds, theirs in zip(cases, results, strict=True):
        with_export.append(statistics.median(_ratios(seeds, theirs, with_export=True)))
        if statistics.median(result.seconds for result in theirs) > SLOW_PEER:
            where_slow.append(statistics.median(_ratios(seeds, theirs, with_export=False)))
    return (
        f"A peer is stopped after {PEER_SECONDS:g} s. With its export, the geometric mean of the medians is at"
        f" least {statistics.geometric_mean(with_export):.1f}, and the least is {min(with_export):.1f}.\nWithout the"
        f" export, on the {len(where_slow)} maps where the peer takes over {SLOW_PEER} s, the geometric mean is at"
        f" least {statistics.geometric_mean(where_slow):.1f}."
    )


def peers(scratch, files):
    names, cases, unshuffled = [], [], []
    for name, instances, occlusion in _maps():
        names.append(name)
        cases.append([_case(instance, seed, occlusion) for seed, instance in zip(SEEDS, instances, strict=False)])
        unshuffled.append(solved(instances[0], allow_occlusion=occlusion)[0])
    with ThreadPoolExecutor(2) as pool:  # peers count processor time, so two may run at once
        results = list(pool.map(_peer_results, cases, (scratch / str(number) for number in range(len(cases)))))
    header = ["map", "labels", "`solve`, s", "shuffled / not", "best peer", "its s", "÷ ours", "with export"]
    rows = list(map(_peers_row, names, cases, results, unshuffled))
    publish("peers", header, rows, _summary(cases, results))


def _matching_row(scratch, rings, satisfiable):
    stripped, plain = [], []
    rivalled = beaten = 0
    for seed in MATCHING_SEEDS:
        instance = _lattice("matching", rings, satisfiable, seed)
        case = _case(instance, seed, time_limit=MATCHING_LIMIT)
        seconds, solution = solved(instance, time_limit=MATCHING_LIMIT)
        stripped.append(case.ours)
        plain.append(seconds if solution.optimal else math.inf)
        slower = max(stripped[-1], plain[-1])
        if slower > MATCHING_UNRIVALLED:
            rivalled += 1
            beaten += _best_of(MATCHING_PEERS, case, min(slower, MATCHING_LIMIT), scratch / "model").finished
    times = [median_and_worst(seconds, max) for seconds in (plain, stripped)]
    answer = "SAT" if satisfiable else "UNSAT"
    return [rings, answer, f"{len(instance):,}", *times, f"{beaten} of {rivalled}" if rivalled else ""]


def matching(scratch, files):
    rows = [_matching_row(scratch, rings, satisfiable) for rings in MATCHING_RINGS for satisfiable in (True, False)]
    publish("matching", ["rings", "answer", "labels", "as generated, s", "stripped, s", "a peer is sooner"], rows)
