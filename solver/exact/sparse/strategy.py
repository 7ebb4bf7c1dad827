"""What to try on a kernel, and in which order. This decides the time alone: each step proves its own bound."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.exact.sparse.balancing import balanced
from maxtotal.solver.exact.sparse.beam_search import BeamSearch
from maxtotal.solver.exact.sparse.consistency import viable
from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.network import NEVER, Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.simplification import filtered
from maxtotal.solver.model import Bools
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.race import race

SURE_PAIRS, HOPELESS_PAIRS = 2.0**21, 2.0**48
"""Estimates of elimination up to which it is tried alone, and from which on it is not tried at all."""

_BRIEF_STATES, _SURE_STATES = 1 << 12, 1 << 15
"""The room that elimination gets before an ILP joins in; and before MaxSAT does, if its estimate is low."""

_FEW_NODES = 100
"""Below this, a brief elimination costs less than writing the clauses does."""

_FIRST_ROUNDS, _FEW_ROUNDS, _NOISE_ROUNDS = 32, 64, 512
"""Balancing goes in batches of rounds that double: the first, the last where prices help little, and the last for noise."""

_MAX_BALANCING = 2_000_000_000
"""Holdings that one batch may look at, which takes some seconds."""

_MOSTLY_TIED = 0.95


def _batches(net: Network, priced: Priced, most: int, enough: int, deadline: Deadline) -> Iterator[tuple[Priced, bool]]:
    """Ever better prices, and whether they are final: settled, or no longer raising the bound by ``enough``."""
    most = min(most, max(_FIRST_ROUNDS, _MAX_BALANCING // len(net.held)))
    rounds = _FIRST_ROUNDS
    final = False
    while rounds <= most and not final and not deadline.passed:
        before = priced.bound
        priced, settled = balanced(net, priced, rounds, deadline)
        final = settled or abs(priced.bound - before) < enough
        yield priced, final
        rounds *= 2


def _even_out_noise(kernel: Kernel, fitting: Bools, deadline: Deadline) -> None:
    """Jitter lets every node find a best state of its own, and the bound adds those up. Small prices undo that."""
    noise = np.maximum.reduceat(np.where(fitting, kernel.priced.excess, 0), kernel.net.first_state[:-1]).sum()
    if noise <= kernel.close:
        return
    net, _ = filtered(kernel.net, fitting)
    for priced, _ in _batches(net, Priced.free(net), _NOISE_ROUNDS, kernel.negligible, deadline):
        kernel.priced = kernel.priced.better(Priced.at(kernel.net, priced.prices))
    kernel.prove(kernel.priced.bound)


def find_prices(kernel: Kernel, deadline: Deadline) -> Priced:
    """Raise the bound by prices. Returns those that suit MaxSAT."""
    free = kernel.priced
    fitting = viable(kernel.net, free, NOISE, deadline)
    if deadline.passed:
        return free
    if fitting.any():
        _even_out_noise(kernel, fitting, deadline)
        return kernel.priced
    tied = np.mean(np.add.reduceat(free.excess < NOISE, kernel.net.first_state[:-1]) > 1) > _MOSTLY_TIED
    most = NEVER if kernel.is_wired and not tied else _FEW_ROUNDS
    settled = False
    for priced, final in _batches(kernel.net, free, most, kernel.negligible, deadline):
        settled = final
        kernel.reprice(priced)
        if kernel.solved:
            break
    return free if tied and not settled else kernel.priced


def search(kernel: Kernel, beam: BeamSearch, deadline: Deadline) -> None:
    """Solve the kernel, unless time runs out or it is one for the ILP. Then the beam may be taken up again."""
    priced = find_prices(kernel, deadline)
    if not kernel.is_wired:
        beam.search(deadline, _BRIEF_STATES)
        return
    if kernel.net.nodes < _FEW_NODES and not kernel.solved and beam.estimate(deadline) < SURE_PAIRS:
        beam.search(deadline, _BRIEF_STATES)
    if kernel.solved or deadline.passed:
        return
    from maxtotal.solver.exact.sparse.maxsat import MaxSat  # PySAT takes long to load, and city maps do without

    report(f"searching a kernel of {kernel.net.nodes:,} nodes")
    maxsat = MaxSat(kernel, priced)
    maxsat.probe(deadline)
    if not kernel.solved and beam.estimate(deadline) < SURE_PAIRS:
        beam.search(deadline, _SURE_STATES)
    if kernel.solved or deadline.passed:
        return
    if beam.estimate(deadline) < HOPELESS_PAIRS:
        race(maxsat.search, beam.search, deadline, in_turns=True)
    else:
        maxsat.search(deadline)
