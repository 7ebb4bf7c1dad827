"""Which labels are near enough to meet."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np
from scipy.spatial import cKDTree

from maxtotal.solver.errors import InputError
from maxtotal.solver.model import MAX_MAGNITUDE, TOUCH, Floats, Ints
from maxtotal.solver.support.arrays import key, slices, unkey
from maxtotal.solver.support.machine import memory

MAX_PAIRS = 100_000_000
"""Pairs of nearby labels that a map may have. Labels that are disjoint at angle 0 have a few each."""

PAIR_BYTES = 400
"""The memory that the conflicts of one pair need."""

_BATCH = 2_000_000


def chunks(pairs: Ints) -> Iterator[tuple[int, Ints]]:
    """The pairs in `slices`, each with its offset."""
    return ((some.start, pairs[some]) for some in slices(len(pairs)))


def geometric_order(labels: Floats) -> Ints:
    """The labels from left to right, then upward, then by their sides. Only equal labels keep their given order."""
    anchors = labels[:, 0] + 1j * labels[:, 1]  # complex numbers sort as pairs, and faster than `lexsort` does
    order = np.argsort(anchors, kind="stable")
    shared_anchor = (np.diff(anchors[order]) == 0).any()
    return np.lexsort(labels.T[::-1]) if shared_anchor else order


def touch_distance(first: Floats, second: Floats) -> Floats:
    """How close two labels must come to touch."""
    sides = [rows[:, k] + rows[:, k + 1] for rows in (first, second) for k in (2, 4)]
    return TOUCH * np.maximum.reduce(sides)


def common_box(first: Floats, second: Floats) -> Floats:
    """Left, right, bottom and top of the box that holds the second anchor, seen from the first, when the two meet."""
    return first[:, 2:] + second[:, [3, 2, 5, 4]]


def _reach(box: Floats) -> Floats:
    return np.hypot(np.maximum(box[:, 0], box[:, 1]), np.maximum(box[:, 2], box[:, 3]))


def _meeting(labels: Floats, i: Ints, j: Ints) -> Ints:
    """A key for each of the pairs that touch at some angle."""
    found = []
    for some in slices(len(i)):
        first, second = labels[i[some]], labels[j[some]]
        distance = np.hypot(*(second[:, :2] - first[:, :2]).T)
        meet = distance <= _reach(common_box(first, second)) + touch_distance(first, second)
        found.append(key(np.minimum(i[some], j[some]), np.maximum(i[some], j[some]))[meet])
    return np.concatenate(found)


class _Group:
    """Labels of about one size, so that one huge label does not widen the search around all the others."""

    def __init__(self, labels: Floats, members: Ints) -> None:
        self.members, self.largest = members, labels[members].max(axis=0, keepdims=True)
        self.tree = cKDTree(labels[members, :2], balanced_tree=False, compact_nodes=False)

    def _search(self, other: _Group) -> tuple[float, float]:
        """The radius and the norm. The tree squares distances, except in the maximum norm."""
        radius = float(_reach(common_box(self.largest, other.largest))[0]) * (1 + 4 * TOUCH)
        return radius, 2 if radius > 1 / MAX_MAGNITUDE else np.inf

    def near(self, other: _Group) -> tuple[Ints, Ints]:
        if other is self:
            i, j = self.tree.query_pairs(*self._search(self), output_type="ndarray").T
        else:
            near = self.tree.sparse_distance_matrix(other.tree, *self._search(other), output_type="ndarray")
            i, j = near["i"], near["j"]
        return self.members[i], other.members[j]


def _require_room(near: float, meeting: float) -> None:
    if near > MAX_PAIRS:
        raise InputError(f"the labels are piled up: more than the limit of {MAX_PAIRS:,} pairs are near")
    if meeting * PAIR_BYTES > memory():
        raise InputError(
            f"the labels are piled up: about {meeting:,.0f} pairs meet, past the limit of one for each "
            f"{PAIR_BYTES} bytes of this machine's memory"
        )


def _pairs_between(labels: Floats, ours: _Group, theirs: _Group) -> Iterator[Ints]:
    """Where there may be many, a sample says how many. They are then found in batches, which a deadline can end."""
    size, near = len(ours.members), 0.0
    if size * len(theirs.members) > _BATCH:
        sample = _Group(labels, ours.members[:: size // max(16, min(256, _BATCH // len(theirs.members))) + 1])
        sample.largest, share = ours.largest, size / len(sample.members) / (2 if ours is theirs else 1)
        i, j = sample.near(theirs)
        _require_room(near := share * (i != j).sum(), share * len(_meeting(labels, i[i != j], j[i != j])))
    if near <= max(_BATCH, 3 * size):
        yield _meeting(labels, *ours.near(theirs))
        return
    for members in np.array_split(ours.members, min(size, int(2 * near // _BATCH))):
        i, j = _Group(labels, members).near(theirs)
        once = i < j if ours is theirs else slice(None)
        yield _meeting(labels, i[once], j[once])


def meeting_pairs(labels: Floats) -> Ints:
    """The pairs ``i < j`` of labels that touch at some angle, sorted."""
    size_class = np.log2(_reach(labels[:, 2:])) // 2
    groups = [_Group(labels, np.flatnonzero(size_class == size)) for size in np.unique(size_class)]
    keys: list[Ints] = [np.empty(0, np.int64)]
    count = 0
    for ours, theirs in combinations_with_replacement(groups, 2):
        for found in _pairs_between(labels, ours, theirs):
            keys.append(found)
            _require_room(count := count + len(found), count)
    return np.column_stack(unkey(np.sort(np.concatenate(keys))))


def overlapping_at_zero(labels: Floats, pairs: Ints) -> Ints:
    """Those of ``pairs`` that touch at angle 0, which the paper's model rules out."""
    found = []
    for _, some in chunks(pairs):
        first, second = labels[some[:, 0]], labels[some[:, 1]]
        box = common_box(first, second) + touch_distance(first, second)[:, None]
        offset = second[:, :2] - first[:, :2]
        found.append(some[((-box[:, [0, 2]] <= offset) & (offset <= box[:, [1, 3]])).all(axis=1)])
    return np.concatenate(found)
