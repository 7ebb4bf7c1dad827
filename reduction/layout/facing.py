"""Which boxes of a stack see each other. Only those need a constraint to keep them apart."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.model import Floats, Ints


def facing(order: Ints, low: Floats, high: Floats) -> Iterator[tuple[int, int]]:
    """The pairs of boxes that see each other, when they are stacked in ``order`` and cover ``low`` to ``high``."""
    cuts = np.unique(np.concatenate([low, high]))
    first, last = np.searchsorted(cuts, low).tolist(), np.searchsorted(cuts, high).tolist()
    front = np.full(len(cuts), -1)
    for box in order.tolist():
        covered = front[first[box] : last[box]]
        yield from ((other, box) for other in sorted(set(covered.tolist())) if other >= 0)
        covered[:] = box
