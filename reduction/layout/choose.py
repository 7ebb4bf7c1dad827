"""The layout that a formula gets."""

from __future__ import annotations

from collections.abc import Sequence

from ..formulas.formula import Clause
from .compaction import Metrics, compact
from .layout import Layout
from .one_row import one_row
from .sweep import Sweeper


def lay_out(clauses: Sequence[Clause], metrics: Metrics, *, prefer_one_row: bool) -> Layout:
    """The paper's picture if it is preferred and found, and otherwise the shortest of a few sweeps."""
    unplaced = Layout.unplaced(clauses)
    if not len(unplaced.x):
        return unplaced
    if prefer_one_row and (sketch := one_row(unplaced)):
        return compact(sketch, metrics, one_row=True, rows_first=True)
    sweeper = Sweeper(unplaced)
    c = [compact(sweeper.layout(seed), metrics, one_row=False, rows_first=rf, rounds=r) for seed in range(4) for rf in (False,True) for r in (1,2)]
    print([l.length() for l in c])
    return min(c, key=Layout.length)
