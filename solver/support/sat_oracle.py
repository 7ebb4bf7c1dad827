"""CaDiCaL, through PySAT, with a deadline."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from maxtotal.solver.model import Bools
from maxtotal.solver.support.deadline import Deadline

_SLICE = 5000
"""Conflicts between two looks at the deadline. CaDiCaL cannot be interrupted in any other way."""


class Oracle:
    """An incremental SAT solver. Use it in a ``with`` block."""

    def __init__(self, clauses: Iterable[Sequence[int]], deadline: Deadline, proof: bool = False) -> None:
        from pysat.solvers import Solver  # most maps need no SAT solver

        self._solver = Solver(name="cadical195", with_proof=proof)
        # On the main thread PySAT takes over Ctrl-C and leaves the solver broken.
        self._thread = ThreadPoolExecutor(1)
        self._deadline = deadline
        self.add(clauses)

    def __enter__(self) -> Oracle:
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown()
        self._solver.delete()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        """Once the deadline has passed, clauses may be left out: there will be no answer anyway."""
        for number, clause in enumerate(clauses, 1):
            if not number % _SLICE and self._deadline.passed:
                return
            self._solver.add_clause(clause)

    def solve(self, assumptions: Sequence[int] = (), conflicts: int | None = None) -> bool | None:
        """Whether the clauses can be satisfied; None if the deadline or the budget of conflicts came first."""
        spent = 0
        while not self._deadline.passed and (conflicts is None or spent < conflicts):
            self._solver.conf_budget(_SLICE if conflicts is None else min(_SLICE, conflicts - spent))
            answer = self._thread.submit(self._solver.solve_limited, assumptions).result()
            with self._deadline.aside():  # give the other search of a race its turn
                pass
            if answer is not None:
                return bool(answer)
            spent += _SLICE
        return None

    def model(self, variables: int) -> Bools:
        """The value of each variable, at its own index. Those that no clause names are false."""
        literals = np.array(self._solver.get_model() or [], np.int64)
        values = np.zeros(variables + 1, bool)
        values[literals[(literals > 0) & (literals <= variables)]] = True
        return values

    def core(self) -> list[int]:
        """Assumptions that cannot all hold."""
        return list(self._solver.get_core() or [])

    def proof(self) -> list[str]:
        """The DRUP lines of a refutation, without the closing empty clause."""
        return [line for line in self._solver.get_proof() if line.strip() != "0"]

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])
