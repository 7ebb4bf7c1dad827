"""A kernel's least loss by SAT and core-guided MaxSAT.

PySAT's RC2 has the same search at heart, but gives no labeling until it ends, and cannot stop when what is left
of the weights is rounding.
"""

from __future__ import annotations

from copy import copy

import numpy as np
from pysat.card import CardEnc, EncType, ITotalizer

from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.kernel_clauses import Clauses, Encoding
from maxtotal.solver.exact.sparse.network import NEVER
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.sat_oracle import Oracle

_QUICK_CONFLICTS = 2000
_PROBE_CONFLICTS = 20_000
_SHRINK_CONFLICTS = 200
_SHRINK_UP_TO = 200
_FIRST_LOSSES = 64

_UNUSUAL = 0.3
"""The share of light weights that stray labels may cause."""


class _Cores:
    """Weighted literals, of which ``paid`` has been shown to be lost, and the clauses that they need."""

    def __init__(self, encoding: Encoding, paid: int) -> None:
        self.encoding, self.paid = encoding, paid
        self.weights, self.clauses = encoding.levels()
        self.clauses += encoding.clauses
        self.pending: list[tuple[list[int], int]] = []
        self._counters: dict[int, tuple[ITotalizer, int]] = {}

    def split(self) -> tuple[dict[int, int], dict[int, int]]:
        """The literals of the usual weight or more, and the lighter ones. Those that are noise are left out."""
        weights = {literal: weight for literal, weight in self.weights.items() if weight >= NOISE}
        usual = int(np.quantile([*weights.values(), NEVER], _UNUSUAL, method="lower")) - NOISE
        heavy = {literal: weight for literal, weight in weights.items() if weight >= usual}
        return heavy, {literal: weight for literal, weight in weights.items() if weight < usual}

    def among(self, weights: dict[int, int]) -> _Cores:
        """A side search that counts just these weights. What it pays and relaxes leaves this one as it is."""
        side = copy(self)
        side.weights, side.clauses, side.pending, side._counters = dict(weights), [], [], {}
        return side

    def pay(self, core: list[int]) -> None:
        least = min(self.weights[literal] for literal in core)
        for literal in core:
            self.weights[literal] -= least
        self.paid += least
        self.pending.append((core, least))

    def relax(self) -> Clauses:
        """Let bounds take over each pending core's weight: at most one of it fails, and each counter in it may grow by
        one. Returns the new clauses."""
        encoding, before = self.encoding, len(self.clauses)
        for core, least in self.pending:
            grown = [self._counters[literal] for literal in core if literal in self._counters]
            bounds = [(counter, bound + 1) for counter, bound in grown if bound + 1 < len(counter.lits)]
            for counter, bound in bounds:
                if bound >= len(counter.rhs):
                    counter.increase(ubound=bound, top_id=encoding.variables)
                    encoding.variables = max(encoding.variables, counter.top_id)
                    self.clauses += counter.cnf.clauses[len(counter.cnf.clauses) - counter.nof_new :]
            self.clauses.append([-literal for literal in core])
            if len(core) > 1:
                counter = ITotalizer([-literal for literal in core], ubound=1, top_id=encoding.variables)
                encoding.variables = counter.top_id
                self.clauses += counter.cnf.clauses
                bounds.append((counter, 1))
            for counter, bound in bounds:
                self._counters[literal := -counter.rhs[bound]] = counter, bound
                self.weights[literal] = self.weights.get(literal, 0) + least
        self.pending = []
        return self.clauses[before:]


class MaxSat:
    """The steps of the search. Each is skipped once it has had its answer, so that a short try is not wasted."""

    def __init__(self, kernel: Kernel, priced: Priced) -> None:
        self._kernel, self._priced = kernel, priced
        kernel.prove(priced.bound)
        self._lossless: bool | None = None
        self._proved_hard = False
        self._quick = _QUICK_CONFLICTS + 3 * kernel.net.nodes
        """What settles a kernel that is merely large: a few conflicts for each node."""

    def _encoding(self, below: int) -> Encoding:
        return Encoding(self._kernel.net, self._priced, below)

    def _cores(self) -> _Cores:
        return _Cores(self._encoding(self._kernel.best - self._priced.bound + 1), self._priced.bound)

    def _offer(self, encoding: Encoding, oracle: Oracle) -> None:
        self._kernel.offer(encoding.choice(oracle.model(encoding.variables)))

    def _try_lossless(self, deadline: Deadline, conflicts: int | None) -> None:
        """Can every node be at its best? Plain SAT, with no assumptions to hinder its preprocessing."""
        encoding = self._encoding(NOISE)
        with Oracle(encoding.clauses, deadline) as oracle:
            self._lossless = oracle.solve(conflicts=conflicts)
            spent = oracle.conflicts
            if self._lossless:
                self._offer(encoding, oracle)
        if self._lossless is False:
            report("the local bounds cannot all be met; finding the least loss")
            level = self._encoding(NEVER // 2).next_level(NOISE)
            self._kernel.prove(self._priced.bound + level)
            self._single_loss(level, deadline, conflicts or spent + _PROBE_CONFLICTS)

    def _single_loss(self, level: int, deadline: Deadline, conflicts: int) -> None:
        """Look for a choice in which one node alone loses, and no more than is proven. It would be optimal."""
        encoding = self._encoding(level + NOISE)
        guards = encoding.new_variables(self._kernel.net.nodes)
        clauses = encoding.clauses + encoding.less_than(NOISE, guards)
        self._with_one_of((-guards).tolist(), encoding, clauses, deadline, conflicts)

    def _with_one_of(
        self, lossy: list[int], encoding: Encoding, clauses: Clauses, deadline: Deadline, conflicts: int
    ) -> None:
        """Nearly any loss tends to do, and with few on offer the solver can simplify more. So few come first."""
        lossy, count = np.random.default_rng(0).permutation(lossy).tolist(), _FIRST_LOSSES
        while not deadline.passed:
            one = CardEnc.atmost(lossy[:count], 1, top_id=encoding.variables, encoding=EncType.bitwise)
            with Oracle(clauses + one.clauses + [[-literal] for literal in lossy[count:]], deadline) as oracle:
                if oracle.solve(conflicts=conflicts):
                    return self._offer(encoding, oracle)
            if count >= len(lossy):
                return
            count *= 16

    def _make_do(self, deadline: Deadline) -> None:
        """Before a long search, get a good choice to stop with: let ever more random nodes lose what they must."""
        encoding = self._encoding(NEVER // 2)
        guards = encoding.new_variables(self._kernel.net.nodes)
        with Oracle(encoding.clauses + encoding.less_than(NOISE, guards), deadline) as oracle:
            shuffled, spared = np.random.default_rng(0).permutation(guards).tolist(), 4 + len(guards) // 500
            while not deadline.passed:
                if oracle.solve(shuffled[spared:], _QUICK_CONFLICTS):
                    return self._offer(encoding, oracle)
                spared *= 4

    def _one_more_loss(self, cores: _Cores, deadline: Deadline) -> None:
        """Either a literal of the usual weight is lost, or all of those hold and only the few light ones are in doubt.

        In the second case they are clauses. As assumptions they would slow each hard core fivefold.
        """
        kernel, (heavy, rest) = self._kernel, cores.split()
        if not heavy:
            return
        level, light = min(heavy.values()), cores.among(rest)
        with Oracle(cores.clauses + [[literal] for literal in heavy], deadline) as oracle:
            while light.paid < cores.paid + level - kernel.close // 4 and not kernel.solved:
                answer = oracle.solve([literal for literal, weight in light.weights.items() if weight >= NOISE])
                if answer is False:
                    if core := _shrunk(oracle, oracle.core()):
                        light.pay(core)
                    else:
                        light.paid = NEVER
                    kernel.prove(min(light.paid, cores.paid + level))
                    continue
                if answer:
                    self._offer(cores.encoding, oracle)
                if not answer or not light.pending:
                    return
                oracle.add(light.relax())
            conflicts = oracle.conflicts + _PROBE_CONFLICTS
        if not kernel.solved:
            lossy = [-literal for literal, weight in heavy.items() if weight < level + NOISE]
            kept = [[literal] for literal in (heavy | rest).keys() - {-literal for literal in lossy}]
            self._with_one_of(lossy, cores.encoding, cores.clauses + kept, deadline, conflicts)

    def _by_cores(self, deadline: Deadline) -> None:
        """The OLL algorithm, heaviest weights first, with cores relaxed only when no disjoint one is left."""
        kernel = self._kernel
        cores = self._cores()
        usual = stratum = max(cores.weights.values(), default=0) // 2
        # Once the cores have become hard, the cheap ones of any weight are collected, and a short cut is tried.
        patient = self._proved_hard
        with Oracle(cores.clauses, deadline) as oracle:
            while not kernel.solved and not deadline.passed:
                budget = None if patient else max(_SHRINK_CONFLICTS, self._quick - oracle.conflicts)
                answer = oracle.solve(
                    [literal for literal, weight in cores.weights.items() if weight > stratum], budget
                )
                if answer is False:
                    cores.pay(_shrunk(oracle, oracle.core()))
                    kernel.prove(cores.paid)
                    continue
                if answer:
                    self._offer(cores.encoding, oracle)
                if cores.pending:
                    oracle.add(cores.relax())
                elif answer is None and stratum > NOISE:
                    usual, stratum = stratum, NOISE
                elif deadline.passed:
                    return
                elif answer is None:
                    self._one_more_loss(cores, deadline)
                    patient, stratum = True, usual
                elif lighter := max((weight for weight in cores.weights.values() if weight <= stratum), default=0):
                    stratum = lighter // 2
                else:
                    return

    def probe(self, deadline: Deadline) -> None:
        self._try_lossless(deadline, self._quick)

    def search(self, deadline: Deadline) -> bool:
        kernel = self._kernel
        if not self._lossless and kernel.best - kernel.lower > 50 * NOISE:
            self._make_do(deadline)
        if self._lossless is None and not deadline.passed:
            self._proved_hard, cores = True, self._cores()
            if cores.split()[1]:
                self._one_more_loss(cores, deadline)
            else:
                self._try_lossless(deadline, None)
        if not kernel.solved and not deadline.passed:
            self._by_cores(deadline)
        return kernel.solved


def _shrunk(oracle: Oracle, core: list[int]) -> list[int]:
    """The core without those literals that a short search shows to be needless."""
    if len(core) <= _SHRINK_UP_TO:
        for literal in list(core):
            if literal in core and oracle.solve([o for o in core if o != literal], _SHRINK_CONFLICTS) is False:
                core = oracle.core()
    return core
