"""Maps and formulas that several tests use."""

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
