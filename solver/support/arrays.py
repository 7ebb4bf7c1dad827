"""NumPy idioms for ragged data, which keep loops over labels out of Python."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.compiled import compiled, leaf

_MINOR_BITS = 32
_MINOR_MASK = (1 << _MINOR_BITS) - 1

_SLICE = 1 << 16

_TABLE_FACTOR = 4
"""A table with an entry for each possible value beats sorting, if it is at most so many times longer than the data."""


def slices(rows: int) -> list[slice]:
    """At least one slice of the rows, each small enough for its temporaries to stay in the cache."""
    return [slice(first, first + _SLICE) for first in range(0, max(rows, 1), _SLICE)]


def key(major: Ints, minor: Ints) -> Ints:
    """One integer that sorts like the pair."""
    return (major.astype(np.int64) << _MINOR_BITS) | minor


def unkey(keys: Ints) -> tuple[Ints, Ints]:
    """The pairs that `key` packed."""
    return (keys >> _MINOR_BITS).astype(np.int32), (keys & _MINOR_MASK).astype(np.int32)


@leaf
def key_of(major: int, minor: int) -> int:
    """`key` for a compiled loop."""
    return (major << _MINOR_BITS) | minor


@leaf
def major_of(packed: int) -> int:
    return packed >> _MINOR_BITS


@leaf
def minor_of(packed: int) -> int:
    return packed & _MINOR_MASK


def distinct(values: Ints) -> Ints:
    """The sorted distinct values. Sorting beats the hashing of `numpy.unique` when most values differ."""
    values = np.sort(values)
    is_new = np.ones(len(values), bool)
    is_new[1:] = values[1:] != values[:-1]
    return values[is_new]


def expand(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Every ``row, index`` with ``first[row] <= index < last[row]``."""
    counts = np.maximum(last - first, 0)
    rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    earlier = np.cumsum(counts) - counts
    return rows, np.arange(len(rows)) + (first - earlier)[rows]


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
    if size <= _TABLE_FACTOR * len(values):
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
    items, kinds = renumber(items)
    first = offsets(owner, owners)
    result = np.zeros(owners, np.int64)
    used = 1
    # Position by position, the owners that still have items get a number for what they had so far.
    alive = np.flatnonzero(np.diff(first))
    prefix: Ints = np.zeros(len(alive), np.int64)
    position = 0
    while len(alive):
        prefix, prefixes = renumber(prefix * len(kinds) + items[first[alive] + position])
        result[alive] = used + prefix
        used += len(prefixes)
        position += 1
        longer = first[alive] + position < first[alive + 1]
        alive = alive[longer]
        prefix = prefix[longer]
    return renumber(result)[0]


def sparse_matrix(terms: Sequence[tuple[Ints, Ints, float]], shape: tuple[int, int]) -> Any:
    """The sum of the terms, each of which has one value at all its ``rows, columns``, in compressed rows."""
    from scipy.sparse import coo_array  # takes longer to load than a small map to solve

    rows = np.concatenate([rows for rows, _, _ in terms])
    columns = np.concatenate([columns for _, columns, _ in terms])
    values = np.concatenate([np.full(len(rows), value) for rows, _, value in terms])
    return coo_array((values, (rows, columns)), shape=shape).tocsr()


@leaf
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@compiled
def _number_components(edges: Ints, parent: Ints) -> int:
    """Union-find with path halving. A parent is never above its child, so one last pass numbers all nodes."""
    for edge in range(len(edges)):
        one = _root(parent, edges[edge, 0])
        other = _root(parent, edges[edge, 1])
        parent[max(one, other)] = min(one, other)
    count = 0
    for node in range(len(parent)):
        if parent[node] == node:
            parent[node] = count
            count += 1
        else:
            parent[node] = parent[parent[node]]
    return count


def components(nodes: int, edges: Ints) -> tuple[int, Ints]:
    """How many connected components a graph has, and each node's. They are numbered by their first nodes."""
    component = np.arange(nodes, dtype=np.int32)
    count = _number_components(np.ascontiguousarray(edges, np.int32), component)
    return count, component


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
        begin = begin[order]
        reach = np.maximum.accumulate(key(self.owner, self.end)[order])
        opens = np.ones(len(begin), bool)
        opens[1:] = begin[1:] > reach[:-1]
        closes = np.roll(opens, -1)
        return Spans(*unkey(begin[opens]), unkey(reach[closes])[1])

    def complement(self, owners: int, end: int) -> Spans:
        """What a union leaves of ``[0, end)``, for every owner."""
        first = offsets(self.owner, owners)
        everyone = np.arange(owners, dtype=np.int32)
        rest = Spans(
            np.insert(self.owner, first[:-1], everyone),
            np.insert(self.end, first[:-1], 0),
            np.insert(self.begin, first[1:], end),
        )
        return rest.take(rest.begin < rest.end)

    def clip(self, under: Ints, cover: Spans) -> Spans:
        """Each row cut down to the intervals that the union ``cover`` has for the owner ``under[row]``."""
        cover_begin = key(cover.owner, cover.begin)
        cover_end = key(cover.owner, cover.end)
        parts = []
        for some in slices(len(under)):
            mine = self.take(some)
            rows, found = _overlaps(key(under[some], mine.begin), key(under[some], mine.end), cover_begin, cover_end)
            begin = np.maximum(mine.begin[rows], cover.begin[found])
            end = np.minimum(mine.end[rows], cover.end[found])
            parts.append(Spans(mine.owner[rows], begin, end))
        return joined(parts)


def _overlaps(begin: Ints, end: Ints, cover_begin: Ints, cover_end: Ints) -> tuple[Ints, Ints]:
    """Each pair of an interval and one of the sorted, disjoint cover that overlap. All are keys ``owner, event``."""
    if not len(begin):
        return expand(begin, end)
    # Searching just the stretch of the cover that these intervals can meet keeps the search in the cache.
    next_owner = end.max() + (1 << _MINOR_BITS)
    first, last = np.searchsorted(cover_end, [begin.min(), next_owner])
    return expand(
        first + np.searchsorted(cover_end[first:last], begin, side="right"),
        first + np.searchsorted(cover_begin[first:last], end),
    )


def joined(parts: list[Spans]) -> Spans:
    """The rows of all parts."""
    return Spans(*(np.concatenate(column) for column in zip(*parts, strict=True)))
