"""The stages of the sparse engine, from the labels' ranges to a labeling and its bound."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.candidates import Ranges
from maxtotal.solver.discretisation.conflict_graph import TICK, Problem, total
from maxtotal.solver.exact.sparse import strategy
from maxtotal.solver.exact.sparse.beam_search import BeamSearch
from maxtotal.solver.exact.sparse.descent import descent
from maxtotal.solver.exact.sparse.kernel import Kernel
from maxtotal.solver.exact.sparse.label_network import label_network
from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.exact.sparse.shrinking import Shrunk
from maxtotal.solver.model import Ints, tolerance
from maxtotal.solver.support.arrays import components, groups, renumber
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import Standing, report


class _Part(NamedTuple):
    """A kernel, its ``nodes`` in the merged network, and its search."""

    nodes: Ints
    kernel: Kernel
    beam: BeamSearch


def _undecided_components(net: Network) -> list[Ints]:
    """The nodes of each connected part in which a linked node still has several states, the smallest part first.

    The other parts add nothing to the bound: each node's best state loses 0, since merges take out what all lose.
    """
    _, component = components(net.nodes, net.owner.reshape(-1, 2))
    is_undecided = (net.state_counts > 1) & (net.port_counts > 0)
    nodes = np.flatnonzero(np.isin(component, component[is_undecided]))
    numbers, parts = renumber(component[nodes])
    return sorted((nodes[members] for members in groups(numbers, len(parts))), key=len)


class SparseSearch:
    """Making one runs a short search. Whenever it ends, `result` has a valid labeling and a proven bound.

    The bound has a *share* for each label, and the shares of a connected part of the map add up to a bound on that
    part. A share starts as the label's longest range. A loss that is proven comes off the share of one of its labels.
    """

    def __init__(self, problem: Problem, ranges: Ranges, standing: Standing, deadline: Deadline) -> None:
        report(f"eliminating among {problem.size:,} labels")
        self._angles = problem.angles
        self._ranges = ranges
        self._parts: list[_Part] = []

        labels, self._share = label_network(problem, ranges)
        problem.forget()
        self._shrunk = Shrunk(labels, self._share, deadline)
        del labels
        standing.move(total(self._share) * TICK, (total(self._share) - problem.ceiling()) * TICK)
        self._choice = descent(self._shrunk.network, self._shrunk.network.loss)

        with deadline.guarding_memory():
            self._make_kernels(tolerance(problem.size), standing, deadline)
        for _, kernel, beam in self._parts:
            if not kernel.solved and not deadline.passed and not strategy.is_heavy(kernel):
                with deadline.guarding_memory():  # what has been found by then stands
                    strategy.search(kernel, beam, deadline)

    def _make_kernels(self, tolerated: float, standing: Standing, deadline: Deadline) -> None:
        """Half of the radians that the total may be off are dealt out to the kernels, by their sizes."""
        if deadline.passed:
            return
        net = self._shrunk.network
        undecided = _undecided_components(net)
        all_nodes = sum(map(len, undecided))
        for nodes in undecided:
            if deadline.passed:
                return
            close = round(tolerated / 2 / TICK * len(nodes) / all_nodes)
            kernel = Kernel(net.part(nodes), close, standing)
            self._parts.append(_Part(nodes, kernel, BeamSearch(kernel)))

    def _open_parts(self) -> list[_Part]:
        return [part for part in self._parts if not part.kernel.solved]

    def unsolved(self) -> Ints:
        """One label from each kernel that is still open."""
        return self._shrunk.roots[[part.nodes[0] for part in self._open_parts()]]

    def go_on(self, deadline: Deadline) -> bool:
        """Try the heavy kernels, then give all more room unless that is hopeless. Returns whether all are solved."""
        for _, kernel, beam in self._open_parts():
            if strategy.is_heavy(kernel) and not deadline.passed:
                strategy.search(kernel, beam, deadline)
        beams = [part.beam for part in self._open_parts()]
        if any(beam.estimate(deadline) >= strategy.HOPELESS_PAIRS for beam in beams):
            return False
        return all(beam.search(deadline) for beam in beams)

    def result(self) -> tuple[Ints, Ints]:
        """Each label's range, and its share of the bound."""
        choice = self._choice.copy()
        share = self._share.copy()
        for nodes, kernel, _ in self._parts:
            choice[nodes] = kernel.choice
            share[self._shrunk.roots[nodes[0]]] -= kernel.lower
        rows = self._ranges.first[:-1] + self._shrunk.lift(choice)
        return self._ranges.ticks(self._angles, rows), share
