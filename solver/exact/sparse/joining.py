"""One merge: pair the states of two nodes that fit, and keep the best pair for each way of holding the other links.

It is a hash join. The rest of the network sees only what a pair holds of the links that stay, so of two pairs that hold
the same, the one that loses more is needless. Any other pair is dropped only in a beam, and its score is then reported.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import WORD, count_bits, packed
from maxtotal.solver.exact.sparse.lookup import NO_ROW, empty_index, in_order, ranked, slot_for
from maxtotal.solver.exact.sparse.network import NEVER
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import inner, leaf, wide

LOSS, SCORE, PAIR, KEY = range(4)
"""The columns of a row in a join. The score is the loss plus the prices of the atoms held on the links that stay. The
pair has the two joined states. The words from `KEY` on hold the atoms: of the links that stay, then of the shared ones.
"""

_SAMPLE = 31
"""Rows from which the median score is estimated."""

_MAX_COMPARED = 1 << 15
"""Rows up to which dominated ones are looked for. Among more, sorting costs more than it saves."""

_WITNESSES = 400
"""How many of the best rows each other one is compared with. Those dominate nearly all that are dominated at all."""


class Effort(NamedTuple):
    """What one merge may use: ``states`` in its result, ``pairs`` of states to try, and ``words`` of memory.

    A merge that needs more is left out. But a ``beam`` makes room, by dropping the states with the highest scores.
    """

    states: int
    pairs: int
    words: int = NEVER
    beam: bool = False


class _Chains(NamedTuple):
    """A table's states, chained by what they hold of the paired atoms. The last of the ``keys`` is for queries."""

    heads: Ints
    following: Ints
    keys: Ints


@inner
def _chained(rows: Ints, paired: Ints) -> _Chains:
    first_shared = rows.shape[1] - len(paired)
    heads = empty_index(len(rows))
    following = np.empty(len(rows), np.int64)
    keys = np.empty((len(rows) + 1, len(paired)), np.int64)
    for state in range(len(rows) - 1, -1, -1):
        for word in range(len(paired)):
            keys[state, word] = rows[state, first_shared + word] & paired[word]
        slot = slot_for(heads, keys, state, wide(0), len(paired))
        following[state] = heads[slot]
        heads[slot] = state
    return _Chains(heads, following, keys)


@leaf
def _first_partner(chains: _Chains, rows: Ints, state: int, paired: Ints) -> int:
    """The head of the chain of those that hold just the paired atoms which this state does not."""
    first_shared = rows.shape[1] - len(paired)
    query = len(chains.keys) - 1
    for word in range(len(paired)):
        chains.keys[query, word] = ~rows[state, first_shared + word] & paired[word]
    return wide(chains.heads[slot_for(chains.heads, chains.keys, query, wide(0), len(paired))])


@leaf
def _fit(ours: Ints, state: int, theirs: Ints, other: int, first_shared: int) -> bool:
    common = 0
    for column in range(first_shared, ours.shape[1]):
        common |= ours[state, column] & theirs[other, column]
    return common == 0


@leaf
def _enter(rows: Ints, index: Ints, count: int, ours: Ints, state: int, theirs: Ints, other: int) -> int:
    """Add a pair to the first ``count`` rows, unless a better one holds the same. Returns the new count."""
    for column in range(KEY, rows.shape[1]):
        rows[count, column] = ours[state, column] | theirs[other, column]
    slot = slot_for(index, rows, count, wide(KEY), rows.shape[1])
    is_new = index[slot] == NO_ROW
    if is_new:
        index[slot] = count
    row = wide(index[slot])
    score = ours[state, SCORE] + theirs[other, SCORE]
    if is_new or score < rows[row, SCORE]:
        rows[row, LOSS] = ours[state, LOSS] + theirs[other, LOSS]
        rows[row, SCORE] = score
        rows[row, PAIR] = packed(state, other)
    return count + 1 if is_new else count


@inner
def _halve(rows: Ints, index: Ints) -> tuple[int, int]:
    """Keep about the better half of the rows. Returns how many, and a score that no dropped row is below."""
    sample = np.empty(_SAMPLE, np.int64)
    for row in range(_SAMPLE):
        sample[row] = rows[row * len(rows) // _SAMPLE, SCORE]
    median = sample[ranked(sample)[_SAMPLE // 2]]

    room_for_ties = len(rows) // 2
    for row in range(len(rows)):
        if rows[row, SCORE] < median:
            room_for_ties -= 1

    index[:] = NO_ROW
    kept = wide(0)
    for row in range(len(rows)):
        is_tie = rows[row, SCORE] == median
        if is_tie:
            room_for_ties -= 1
        if rows[row, SCORE] < median or (is_tie and room_for_ties >= 0):
            for column in range(rows.shape[1]):
                rows[kept, column] = rows[row, column]
            index[slot_for(index, rows, kept, wide(KEY), rows.shape[1])] = kept
            kept += 1
    return kept, median


@inner
def joined(ours: Ints, theirs: Ints, paired: Ints, ceiling: int, effort: Effort, stop: Ints) -> tuple[Ints, int]:
    """The best pairs of states that fit and score at most ``ceiling``; and a score that no dropped pair is below.

    ``paired`` has a word for each word of the shared links, with the atoms that exactly one of two states must hold.
    A join that is given up has no rows, and counts as having dropped any score.
    """
    first_shared = ours.shape[1] - len(paired)
    room = min(effort.states, max(1, effort.words // first_shared), len(ours) * len(theirs) + 1)
    chains = _chained(theirs, paired)
    rows = np.empty((room, first_shared), np.int64)
    index = empty_index(room)
    count = wide(0)
    tried = 0
    least_dropped = NEVER
    for state in range(len(ours)):
        if tried > effort.pairs or stop[0]:
            return rows[:0], -NEVER
        other = _first_partner(chains, ours, state, paired)
        while other != NO_ROW:
            tried += 1
            if _fit(ours, state, theirs, other, first_shared):
                score = ours[state, SCORE] + theirs[other, SCORE]
                if score > ceiling:
                    least_dropped = min(least_dropped, score)
                else:
                    count = _enter(rows, index, count, ours, state, theirs, other)
            if count == room:
                if not effort.beam:
                    return rows[:0], -NEVER
                count, median = _halve(rows, index)
                least_dropped = min(least_dropped, median)
                ceiling = median - 1
            other = chains.following[other]
    return rows[:count], least_dropped


@leaf
def _is_dominated(rows: Ints, row: int, witnesses: Ints, count: int) -> bool:
    """Whether one of the first witnesses loses no more than the row, and holds nothing that the row does not."""
    for place in range(count):
        witness = witnesses[place]
        extra = 0
        for column in range(KEY, rows.shape[1]):
            extra |= rows[witness, column] & ~rows[row, column]
        if extra == 0 and rows[witness, LOSS] <= rows[row, LOSS]:
            return True
    return False


@inner
def undominated(rows: Ints, stop: Ints) -> Ints:
    """The rows to keep. One is left out only if a kept one can take its place in any choice, at no more loss."""
    if len(rows) > _MAX_COMPARED:
        return in_order(len(rows))
    # A row comes after those that dominate it: by its score, and then by how many atoms it holds.
    keys = np.empty(len(rows), np.int64)
    for row in range(len(rows)):
        atoms = 0
        for column in range(KEY, rows.shape[1]):
            atoms += count_bits(rows[row, column])
        keys[row] = rows[row, SCORE] * WORD + min(atoms, WORD - 1)
    order = ranked(keys)

    kept = wide(0)
    for place in range(len(rows)):
        row = order[place]
        # Where none of the first rows is dominated, hardly any will be.
        worth_a_look = (place < _WITNESSES or kept < place) and not stop[0]
        if not (worth_a_look and _is_dominated(rows, row, order, min(kept, _WITNESSES))):
            order[kept] = row
            kept += 1
    return order[:kept]
