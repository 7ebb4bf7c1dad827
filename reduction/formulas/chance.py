"""Random choices that are the same in every version of Python."""

from __future__ import annotations

import random
from collections.abc import Iterable

from maxtotal.reduction.formulas.formula import Clause


def shuffled(items: Iterable[int], chance: random.Random) -> list[int]:
    """Python promises the same numbers across versions for `random` alone, not for `shuffle`."""
    return sorted(items, key=lambda _: chance.random())


def pick(count: int, chance: random.Random) -> int:
    return int(chance.random() * count)


def sign(chance: random.Random) -> int:
    return 1 if chance.random() < 0.5 else -1


def signed(variables: Iterable[int], chance: random.Random) -> Clause:
    return tuple(variable * sign(chance) for variable in variables)
