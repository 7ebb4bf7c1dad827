"""Maps and formulas that several tests use."""

import cmath
import math
import random
from functools import cache
from pathlib import Path

from hypothesis import strategies as st

import maxtotal

ROOT = Path(__file__).parent.parent
FORMULAS = ROOT / "formulas"
UNSAT = FORMULAS / "unsat-6v8c-cycle.cnf"
SAT = FORMULAS / "sat-5v5c-nocycle.cnf"
HOSTILE_NAME = "</script><b>&amp;\"'"


@cache
def reduction(name, style="compact"):
    return maxtotal.reduce(maxtotal.read_dimacs(FORMULAS / f"{name}.cnf"), style=style)


def squares(*anchors):
    return maxtotal.Instance([[x, y, 0, 1, 0, 1] for x, y in anchors])


def chain(count, pitch=math.sqrt(2)):  # noqa: B008
    return squares(*((pitch * k, 0) for k in range(count)))


def random_map(seed, count, room=1.1):
    """Mixed sizes, with anchors at corners, on sides and inside. Labels may overlap at angle 0."""
    chance, side, labels = random.Random(seed), room * math.sqrt(count), []
    for _ in range(count):
        width, height = chance.uniform(0.5, 2), chance.uniform(0.4, 1)
        u, v = (chance.choice((0, 0, 1, chance.random())) for _ in range(2))
        x, y = chance.uniform(0, side), chance.uniform(0, side)
        labels.append([x, y, u * width, (1 - u) * width, v * height, (1 - v) * height])
    return maxtotal.Instance(labels)


def maps(most, room=1.1):
    return st.builds(random_map, st.integers(0, 10**6), st.integers(1, most), st.just(room))


def degenerate_map(seed, count):
    """Unit squares at the construction's distances and directions, where events coincide or miss by a jitter."""
    chance, points = random.Random(seed), [0j]
    pitch, jitter = math.sqrt(2) * (1 - chance.choice((1e-6, 1e-3, 0.05))), chance.choice((0, 1e-11, 1e-7, 1e-4))
    while len(points) < count:
        step = cmath.rect(
            pitch * chance.choice((1, 1, 1, 0.75)), math.radians(chance.choice((90, 60, 30)) * chance.randrange(12))
        )
        new = chance.choice(points[-3:]) + step
        points += [new] * all(abs(new - point) > 0.5 for point in points)
    points = [point * cmath.rect(1, 0.13 * (seed % 2)) for point in points]
    return squares(
        *((p.real + jitter * chance.uniform(-1, 1), p.imag + jitter * chance.uniform(-1, 1)) for p in points)
    )
