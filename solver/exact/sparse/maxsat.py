"""The least loss of a kernel, by SAT and core-guided MaxSAT.

PySAT's RC2 has the same search at heart, but gives no labeling until it ends, and cannot stop when what is left
of the weights is rounding.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pysat.card import CardEnc, EncType, ITotalizer

from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.exact.sparse.elimination import Network
from maxtotal.solver.exact.sparse.kernel_clauses import Encoding
from maxtotal.solver.model import ACCURACY, Ints
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.sat_oracle import Oracle

_NEGLIGIBLE = round(ACCURACY / 50 / TICK)
"""A loss of one node that the first query takes for none."""

_QUICK_CONFLICTS = 2000
_PROBE_CONFLICTS = 20_000
_SHRINK_CONFLICTS = 200
_SHRINK_UP_TO = 200


@dataclass
class _Search:
    """The least loss lies between ``proven`` and ``best``, which the links' ``value`` reaches."""

    network: Network
    nodes: Ints
    value: Ints
    deadline: Deadline
    close: int
    proven: int = 0
    best: float = math.inf

    @property
    def done(self) -> bool:
        return self.best - self.proven <= self.close or self.deadline.passed

    def offer(self, encoding: Encoding, oracle: Oracle) -> None:
        links = self.network.ports[self.nodes].ravel()
        before = self.value[links]
        loss = encoding.read(oracle.model(encoding.variables), self.value)
        if loss < self.best:
            self.best = loss
        else:
            self.value[links] = before

    def lossless(self) -> tuple[bool | None, int]:
        """Can every node be at its best? Plain SAT, with no assumptions to hinder its preprocessing."""
        encoding = Encoding(self.network, self.nodes, _NEGLIGIBLE)
        with Oracle(encoding.clauses + encoding.demands(), self.deadline) as oracle:
            # A kernel that is merely large takes a few conflicts for each node.
            answer = oracle.solve(conflicts=_QUICK_CONFLICTS + 3 * len(self.nodes))
            if answer is None:
                self.make_do()
                answer = oracle.solve()
            if answer:
                self.offer(encoding, oracle)
            return answer, oracle.conflicts

    def make_do(self) -> None:
        """Before a long search, get a good labeling to stop with: let ever more random nodes lose what they must."""
        if self.best < math.inf:
            return
        encoding = Encoding(self.network, self.nodes, math.inf)
        guards = [encoding.new_variable() for _ in encoding.choices]
        at_best = [
            [-guard, *(taken for loss, taken in choice if loss < _NEGLIGIBLE)]
            for guard, choice in zip(guards, encoding.choices, strict=True)
        ]
        random.Random(0).shuffle(guards)
        with Oracle(encoding.clauses + encoding.demands() + at_best, self.deadline) as oracle:
            spared = 4 + len(guards) // 500
            while not self.deadline.passed:
                if oracle.solve(guards[spared:], _QUICK_CONFLICTS):
                    return self.offer(encoding, oracle)
                spared *= 4

    def single_loss(self, conflicts: int) -> None:
        """Look for a labeling in which one node alone loses, and no more than is proven. It would be optimal."""
        encoding = Encoding(self.network, self.nodes, self.proven + self.close + 1)
        lossy = [taken for choice in encoding.choices for loss, taken in choice if loss >= _NEGLIGIBLE]
        one = CardEnc.atmost(lossy, 1, top_id=encoding.variables, encoding=EncType.bitwise)
        with Oracle(encoding.clauses + encoding.demands() + one.clauses, self.deadline) as oracle:
            if oracle.solve(conflicts=conflicts):
                self.offer(encoding, oracle)

    def by_cores(self) -> None:
        """The OLL algorithm, heaviest weights first, with cores relaxed only when no disjoint one is left."""
        encoding = Encoding(self.network, self.nodes, math.inf)
        weights: dict[int, int] = {}
        clauses = encoding.clauses + encoding.demands()
        for weight, clause in encoding.levels():
            weights[kept := encoding.new_variable()] = weight
            clauses.append([-kept, *clause])
        counters: dict[int, tuple[ITotalizer, int]] = {}
        pending: list[tuple[list[int], int]] = []
        paid, stratum = 0, max(weights.values(), default=0) // 2
        with Oracle(clauses, self.deadline) as oracle:
            while not self.done:
                answer = oracle.solve([literal for literal, weight in weights.items() if weight > stratum])
                if answer is False:
                    core = _shrunk(oracle, oracle.core())
                    least = min(weights[literal] for literal in core)
                    for literal in core:
                        weights[literal] -= least
                    paid += least
                    self.proven = max(self.proven, paid)
                    pending.append((core, least))
                elif answer:
                    self.offer(encoding, oracle)
                    for core, least in pending:
                        for counter, bound in _relaxations(core, counters, encoding, oracle):
                            counters[literal := -counter.rhs[bound]] = counter, bound
                            weights[literal] = weights.get(literal, 0) + least
                    lighter = max((weight for weight in weights.values() if weight <= stratum), default=0)
                    if not pending and not lighter:
                        return
                    stratum = stratum if pending else lighter // 2
                    pending = []


def _shrunk(oracle: Oracle, core: list[int]) -> list[int]:
    """The core without those literals that a short search shows to be needless."""
    if len(core) <= _SHRINK_UP_TO:
        for literal in list(core):
            if literal in core and oracle.solve([o for o in core if o != literal], _SHRINK_CONFLICTS) is False:
                core = oracle.core()
    return core


def _relaxations(
    core: list[int], counters: dict[int, tuple[ITotalizer, int]], encoding: Encoding, oracle: Oracle
) -> Iterator[tuple[ITotalizer, int]]:
    """The bounds that take over a core's weight: at most one of it fails, and each counter in it may grow by one."""
    for counter, bound in (counters[literal] for literal in core if literal in counters):
        if bound + 1 < len(counter.lits):
            if bound + 1 >= len(counter.rhs):
                counter.increase(ubound=bound + 1, top_id=encoding.variables)
                encoding.variables = max(encoding.variables, counter.top_id)
                oracle.add(counter.cnf.clauses[len(counter.cnf.clauses) - counter.nof_new :])
            yield counter, bound + 1
    oracle.add([[-literal for literal in core]])
    if len(core) > 1:
        counter = ITotalizer([-literal for literal in core], ubound=1, top_id=encoding.variables)
        encoding.variables = counter.top_id
        oracle.add(counter.cnf.clauses)
        yield counter, 1


def least_loss(network: Network, nodes: Ints, value: Ints, close: int, deadline: Deadline) -> int:
    """Set ``value`` for one connected kernel's links, within ``close`` of the best. Returns the proven loss."""
    search = _Search(network, nodes, value, deadline, close)
    report(f"searching a kernel of {len(nodes):,} nodes")
    answer, conflicts = search.lossless()
    if answer is False:
        tables = (network.shelf.tables[number] for number in np.unique(network.table[nodes]).tolist())
        search.proven = min(state.loss for table in tables for state in table.states if state.loss >= _NEGLIGIBLE)
        report("the local bounds cannot all be met; finding the least loss")
        search.single_loss(conflicts + _PROBE_CONFLICTS)
    if not search.done:
        search.make_do()
        search.by_cores()
    return search.proven
