"""`solve` beside toulbar2, HiGHS and CP-SAT, on every kind of map, and on many seeds of the family `matching`.

A peer is stopped after `PEER_SECONDS` (in the environment). Its time is then known only from below, and so is each
ratio that it goes into.
"""

import math
import os
import re
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import product
from pathlib import Path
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

_SAME_TOTAL = 1e-3
"""Radians that the peers' own tolerances may add up to."""


class Peer(NamedTuple):
    """A function of `benchmarks.peers`, and the export that it reads. toulbar2's optimum is only as exact as its unit.

    ``vac`` is whether it enforces virtual arc consistency.
    """

    name: str
    function: str
    format: str
    unit: float | None = None
    vac: bool = False
    model: str | None = None


PEERS = [
    Peer("toulbar2", "toulbar2", "wcsp", QUARTER_DEGREE, vac=True),
    Peer("toulbar2", "toulbar2", "wcsp", QUARTER_DEGREE),
    Peer("toulbar2", "toulbar2", "wcsp", 1e-5, vac=True),
    Peer("HiGHS", "highs", "mps"),
    Peer("HiGHS", "highs", "mps", model="ranges"),
    Peer("CP-SAT", "cpsat", "mps", model="ranges"),
]
MATCHING_PEERS = [PEERS[0], *PEERS[3:]]
"""Those that use the linear relaxation, or come close to it."""


class Case(NamedTuple):
    """A stripped map, the gap within which a peer may stop, and the seconds and the optimum of `solve`."""

    instance: maxtotal.Instance
    occlusion: bool
    gap: float
    ours: float
    optimum: float


class Result(NamedTuple):
    """The best peer and its seconds, and the least that any peer needs ``with_export``.

    If none has ``finished``, there is no best, and all would take longer.
    """

    peer: Peer | None
    seconds: float
    with_export: float

    @property
    def finished(self):
        return self.peer is not None


class Exported(NamedTuple):
    path: Path
    seconds: float
    rounding: float


def _case(instance, seed, occlusion=False, time_limit=None):
    stripped, _ = maxtotal.strip(instance, seed)
    seconds, solution = solved(stripped, allow_occlusion=occlusion, time_limit=time_limit)
    gap = instance.gap / 2 if instance.gap else 1e-6
    return Case(stripped, occlusion, gap, seconds if solution.optimal else math.inf, solution.value)


def _exported(case, kind, unit, model, folder):
    """None if there are too many ranges to list."""
    path = Path(folder, f"{unit}-{model}.{kind}")
    start = time.thread_time()
    try:
        written = maxtotal.export(case.instance, path, kind, allow_occlusion=case.occlusion, unit=unit, model=model)
    except maxtotal.InputError:
        return None
    return Exported(path, time.thread_time() - start, written.rounding)


def _require_same_optimum(case, peer, exported, value):
    """The first line of a `wcsp` file says how to get the total from toulbar2's cost."""
    allowance = case.gap
    if peer.format == "wcsp":
        with open(exported.path) as file:
            longest = float(re.match(r"maxtotal:total=([\d.]+)", file.readline())[1])
        value = longest - value * peer.unit
        allowance = exported.rounding
    assert abs(value - case.optimum) <= allowance + _SAME_TOTAL, (peer, value, case.optimum)


def _best_of(rivals, case, limit):
    """Each peer gets no more time than the best before it took."""
    best = Result(None, limit, math.inf)
    with tempfile.TemporaryDirectory() as folder:
        export = cache(partial(_exported, case, folder=folder))
        for peer in rivals:
            exported = export(peer.format, peer.unit, peer.model)
            if exported is None:
                continue
            setting = int(peer.vac) if peer.unit else case.gap
            seconds, value = attempt(peer.function, exported.path, best.seconds, setting)
            if value is not None:
                _require_same_optimum(case, peer, exported, value)
            if seconds < best.seconds:
                best = best._replace(peer=peer, seconds=seconds)
            best = best._replace(with_export=min(best.with_export, best.seconds + exported.seconds))
    return best


def _peer_results(cases):
    """All peers try all seeds. The last winner goes first, which tends to cut the others short."""
    rivals = PEERS
    results = []
    for case in cases:
        results.append(_best_of(rivals, case, PEER_SECONDS))
        rivals = sorted(rivals, key=lambda peer: peer != results[-1].peer)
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
    return [(result.with_export if with_export else result.seconds) / case.ours for case, result in pairs]


def _peers_row(name, cases, results, unshuffled):
    at_least = "" if all(result.finished for result in results) else "> "
    winners = [result.peer.name for result in results if result.finished]
    return [
        name,
        f"{len(cases[0].instance):,}",
        median_and_worst([case.ours for case in cases], max),
        f"{cases[0].ours:.3g} / {unshuffled:.3g}",
        statistics.mode(winners) if winners else "none",
        f"{at_least}{statistics.median(result.seconds for result in results):.3g}",
        at_least + median_and_worst(_ratios(cases, results, with_export=False), min),
        at_least + median_and_worst(_ratios(cases, results, with_export=True), min),
    ]


def _summary(cases, results):
    with_export, without, where_slow, where_finished = [], [], [], []
    for seeds, theirs in zip(cases, results, strict=True):
        with_export.append(statistics.median(_ratios(seeds, theirs, with_export=True)))
        without.append(statistics.median(_ratios(seeds, theirs, with_export=False)))
        seconds = statistics.median(result.seconds for result in theirs)
        if seconds > SLOW_PEER:
            where_slow.append(without[-1])
        if SLOW_PEER < seconds < PEER_SECONDS:
            where_finished.append(without[-1])
    kinds = {
        "with the export": with_export,
        "without it": without,
        f"without it, where the best peer takes over {SLOW_PEER} s": where_slow,
        "of those, where a peer finishes": where_finished,
    }
    lines = [
        f"- {kind}: {statistics.geometric_mean(ratios):.1f} on {len(ratios)} maps; the least is {min(ratios):.2g}"
        for kind, ratios in kinds.items()
    ]
    heading = f"A peer is stopped after {PEER_SECONDS:g} s. The geometric means of the medians are at least:"
    return "\n".join([heading, "", *lines])


def peers(scratch, files):
    names, cases, unshuffled = [], [], []
    for name, instances, occlusion in _maps():
        names.append(name)
        cases.append([_case(instance, seed, occlusion) for seed, instance in zip(SEEDS, instances, strict=False)])
        unshuffled.append(solved(instances[0], allow_occlusion=occlusion)[0])
    with ThreadPoolExecutor(2) as pool:  # peers count processor time, so two may run at once
        results = list(pool.map(_peer_results, cases))
    header = ["map", "labels", "`solve`, s", "shuffled / not", "best peer", "its s", "÷ ours", "with export"]
    rows = list(map(_peers_row, names, cases, results, unshuffled))
    publish("peers", header, rows, _summary(cases, results))


def _matching_row(rings, satisfiable):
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
            beaten += _best_of(MATCHING_PEERS, case, min(slower, MATCHING_LIMIT)).finished
    times = [median_and_worst(seconds, max) for seconds in (plain, stripped)]
    answer = "SAT" if satisfiable else "UNSAT"
    return [rings, answer, f"{len(instance):,}", *times, f"{beaten} of {rivalled}" if rivalled else ""]


def matching(scratch, files):
    rows = [_matching_row(rings, satisfiable) for rings in MATCHING_RINGS for satisfiable in (True, False)]
    publish("matching", ["rings", "answer", "labels", "as generated, s", "stripped, s", "a peer is sooner"], rows)
