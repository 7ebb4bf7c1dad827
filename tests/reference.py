"""Brute force for small maps, sharing no code with the solvers."""

import itertools
import math

import numpy as np

TAU = 2 * math.pi


def meet(one, other, angle):
    """Whether two closed labels meet when both are turned by the angle."""
    dx, dy = other[0] - one[0], other[1] - one[1]
    u, v = dx * math.cos(angle) + dy * math.sin(angle), dy * math.cos(angle) - dx * math.sin(angle)
    return u - other[2] <= one[3] and -one[2] <= u + other[3] and v - other[4] <= one[5] and -one[4] <= v + other[5]


def point(label):
    return [*label[:2], 0, 0, 0, 0]


def intervals(labels, allow_occlusion):
    """Each stretch between two events of the whole map: begin, end, the pairs in conflict, the labels forbidden."""
    angles = {0.0, TAU}
    for one, other in itertools.permutations(labels, 2):
        distance, bearing = math.dist(one[:2], other[:2]), math.atan2(other[1] - one[1], other[0] - one[0])
        for side in {a + b for a in one[2:] for b in [0, *other[2:]] if a + b < distance}:
            angles |= {
                (bearing + s * math.asin(side / distance) + k * TAU / 4) % TAU for s in (1, -1) for k in range(4)
            }
    found = []
    for begin, end in itertools.pairwise(sorted(angles)):
        if end - begin > 1e-12:
            middle, indices = (begin + end) / 2, range(len(labels))
            pairs = {(i, j) for i, j in itertools.combinations(indices, 2) if meet(labels[i], labels[j], middle)}
            hard = {
                i
                for i, j in itertools.permutations(indices, 2)
                if not allow_occlusion and meet(labels[i], point(labels[j]), middle)
            }
            if found and found[-1][2:] == (pairs, hard):
                begin = found.pop()[0]
            found.append((begin, end, pairs, hard))
    return found


def best_total(instance, allow_occlusion=False):
    """Go once round the circle, over all combinations of how often each label has switched: never, once or twice."""
    size, best = len(instance), 0.0
    stretches = intervals(instance.labels.tolist(), allow_occlusion)
    switches = np.indices((3,) * size)
    for first in itertools.product((0, 1), repeat=size):
        on = [(switches[i] + first[i]) % 2 == 1 for i in range(size)]
        table = np.zeros((3,) * size)
        for begin, end, pairs, hard in stretches:
            for axis in range(size):
                table = np.maximum.accumulate(table, axis=axis)
            table = table + (end - begin) * sum(on)
            for clash in [on[i] & on[j] for i, j in pairs] + [on[i] for i in hard]:
                table[clash] = -np.inf
        best = max(best, table.max())
    return best


def _fits(stretches, size, length):
    """Try every start that is an event plus a multiple of the length, for every label."""
    starts = np.array([(begin + k * length) % TAU for begin, *_ in stretches for k in range(size)])
    allowed = [np.ones(len(starts), bool) for _ in range(size)]
    together = {pair: np.ones((len(starts),) * 2, bool) for pair in itertools.combinations(range(size), 2)}
    for begin, end, pairs, hard in stretches:
        pieces = [(np.maximum(starts - lap, begin), np.minimum(starts - lap + length, end)) for lap in (0, TAU)]
        for (low, high), label in itertools.product(pieces, hard):
            allowed[label] &= high - low < 1e-11
        for (low, high), (other_low, other_high), pair in itertools.product(pieces, pieces, pairs):
            together[pair] &= np.minimum.outer(high, other_high) - np.maximum.outer(low, other_low) < 1e-11

    def place(label, options):
        return label == size or any(
            place(label + 1, [together[label, j][start] & rest for j, rest in enumerate(options[1:], label + 1)])
            for start in (np.flatnonzero(options[0]) if all(o.any() for o in options) else [])
        )

    return place(0, allowed)


def best_minimum(instance, allow_occlusion=False):
    stretches = intervals(instance.labels.tolist(), allow_occlusion)
    low, high = 0.0, TAU
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (middle, high) if _fits(stretches, len(instance), middle) else (low, middle)
    return low
