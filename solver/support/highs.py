"""Linear programs, through the dual simplex method of HiGHS, with a deadline."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, cast

import highspy
import numpy as np

from maxtotal.solver.errors import Stopped
from maxtotal.solver.model import Floats
from maxtotal.solver.support.deadline import Deadline

_SLICE_SECONDS = 0.5
"""HiGHS cannot see Ctrl-C. So it runs for this long at a time, and goes on from the basis that it had reached."""

_SETUP_SECONDS_PER_ENTRY = 2e-7
"""Each slice begins by factoring the basis. On a large matrix it is longer, so that time is left for progress."""

_DEVEX = 1
_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "presolve": "off",  # our programs are reduced already, and its time would not count against a slice
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # all entries are 1 or -1
    "simplex_dual_edge_weight_strategy": _DEVEX,  # exact weights would be computed anew for each basis that is set
}

_Status = highspy.HighsModelStatus


class Relaxation(NamedTuple):
    """A value for each column, and a price for each row: what one more unit of its limit would be worth."""

    values: Floats
    prices: Floats


class LinearProgram:
    """Maximise ``worth @ v`` for ``v`` between 0 and 1 with ``least <= matrix @ v <= most``.

    The matrix is SciPy's, in compressed rows. The tolerances of HiGHS are absolute, about 1e-7: scale ``worth``.
    """

    def __init__(self, worth: Floats, matrix: Any, most: Floats, least: Floats | None = None) -> None:
        rows, columns = matrix.shape
        self._slice = max(_SLICE_SECONDS, _SETUP_SECONDS_PER_ENTRY * matrix.nnz)
        self._bounds = np.zeros(columns), np.ones(columns)
        self._highs: Any = cast(Any, highspy).Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.passModel(
            columns,
            rows,
            matrix.nnz,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            -worth,
            *self._bounds,
            np.full(rows, -np.inf) if least is None else least.astype(float),
            most.astype(float),
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data.astype(float),
            np.full(columns, int(highspy.HighsVarType.kContinuous), np.int32),
        )

    def confine(self, lower: Floats, upper: Floats) -> None:
        """Give the columns other bounds."""
        changed = np.flatnonzero((lower != self._bounds[0]) | (upper != self._bounds[1])).astype(np.int32)
        self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self._bounds = lower, upper

    @property
    def basis(self) -> object:
        """Where the last solve ended. Set it to start the next one from there."""
        return self._highs.getBasis()

    @basis.setter
    def basis(self, basis: object) -> None:
        self._highs.setBasis(basis)

    def solve_alone(self, deadline: Deadline) -> Relaxation | None:
        """`solve` in one slice, since a degenerate program loses much of its progress at each new start.

        HiGHS asks Python at each step whether to stop. That is quick only while no other thread runs Python.
        """

        def stop_in_time(event: Any) -> None:
            if deadline.passed:
                event.interrupt()

        self._slice = math.inf
        self._highs.cbSimplexInterrupt.subscribe(stop_in_time)
        return self.solve(deadline)

    def solve(self, deadline: Deadline) -> Relaxation | None:
        """An optimum, or None if no vector obeys the rows. Raises `Stopped` if the deadline passes or HiGHS fails."""
        status = _Status.kTimeLimit
        while status == _Status.kTimeLimit and not deadline.passed:
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + min(self._slice, deadline.remaining))
            with deadline.aside():
                self._highs.run()
            status = self._highs.getModelStatus()
        if status == _Status.kOptimal:
            solution = self._highs.getSolution()
            return Relaxation(np.array(solution.col_value), -np.array(solution.row_dual))
        if status == _Status.kInfeasible:
            return None
        if status == _Status.kMemoryLimit:
            raise MemoryError
        raise Stopped(f"the linear program ended with {status.name}")
