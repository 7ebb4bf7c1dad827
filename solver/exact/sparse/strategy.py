"""What to try on a kernel, and in which order. This decides the time alone: each step proves its own bound."""

from __future__ import annotations

from maxtotal.solver.exact.sparse.balancing import steps_per_round
from maxtotal.solver.exact.sparse.beam_search import BeamSearch
from maxtotal.solver.exact.sparse.kernel import Kernel
from maxtotal.solver.exact.sparse.pricing import Pricing
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.race import race

SURE_PAIRS, HOPELESS_PAIRS = 2.0**21, 2.0**48
"""Estimates of elimination up to which it is tried alone, and from which on it is not tried at all."""

_SURE_PAIRS_NEAR_THE_END = 2.0**28
"""Once only noise is left open, a beam prunes far more, while MaxSAT has thousands of unequal weights to go through."""

_BRIEF_STATES, _SURE_STATES = 1 << 12, 1 << 15
"""The room that elimination gets before the dense engine joins in; and before MaxSAT does, if its estimate is low."""

_HEAVY_STEPS = 50_000
"""Steps in a round of balancing from which on prices and a brief beam take a tenth of a second or more."""

_HEAVY_STEPS_PER_NODE = 2_000
"""A kernel with fewer is large rather than dense, and the dense engine would take long on it too."""


def is_heavy(kernel: Kernel) -> bool:
    """Whether even a short try may take longer than the dense engine does, so that they had better race at once."""
    most_steps = max(_HEAVY_STEPS, _HEAVY_STEPS_PER_NODE * kernel.net.nodes)
    return not kernel.is_wired and steps_per_round(kernel.net) > most_steps


def _is_open(kernel: Kernel, deadline: Deadline) -> bool:
    return not kernel.solved and not deadline.passed


def _search_wires(kernel: Kernel, pricing: Pricing, beam: BeamSearch, deadline: Deadline) -> None:
    """Short tries first. What is then left is hard, and it is not known whether MaxSAT or elimination is the faster."""
    from maxtotal.solver.exact.sparse.maxsat import MaxSat  # PySAT takes long to load, and city maps do without

    report(f"searching a kernel of {kernel.net.nodes:,} nodes")
    maxsat = MaxSat(kernel, pricing.for_clauses)
    maxsat.probe(deadline)
    sure_pairs = _SURE_PAIRS_NEAR_THE_END if kernel.is_nearly_solved else SURE_PAIRS
    if _is_open(kernel, deadline) and beam.estimate(deadline) < sure_pairs:
        beam.search(deadline, _SURE_STATES)
    if _is_open(kernel, deadline) and pricing.relax(deadline) and not kernel.solved:
        maxsat = MaxSat(kernel, pricing.for_clauses)
        maxsat.probe(deadline)
    if not _is_open(kernel, deadline):
        return
    if beam.estimate(deadline) < HOPELESS_PAIRS:
        race(maxsat.search, beam.search, deadline, in_turns=True)
    else:
        maxsat.search(deadline)


def search(kernel: Kernel, beam: BeamSearch, deadline: Deadline) -> None:
    """Solve the kernel, unless time runs out or it is one for the dense engine. The beam may then be taken up again."""
    pricing = Pricing(kernel)
    if kernel.is_wired:
        beam.try_outright(deadline)
    if _is_open(kernel, deadline):
        pricing.start(deadline)
    if not _is_open(kernel, deadline):
        return
    if kernel.is_wired:
        _search_wires(kernel, pricing, beam, deadline)
    else:
        beam.search(deadline, _BRIEF_STATES)
