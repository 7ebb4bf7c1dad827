"""Which labels are near enough to meet."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.spatial import cKDTree

from maxtotal.solver.errors import InputError
from maxtotal.solver.model import MAX_MAGNITUDE, TOUCH, Floats, Ints
from maxtotal.solver.support.arrays import slices

MAX_PAIRS = 100_000_000
"""Pairs of nearby labels that a map may have. Labels that are disjoint at angle 0 have a few each."""


def chunks(pairs: Ints) -> Iterator[tuple[int, Ints]]:
    """The pairs in `slices`, each with its offset."""
    return ((some.start, pairs[some]) for some in slices(len(pairs)))


def touch_distance(first: Floats, second: Floats) -> Floats:
    """How close two labels must come to touch."""
    sides = [rows[:, k] + rows[:, k + 1] for rows in (first, second) for k in (2, 4)]
    return TOUCH * np.maximum.reduce(sides)


def common_box(first: Floats, second: Floats) -> Floats:
    """Left, right, bottom and top of the box that holds the second anchor, seen from the first, when the two meet."""
    return first[:, 2:] + second[:, [3, 2, 5, 4]]


def _reach(box: Floats) -> Floats:
    return np.hypot(np.maximum(box[:, 0], box[:, 1]), np.maximum(box[:, 2], box[:, 3]))


def _candidates(labels: Floats) -> Ints:
    """Labels are grouped by size, so that one huge label does not widen the search around all the others."""
    size_class = np.log2(_reach(labels[:, 2:])) // 2
    groups = [np.flatnonzero(size_class == size) for size in np.unique(size_class)]
    trees = [cKDTree(labels[group, :2], balanced_tree=False, compact_nodes=False) for group in groups]
    largest = [labels[group].max(axis=0, keepdims=True) for group in groups]
    found = [np.empty((0, 2), np.int32)]
    for a, b in [*((a, a) for a in range(len(groups))), *combinations(range(len(groups)), 2)]:
        radius = float(_reach(common_box(largest[a], largest[b]))[0]) * (1 + 4 * TOUCH)
        norm = 2 if radius > 1 / MAX_MAGNITUDE else np.inf  # the tree squares distances, except in this norm
        if len(groups[a]) * len(groups[b]) > MAX_PAIRS:
            sample = trees[a].data[:: len(groups[a]) // 256 + 1]
            if (
                trees[b].query_ball_point(sample, radius, norm, return_length=True).mean() * len(groups[a])
                > 2 * MAX_PAIRS
            ):
                raise InputError(f"the labels are piled up: more than the limit of {MAX_PAIRS:,} pairs are near")
        if a == b:
            i, j = trees[a].query_pairs(radius, norm, output_type="ndarray").T
        else:
            near = trees[a].sparse_distance_matrix(trees[b], radius, norm, output_type="ndarray")
            i, j = near["i"], near["j"]
        found.append(np.column_stack([groups[a][i], groups[b][j]]).astype(np.int32))
    return np.concatenate(found)


def meeting_pairs(labels: Floats) -> Ints:
    """The pairs ``i < j`` of labels that touch at some angle, sorted."""
    keys = []
    for _, pairs in chunks(_candidates(labels)):
        first, second = labels[pairs[:, 0]], labels[pairs[:, 1]]
        distance = np.hypot(*(second[:, :2] - first[:, :2]).T)
        i, j = pairs[distance <= _reach(common_box(first, second)) + touch_distance(first, second)].T
        keys.append(np.minimum(i, j).astype(np.int64) << 32 | np.maximum(i, j))
    ordered = np.sort(np.concatenate(keys))
    return np.column_stack([ordered >> 32, ordered & 0xFFFFFFFF]).astype(np.int32)


def overlapping_at_zero(labels: Floats, pairs: Ints) -> Ints:
    """Those of ``pairs`` that touch at angle 0, which the paper's model rules out."""
    found = []
    for _, some in chunks(pairs):
        first, second = labels[some[:, 0]], labels[some[:, 1]]
        box = common_box(first, second) + touch_distance(first, second)[:, None]
        offset = second[:, :2] - first[:, :2]
        found.append(some[((-box[:, [0, 2]] <= offset) & (offset <= box[:, [1, 3]])).all(axis=1)])
    return np.concatenate(found)
