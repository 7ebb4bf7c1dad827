"""A kernel's least loss by SAT and core-guided MaxSAT. See `cores` for why what is paid is a bound.

A reduction mostly loses nothing, or as much as one gadget does. Plain SAT settles those cases several times faster than
a search under assumptions, so it is tried first. PySAT's RC2 has the same search at heart, but gives no labeling until
it ends, and cannot stop when what is left of the weights is rounding.
"""

from __future__ import annotations

import numpy as np
from pysat.card import CardEnc, EncType

from maxtotal.solver.exact.sparse.cores import Cores, small_core
from maxtotal.solver.exact.sparse.kernel import NEARLY_SOLVED, NOISE, Kernel
from maxtotal.solver.exact.sparse.kernel_clauses import Clauses, Encoding, Weights
from maxtotal.solver.exact.sparse.network import NEVER
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.sat_oracle import Oracle

_ANY_EXCESS = NEVER // 2

_QUICK_CONFLICTS, _CONFLICTS_PER_NODE = 2000, 3
"""What settles a kernel that is merely large, and not hard."""

_LEAST_CONFLICTS = 200
"""What each question gets, even once that budget is spent."""

_PATIENT_CONFLICTS = 5000
"""A long question is put anew after so many conflicts. A better choice may have turned up, which hardens more."""

_MODEL_CONFLICTS = 20_000
"""Finding the best choice may take so many conflicts more than proving its bound did."""

_FIRST_LOSERS, _LOSERS_GROWTH = 64, 16
"""How many places are offered for a single loss at first, and by what that number grows."""

_FIRST_SPARED, _NODES_PER_SPARED, _SPARED_GROWTH = 4, 500, 4
"""How many nodes may lose in a makeshift choice at first: a few, and one more for so many; and by what that grows."""


def _shuffled(literals: list[int]) -> list[int]:
    return np.random.default_rng(0).permutation(literals).tolist()


class MaxSat:
    """The steps of the search. Each is skipped once it has had its answer, so that a short try is not wasted."""

    def __init__(self, kernel: Kernel, priced: Priced) -> None:
        self._kernel = kernel
        self._priced = priced
        self._lossless: bool | None = None
        """Whether all nodes can be at their best, up to noise. None while that is not known."""
        self._quick = _QUICK_CONFLICTS + _CONFLICTS_PER_NODE * kernel.net.nodes
        kernel.prove(priced.bound)

    def probe(self, deadline: Deadline) -> None:
        """A short try."""
        self._try_lossless(deadline, self._quick)

    def search(self, deadline: Deadline) -> bool:
        """Returns whether the kernel is solved."""
        kernel = self._kernel
        if not self._lossless and not kernel.is_nearly_solved:
            self._make_do(deadline)
        is_hard = self._lossless is None
        if is_hard and not deadline.passed:
            cores = self._cores()
            _, light = cores.split()
            if light:
                self._one_more_loss(cores, deadline)
            else:
                self._try_lossless(deadline, None)
        if not kernel.solved and not deadline.passed:
            self._by_cores(deadline, patient=is_hard)
        return kernel.solved

    def _encoding(self, below: int) -> Encoding:
        return Encoding(self._kernel.net, self._priced, below)

    def _cores(self) -> Cores:
        """A state with more excess than the best choice has in all is of no use."""
        bound = self._priced.bound
        return Cores(self._encoding(self._kernel.best - bound + 1), bound)

    def _offer(self, encoding: Encoding, oracle: Oracle) -> None:
        self._kernel.offer(encoding.choice(oracle.model(encoding.variables)))

    def _try_lossless(self, deadline: Deadline, conflicts: int | None) -> None:
        """Can every node be at its best? If not, some node pays at least the next level of excess."""
        encoding = self._encoding(NOISE)
        with Oracle(encoding.clauses, deadline) as oracle:
            self._lossless = oracle.solve(conflicts=conflicts)
            spent = oracle.conflicts
            if self._lossless:
                self._offer(encoding, oracle)
        if self._lossless is False:
            report("the local bounds cannot all be met; finding the least loss")
            # A choice takes a state that the refuted encoding left out, or pays one of that encoding's own levels.
            # Those are asked for too: a node that has a table there adds up costs which it may list singly here.
            level = min(self._encoding(_ANY_EXCESS).next_level(NOISE), encoding.next_level(NOISE))
            self._kernel.prove(self._priced.bound + level)
            self._single_loss(level, deadline, conflicts or spent + _MODEL_CONFLICTS)

    def _single_loss(self, level: int, deadline: Deadline, conflicts: int) -> None:
        """Look for a choice in which one node alone loses, and no more than is proven. It would be optimal."""
        encoding = self._encoding(level + NOISE)
        guards = encoding.new_variables(self._kernel.net.nodes)
        clauses = encoding.clauses + encoding.less_than(NOISE, guards)
        self._all_but_one(guards.tolist(), encoding, clauses, deadline, conflicts)

    def _all_but_one(
        self, literals: list[int], encoding: Encoding, clauses: Clauses, deadline: Deadline, conflicts: int
    ) -> None:
        """Look for a choice that makes at most one of the literals false.

        Nearly any one tends to do, and with few on offer the solver can simplify more. So few are offered first.
        """
        literals = _shuffled(literals)
        offered = _FIRST_LOSERS
        while not deadline.passed:
            failures = [-literal for literal in literals[:offered]]
            at_most_one = CardEnc.atmost(failures, 1, top_id=encoding.variables, encoding=EncType.bitwise).clauses
            others_hold = [[literal] for literal in literals[offered:]]
            with Oracle(clauses + at_most_one + others_hold, deadline) as oracle:
                if oracle.solve(conflicts=conflicts):
                    self._offer(encoding, oracle)
                    return
            if offered >= len(literals):
                return
            offered *= _LOSERS_GROWTH

    def _make_do(self, deadline: Deadline) -> None:
        """Before a long search, get a good choice to stop with: let ever more random nodes lose what they must."""
        encoding = self._encoding(_ANY_EXCESS)
        guards = encoding.new_variables(self._kernel.net.nodes)
        at_best = _shuffled(guards.tolist())
        spared = _FIRST_SPARED + len(guards) // _NODES_PER_SPARED
        with Oracle(encoding.clauses + encoding.less_than(NOISE, guards), deadline) as oracle:
            while not deadline.passed:
                if oracle.solve(at_best[spared:], _QUICK_CONFLICTS):
                    self._offer(encoding, oracle)
                    return
                spared *= _SPARED_GROWTH

    def _one_more_loss(self, cores: Cores, deadline: Deadline) -> None:
        """A short cut by two cases: either a literal of the usual weight is false, or only the few light ones may be.

        In the second case the heavy ones are clauses. As assumptions they would slow each hard core fivefold.
        """
        heavy, light = cores.split()
        if not heavy:
            return
        level = min(heavy.values())
        with Oracle(cores.clauses + [[literal] for literal in heavy], deadline) as oracle:
            first_case_is_better = self._pay_light(cores.among(light), cores.paid + level, oracle)
            conflicts = oracle.conflicts + _MODEL_CONFLICTS
        if first_case_is_better and not self._kernel.solved:
            may_fail: Weights = {literal: weight for literal, weight in heavy.items() if weight < level + NOISE}
            others_hold = [[literal] for literal in heavy | light if literal not in may_fail]
            self._all_but_one(list(may_fail), cores.encoding, cores.clauses + others_hold, deadline, conflicts)

    def _pay_light(self, light: Cores, other_case: int, oracle: Oracle) -> bool:
        """Pay cores until this case loses as much as the other one does at least. Returns whether it got there."""
        kernel = self._kernel
        while light.paid < other_case - kernel.negligible and not kernel.solved:
            answer = oracle.solve(light.heavier_than(NOISE - 1))
            if answer is None:
                return False
            if answer:
                self._offer(light.encoding, oracle)
                if not light.pending:
                    return False
                oracle.add(light.relax())
                continue
            light.pay(small_core(oracle))
            kernel.prove(min(light.bound, other_case))
        return True

    def _pay_disjoint(self, cores: Cores, stratum: int, oracle: Oracle, patient: bool, deadline: Deadline) -> bool:
        """Pay cores among the literals above a weight. Returns False if conflicts or time run out.

        Otherwise it goes on until those literals have a model, or the kernel is solved.
        """
        kernel = self._kernel
        while not kernel.solved:
            oracle.add(cores.harden(kernel.best - kernel.close))
            conflicts = _PATIENT_CONFLICTS if patient else max(_LEAST_CONFLICTS, self._quick - oracle.conflicts)
            answer = oracle.solve(cores.heavier_than(stratum), conflicts)
            if answer:
                self._offer(cores.encoding, oracle)
                break
            if answer is False:
                cores.pay(small_core(oracle))
                kernel.prove(cores.bound)
            elif deadline.passed or not patient:
                return False
        return True

    def _pay_single_loss(self, cores: Cores, deadline: Deadline) -> None:
        """Where only noise is left open, a core is known: all literals that weigh more than `NEARLY_SOLVED`.

        It is confirmed with the literals as clauses. To find it under assumptions would take ten times as long.
        """
        heavy = cores.heavier_than(NEARLY_SOLVED)
        with Oracle(cores.clauses + [[literal] for literal in heavy], deadline) as oracle:
            if oracle.solve() is False:
                cores.pay(heavy)
                cores.relax()
                self._kernel.prove(cores.bound)

    def _by_cores(self, deadline: Deadline, patient: bool) -> None:
        """OLL with stratification: the heaviest weights first. Cores are relaxed only when no disjoint one is left.

        Unless it is ``patient``, it does not wait for a hard core at once. It first collects the cheap cores of any
        weight, and tries the short cut.
        """
        cores = self._cores()
        stratum = hard_stratum = max(cores.weights.values(), default=0) // 2
        if patient and self._kernel.is_nearly_solved and self._kernel.lower - cores.paid > NEARLY_SOLVED:
            self._pay_single_loss(cores, deadline)
        with Oracle(cores.clauses, deadline) as oracle:
            while not self._kernel.solved:
                found_model = self._pay_disjoint(cores, stratum, oracle, patient, deadline)
                if deadline.passed or self._kernel.solved:
                    return
                if cores.pending:
                    oracle.add(cores.relax())
                elif found_model:
                    lighter = max((weight for weight in cores.weights.values() if weight <= stratum), default=0)
                    if not lighter:
                        return
                    stratum = lighter // 2
                elif stratum > NOISE:
                    hard_stratum, stratum = stratum, NOISE
                else:
                    self._one_more_loss(cores, deadline)
                    patient = True
                    stratum = hard_stratum
