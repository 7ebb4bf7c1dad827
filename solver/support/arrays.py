"""NumPy idioms for ragged data, which keep loops over labels out of Python."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from maxtotal.solver.model import Bools, Ints

_SHIFT = 32
_SLICE = 1 << 16


def slices(rows: int) -> list[slice]:
    """At least one slice of the rows, each small enough for its temporaries to stay in the cache."""
    return [slice(first, first + _SLICE) for first in range(0, max(rows, 1), _SLICE)]


def key(major: Ints, minor: Ints) -> Ints:
    """One integer that sorts like the pair."""
    return major.astype(np.int64) << _SHIFT | minor


def unkey(keys: Ints) -> tuple[Ints, Ints]:
    """The pairs that `key` packed."""
    return (keys >> _SHIFT).astype(np.int32), (keys & (1 << _SHIFT) - 1).astype(np.int32)


def distinct(values: Ints) -> Ints:
    """The sorted distinct values. Sorting beats the hashing of `numpy.unique` when most values differ."""
    values = np.sort(values)
    return values[np.concatenate([[True], values[1:] != values[:-1]])[: len(values)]]


def expand(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Every ``row, index`` with ``first[row] <= index < last[row]``."""
    counts = np.maximum(last - first, 0)
    rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    return rows, np.arange(len(rows)) + (first - (np.cumsum(counts) - counts))[rows]


def starts(counts: Ints | Bools) -> Ints:
    """Where each owner's rows begin, given how many each has, and where the last ends."""
    first = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=first[1:])
    return first


def offsets(owner: Ints, owners: int) -> Ints:
    """Where each owner's rows begin in a table sorted by owner, and where the last ends."""
    return starts(np.bincount(owner, minlength=owners))


def groups(group: Ints, count: int) -> list[Ints]:
    """The indices that belong to each group."""
    order = np.argsort(group, kind="stable")
    return np.split(order, offsets(group, count)[1:-1]) if count else []


def renumber(values: Ints) -> tuple[Ints, Ints]:
    """Number the distinct non-negative values from 0. Returns each value's number and one index for each number."""
    size = int(values.max(initial=-1)) + 1
    if size <= 4 * len(values):
        seen = np.zeros(size, bool)
        seen[values] = True
        numbers = (np.cumsum(seen) - 1)[values]
    else:
        numbers = np.searchsorted(distinct(values), values)
    example = np.zeros(int(numbers.max(initial=-1)) + 1, np.int64)
    example[numbers] = np.arange(len(values))
    return numbers, example


def classify(owner: Ints, items: Ints, owners: int) -> Ints:
    """Give two owners the same number exactly when their sequences of items are equal. Rows are sorted by owner."""
    items, example = renumber(items)
    first = offsets(owner, owners)
    result = np.zeros(owners, np.int64)
    alive, position, used = np.flatnonzero(np.diff(first)), 0, 1
    prefix: Ints = np.zeros(len(alive), np.int64)
    while len(alive):
        prefix, seen = renumber(prefix * len(example) + items[first[alive] + position])
        result[alive] = used + prefix
        position, used = position + 1, used + len(seen)
        longer = first[alive] + position < first[alive + 1]
        alive, prefix = alive[longer], prefix[longer]
    return renumber(result)[0]


def sparse_matrix(terms: Sequence[tuple[Ints, Ints, float]], shape: tuple[int, int]) -> Any:
    """The sum of the terms, each of which has one value at all its ``rows, columns``, in compressed rows."""
    rows, columns = (np.concatenate([term[k] for term in terms]) for k in (0, 1))
    values = np.concatenate([np.full(len(where), value) for where, _, value in terms])
    return coo_array((values, (rows, columns)), shape=shape).tocsr()


def components(nodes: int, edges: Ints) -> tuple[int, Ints]:
    """How many connected components a graph has, and each node's."""
    graph = coo_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(nodes, nodes))
    return connected_components(graph, directed=False)


class Spans(NamedTuple):
    """Rows of intervals ``[begin, end)``, each with an owner."""

    owner: Ints
    begin: Ints
    end: Ints

    def take(self, rows: Ints | Bools | slice) -> Spans:
        """The given rows."""
        return Spans(self.owner[rows], self.begin[rows], self.end[rows])

    def union(self) -> Spans:
        """Sorted by owner and begin, with each owner's touching intervals merged."""
        begin = key(self.owner, self.begin)
        order = np.argsort(begin, kind="stable")
        begin, reach = begin[order], np.maximum.accumulate(key(self.owner, self.end)[order])
        apart = np.concatenate([[True], begin[1:] > reach[:-1]])[: len(begin)]
        return Spans(*unkey(begin[apart]), unkey(reach[np.roll(apart, -1)])[1])

    def complement(self, owners: int, end: int) -> Spans:
        """What a union leaves of ``[0, end)``, for every owner."""
        first, everyone = offsets(self.owner, owners), np.arange(owners, dtype=np.int32)
        rest = Spans(
            np.insert(self.owner, first[:-1], everyone),
            np.insert(self.end, first[:-1], 0),
            np.insert(self.begin, first[1:], end),
        )
        return rest.take(rest.begin < rest.end)

    def clip(self, under: Ints, cover: Spans) -> Spans:
        """Each row cut down to the intervals that the union ``cover`` has for the owner ``under[row]``."""
        cover_begin, cover_end, parts = key(cover.owner, cover.begin), key(cover.owner, cover.end), []
        for some in slices(len(under)):
            mine, owner = self.take(some), under[some]
            low, high = key(owner, mine.begin), key(owner, mine.end)
            # Searching just the stretch of the cover that these rows can meet keeps the search in the cache.
            first, last = np.searchsorted(cover_end, [low.min(), high.max() + (1 << _SHIFT)]) if len(low) else (0, 0)
            rows, found = expand(
                first + np.searchsorted(cover_end[first:last], low, side="right"),
                first + np.searchsorted(cover_begin[first:last], high),
            )
            begin, end = np.maximum(mine.begin[rows], cover.begin[found]), np.minimum(mine.end[rows], cover.end[found])
            parts.append(Spans(mine.owner[rows], begin, end))
        return joined(parts)


def joined(parts: list[Spans]) -> Spans:
    """The rows of all parts."""
    return Spans(*(np.concatenate(column) for column in zip(*parts, strict=True)))
