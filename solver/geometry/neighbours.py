"""Which labels are near enough to meet."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from maxtotal.solver.errors import InputError
from maxtotal.solver.model import MAX_MAGNITUDE, TOUCH, Floats, Ints
from maxtotal.solver.support.arrays import expand, key, slices, unkey
from maxtotal.solver.support.machine import memory

MAX_PAIRS = 100_000_000
"""Pairs of nearby labels that a map may have. Labels that are disjoint at angle 0 have a few each."""

PAIR_BYTES = 400
"""The memory that the conflicts of one pair need."""

LEFT, RIGHT, BOTTOM, TOP = range(4)
"""The sides of a box. They follow the anchor in a label's row."""

OPPOSITE = [RIGHT, LEFT, TOP, BOTTOM]

_BATCH = 2_000_000
"""Pairs that one call of the k-d tree may find. It cannot be interrupted."""

_FEW_PAIRS = 100_000
"""Up to so many pairs in vertical strips, trying them all is as fast as a k-d tree, and SciPy need not be loaded."""

_SAMPLE_SIZES = 16, 256
"""The fewest and the most labels from which the number of pairs is estimated."""

_MARGIN = 1 + 4 * TOUCH
"""A search goes so much further than the labels reach, for those that only touch."""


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
    boxes = first[:, 2:], second[:, 2:]
    extents = [box[:, side] + box[:, OPPOSITE[side]] for box in boxes for side in (LEFT, BOTTOM)]
    return TOUCH * np.maximum.reduce(extents)


def common_box(first: Floats, second: Floats) -> Floats:
    """Left, right, bottom and top of the box that holds the second anchor, seen from the first, when the two meet."""
    return np.array([first[:, 2 + side] + second[:, 2 + across] for side, across in enumerate(OPPOSITE)]).T


def _reach(box: Floats) -> Floats:
    """The distance to the farthest corner."""
    return np.hypot(np.maximum(box[:, LEFT], box[:, RIGHT]), np.maximum(box[:, BOTTOM], box[:, TOP]))


def _meeting(labels: Floats, i: Ints, j: Ints) -> Ints:
    """A key for each of the pairs that touch at some angle."""
    found = []
    for some in slices(len(i)):
        first = labels.take(i[some], axis=0)
        second = labels.take(j[some], axis=0)
        distance = np.hypot(second[:, 0] - first[:, 0], second[:, 1] - first[:, 1])
        meet = distance <= _reach(common_box(first, second)) + touch_distance(first, second)
        found.append(key(np.minimum(i[some], j[some]), np.maximum(i[some], j[some]))[meet])
    return np.concatenate(found)


def _by_sweep(labels: Floats) -> Ints | None:
    """The keys of the pairs that meet, from a sweep from left to right; None if that would try too many."""
    if len(labels) > _FEW_PAIRS:
        return None
    order = np.argsort(labels[:, 0], kind="stable")
    x, y = labels[order, :2].T
    reach = _reach(labels[order, 2:]) * _MARGIN
    following = np.arange(len(labels)) + 1
    beyond = np.searchsorted(x, x + (reach + reach.max(initial=0)), side="right")
    if (beyond - following).sum() > _FEW_PAIRS:
        return None
    i, j = expand(following, beyond)
    near = np.flatnonzero(np.abs(y[i] - y[j]) <= reach[i] + reach[j])
    return _meeting(labels, order[i[near]], order[j[near]])


class _Group:
    """Labels of about one size, so that one huge label does not widen the search around all the others."""

    def __init__(self, labels: Floats, members: Ints) -> None:
        from scipy.spatial import cKDTree

        self.members = members
        self.largest = labels[members].max(axis=0, keepdims=True)
        self.tree = cKDTree(labels[members, :2], balanced_tree=False, compact_nodes=False)

    def _search(self, other: _Group) -> tuple[float, float]:
        """The radius and the norm. The tree squares distances, except in the maximum norm."""
        radius = float(_reach(common_box(self.largest, other.largest))[0]) * _MARGIN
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


def _estimated_near(labels: Floats, ours: _Group, theirs: _Group) -> float:
    """How many pairs are near, judged by a sample. Raises `InputError` if they are too many."""
    size = len(ours.members)
    wanted = int(np.clip(_BATCH // len(theirs.members), *_SAMPLE_SIZES))
    sample = _Group(labels, ours.members[:: size // wanted + 1])
    sample.largest = ours.largest
    i, j = sample.near(theirs)
    different = i != j
    weight = size / len(sample.members)
    if ours is theirs:  # a pair may be sampled at either of its labels
        weight /= 2
    near = weight * different.sum()
    _require_room(near, weight * len(_meeting(labels, i[different], j[different])))
    return near


def _pairs_between(labels: Floats, ours: _Group, theirs: _Group) -> Iterator[Ints]:
    """Keys of the pairs that meet. Where there are many, they are found in batches, which a deadline can end."""
    size = len(ours.members)
    near = _estimated_near(labels, ours, theirs) if size * len(theirs.members) > _BATCH else 0
    is_planar_enough = near <= 3 * size  # then the search takes no longer than the tree took to build
    if near <= _BATCH or is_planar_enough:
        yield _meeting(labels, *ours.near(theirs))
        return
    for members in np.array_split(ours.members, min(size, int(2 * near // _BATCH))):
        i, j = _Group(labels, members).near(theirs)
        once = i < j if ours is theirs else slice(None)
        yield _meeting(labels, i[once], j[once])


def _by_trees(labels: Floats) -> Ints:
    """The keys of the pairs that meet, from a k-d tree for the labels of each size, up to a factor of four."""
    size_class = np.log2(_reach(labels[:, 2:])) // 2
    groups = [_Group(labels, np.flatnonzero(size_class == size)) for size in np.unique(size_class)]
    keys = []
    count = 0
    for ours, theirs in combinations_with_replacement(groups, 2):
        for found in _pairs_between(labels, ours, theirs):
            keys.append(found)
            count += len(found)
            _require_room(count, count)
    return np.concatenate(keys)


def meeting_pairs(labels: Floats) -> Ints:
    """The pairs ``i < j`` of labels that touch at some angle, sorted."""
    keys = _by_sweep(labels)
    if keys is None:
        keys = _by_trees(labels)
    return np.column_stack(unkey(np.sort(keys)))


def overlapping_at_zero(labels: Floats, pairs: Ints) -> Ints:
    """Those of ``pairs`` that touch at angle 0, which the paper's model rules out."""
    found = []
    for _, some in chunks(pairs):
        first = labels.take(some[:, 0], axis=0)
        second = labels.take(some[:, 1], axis=0)
        box = common_box(first, second) + touch_distance(first, second)[:, None]
        x, y = (second[:, :2] - first[:, :2]).T
        left, right, bottom, top = box.T
        found.append(some[(-left <= x) & (x <= right) & (-bottom <= y) & (y <= top)])
    return np.concatenate(found)
