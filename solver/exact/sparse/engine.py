"""The sparse engine: merge what is easy, shift cost in each kernel that is left, then eliminate or ask for a model."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.discretisation.candidates import Ranges
from maxtotal.solver.discretisation.conflict_graph import TICK, Problem, total
from maxtotal.solver.exact.sparse.beam_search import BeamSearch
from maxtotal.solver.exact.sparse.elimination import Effort, Merged, merge_along
from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.maxsat import MaxSat
from maxtotal.solver.exact.sparse.merge_order import easy_merges
from maxtotal.solver.exact.sparse.network import NEVER, Network, label_network
from maxtotal.solver.exact.sparse.prices import Priced, balanced, descent, viable
from maxtotal.solver.exact.sparse.simplification import filtered, narrowed
from maxtotal.solver.model import Bools, Ints, tolerance
from maxtotal.solver.support.arrays import components, groups
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing, report
from maxtotal.solver.support.race import race

_EASY = Effort(states=2048, pairs=1 << 16)

_SURE, _HOPELESS = 2.0**21, 2.0**48
"""Pairs of states in an elimination order up to which nothing else is tried, and from which on elimination is not."""

_BRIEF_STATES = 1 << 12
"""The room that elimination gets before an ILP joins in."""

_FEW_NODES = 100
_MAX_BALANCING = 2_000_000_000
"""Holdings that the rounds of cost shifting may look at, for one kernel."""


def _rounds(net: Network, priced: Priced, most: int, enough: int, deadline: Deadline) -> Iterator[tuple[Priced, bool]]:
    """Ever better prices, and whether they are final: settled, or no longer raising the bound by ``enough``."""
    rounds, settled = 32, False
    while rounds <= min(most, max(32, _MAX_BALANCING // len(net.held))) and not settled and not deadline.passed:
        before = priced.bound
        priced, settled = balanced(net, priced, rounds, deadline)
        settled, rounds = settled or abs(priced.bound - before) < enough, 2 * rounds
        yield priced, settled


def _even_out_noise(kernel: Kernel, fitting: Bools, deadline: Deadline) -> None:
    """Jitter lets every node find a best state of its own, and the bound adds those up. Small prices undo that."""
    free = kernel.priced
    if np.maximum.reduceat(free.excess * fitting, kernel.net.first_state[:-1]).sum() > kernel.close:
        net = filtered(kernel.net, fitting)[0]
        for priced, _ in _rounds(net, Priced.free(net), 512, kernel.close // 4, deadline):
            kernel.priced = max(kernel.priced, Priced.at(kernel.net, priced.prices), key=lambda found: found.bound)
        kernel.prove(kernel.priced.bound)


def _shift_cost(kernel: Kernel, deadline: Deadline) -> Priced:
    """Raise the bound to that of the local relaxation. Returns the prices that suit MaxSAT.

    Where nearly all nodes have tied best states as it is, prices only serve to spread a contradiction. That takes many
    rounds, and leaves many unequal weights in place of a few.
    """
    free, settled = kernel.priced, False
    if (fitting := viable(kernel.net, free, NOISE, deadline)).any():
        if not deadline.passed:
            _even_out_noise(kernel, fitting, deadline)
        return kernel.priced
    tied = np.mean(np.add.reduceat(free.excess < NOISE, kernel.net.first_state[:-1]) > 1) > 0.95
    most = NEVER if kernel.is_wired and not tied else 64
    for kernel.priced, settled in _rounds(kernel.net, free, most, kernel.close // 4, deadline):  # noqa: B007, B020
        kernel.prove(kernel.priced.bound)
        kernel.offer(descent(kernel.net, kernel.priced.excess))
        if kernel.solved:
            break
    return free if tied and not settled else kernel.priced


def _search(kernel: Kernel, deadline: Deadline) -> BeamSearch:
    """Solve the kernel, unless time runs out or it is one for the ILP. Then the search may be taken up again."""
    beam, maxsat = BeamSearch(kernel), MaxSat(kernel, _shift_cost(kernel, deadline))
    if not kernel.is_wired:
        beam.search(deadline, _BRIEF_STATES)
        return beam
    if kernel.net.nodes < _FEW_NODES and beam.order.states < _SURE and beam.search(deadline, _BRIEF_STATES):
        return beam
    report(f"searching a kernel of {kernel.net.nodes:,} nodes")
    if not kernel.solved and not deadline.passed:
        maxsat.probe(deadline)
    if kernel.solved or deadline.passed or (beam.order.states < _SURE and beam.search(deadline, 8 * _BRIEF_STATES)):
        return beam
    if beam.order.states < _HOPELESS:
        race(maxsat.search, beam.search, deadline, in_turns=True)
    else:
        maxsat.search(deadline)
    return beam


class SparseSearch:
    """``share`` has a term for each label, and their sum over a component bounds its total."""

    def __init__(self, problem: Problem, ranges: Ranges, standing: Standing, deadline: Deadline) -> None:
        report(f"eliminating among {problem.size:,} labels")
        self._angles, self._ranges = problem.angles, ranges
        labels, self._share = label_network(problem, self._ranges)
        problem.forget()
        self._kernels: list[tuple[Ints, Kernel]] = []
        self._open: list[BeamSearch] = []
        merged = None if deadline.passed else merge_along(labels, easy_merges(labels), _EASY, deadline)
        self._merged = merged = merged if merged and not merged.failed else Merged.nothing(labels)
        del labels
        np.subtract.at(self._share, merged.log[:, 0], merged.shifts)
        standing.move(total(self._share) * TICK, (total(self._share) - problem.ceiling()) * TICK)
        net = merged.network
        self._choice = descent(net, net.loss)
        if deadline.passed:
            return
        net = narrowed(net)
        count, component = components(net.nodes, net.owner.reshape(-1, 2))
        nodes = np.flatnonzero(np.diff(net.first_state) > 1)
        nodes = np.flatnonzero(np.isin(component, component[nodes]))
        for members in sorted(groups(component[nodes], count), key=len):
            if len(members) and not deadline.passed:
                close = round(tolerance(problem.size) / 2 / TICK * len(members) / len(nodes))
                self._kernels.append((nodes[members], Kernel(net.part(nodes[members]), close, standing)))
        for _, kernel in self._kernels:
            if not kernel.solved and not deadline.passed:
                beam = _search(kernel, deadline)
                self._open += [beam] * (not kernel.solved)

    def unsolved(self) -> Ints:
        """One label from each kernel that is still open."""
        return self._merged.roots[[nodes[0] for nodes, kernel in self._kernels if not kernel.solved]]

    @property
    def promising(self) -> bool:
        """Whether more room might let elimination finish."""
        return all(beam.order.states < _HOPELESS for beam in self._open)

    def go_on(self, deadline: Deadline) -> bool:
        return all(beam.search(deadline) for beam in self._open)

    def result(self) -> tuple[Ints, Ints]:
        """Each label's range, and its term of the bound."""
        choice, share = self._choice.copy(), self._share.copy()
        for nodes, kernel in self._kernels:
            choice[nodes] = kernel.choice
            share[self._merged.roots[nodes[0]]] -= kernel.lower
        return self._ranges.ticks(self._angles, self._ranges.first[:-1] + self._merged.lift(choice)), share
