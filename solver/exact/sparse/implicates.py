"""The prime implicates of a function of at most six variables: all its clauses from which no literal can be dropped.

An assignment is a number with a bit for each true variable. A set of assignments is a word with a bit for each.
"""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from maxtotal.solver.model import Bools, Ints


def as_sets(members: Bools) -> Ints:
    """Each row as a word."""
    return members @ (1 << np.arange(members.shape[1], dtype=np.uint64))


@cache
def _all_clauses(variables: int) -> tuple[Ints, Ints]:
    """Every clause as a row of signs, with 0 for an absent variable; and the set of assignments that it forbids."""
    signs = np.array(list(product((0, 1, -1), repeat=variables)), np.int64).reshape(3**variables, variables)
    is_true = (np.arange(1 << variables)[:, None] >> np.arange(variables)) & 1
    satisfying_sign = np.where(is_true, 1, -1)
    return signs, as_sets((signs[:, None] != satisfying_sign).all(axis=2))


@cache
def prime_implicates(variables: int, forbidden: int) -> Ints:
    """Rows of signs for the clauses that together forbid just this set of assignments.

    >>> prime_implicates(2, 0b0111).tolist()  # both must be true
    [[0, 1], [1, 0]]
    """
    signs, forbids = _all_clauses(variables)
    is_implied = (forbids & ~np.uint64(forbidden)) == 0
    signs, forbids = signs[is_implied], forbids[is_implied]
    is_subsumed_by = (forbids[:, None] & ~forbids) == 0
    return signs[is_subsumed_by.sum(axis=1) == 1]  # by itself alone
