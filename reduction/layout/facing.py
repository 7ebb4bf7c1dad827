"""Which boxes of a stack see each other. Only those need a constraint to keep them apart."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from maxtotal.solver.model import Floats, Ints

_NO_BOX = -1


def facing(order: Ints, low: Floats, high: Floats) -> Iterator[tuple[int, int]]:
    """The pairs of boxes that see each other, when they are stacked in ``order`` and cover ``low`` to ``high``."""
    cuts = np.unique(np.concatenate([low, high]))
    first = np.searchsorted(cuts, low).tolist()
    last = np.searchsorted(cuts, high).tolist()
    skyline = np.full(len(cuts), _NO_BOX)  # the topmost box so far, from each cut to the next
    for box in order.tolist():
        covered = skyline[first[box] : last[box]]
        for other in sorted(set(covered.tolist()) - {_NO_BOX}):
            yield other, box
        covered[:] = box
