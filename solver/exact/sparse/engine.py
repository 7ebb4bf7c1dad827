"""The engine for sparse maps, which reduction instances are: elimination, then MaxSAT on the kernel."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK, Outcome, Problem
from maxtotal.solver.exact.sparse.elimination import Network
from maxtotal.solver.exact.sparse.maxsat import least_loss
from maxtotal.solver.model import Bools, tolerance
from maxtotal.solver.support.arrays import Spans, components, groups
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report

MAX_STATES = 64
"""States that a kernel's node may have. Many states mean many unequal weights, which suit an ILP better."""


def solve_sparse(problem: Problem, atoms: Spans, deadline: Deadline) -> tuple[Outcome, Bools]:
    """The outcome, and the labels that stand for nodes unfit for MaxSAT. If there are any, no kernel is solved."""
    report(f"eliminating among {problem.size:,} labels")
    network = Network(problem, atoms)
    network.contract(deadline)
    value = np.zeros(len(problem.pairs) + 1, np.int32)
    upper, nodes = network.bound, network.nodes
    count, component = components(len(nodes), np.searchsorted(nodes, network.ends[network.links]))
    unfit = np.zeros(problem.size, bool)
    if not deadline.passed:
        tables = np.unique(network.table[nodes]).tolist()
        rich = [number for number in tables if len(network.shelf.tables[number].states) > MAX_STATES]
        unfit[nodes] = np.isin(network.table[nodes], rich)
    for members in [] if unfit.any() else sorted(groups(component, count), key=len):
        if not deadline.passed:
            close = round(tolerance(problem.size) / 4 / TICK * len(members) / len(nodes))
            upper -= least_loss(network, nodes[members], value, close, deadline)
    return Outcome(network.ranges(value), upper), unfit
