"""Which instances a suite has, and what they are called."""

from __future__ import annotations

import hmac
from collections.abc import Sequence
from typing import NamedTuple

from maxtotal.reduction.formulas.families import FAMILIES

GRADES = {
    "random": (10, 20, 40, 80, 160, 320, 640, 1280),
    "planted": (10, 20, 40, 80, 160, 320, 640, 1280),
    "honeycomb": (2, 3, 4, 5, 6, 7, 8, 9),
    "parity": (2, 4, 6, 8, 10, 12, 14, 16),
    "xor": (3, 4, 6, 8, 10, 12, 16, 20),
    "matching": (3, 6, 9, 12, 16, 24, 32, 48),
    "circuit": (6, 12, 18, 24, 32, 40, 48, 60),
    "packed": (3, 6, 12, 18, 24, 32, 40, 47),
}
"""Each family's size at each grade."""

GRADE_COUNT = 8

_DIGITS = 13
"""Hexadecimal, of a blind name or seed. That is 52 bits, which every reader of JSON keeps exactly."""


class Recipe(NamedTuple):
    """``asked`` is the answer, in a family that leaves the choice."""

    name: str
    family: str
    size: int
    seed: int
    asked: bool | None


def keyed_hash(secret: str, text: str) -> str:
    return hmac.new(secret.encode(errors="surrogateescape"), text.encode(), "sha256").hexdigest()[:_DIGITS]


def recipe(family: str, size: int, seed: int, asked: bool | None, secret: str | None = None) -> Recipe:
    """A secret hides the seed too. Else anyone could generate both answers, and compare the files."""
    answer = {True: "-sat", False: "-unsat", None: ""}[asked]
    name = f"{family}-{size}{answer}-seed{seed}"
    if secret is None:
        return Recipe(name, family, size, seed, asked)
    return Recipe(keyed_hash(secret, name), family, size, int(keyed_hash(secret, f"seed of {name}"), 16), asked)


def answers_to_ask(family: str) -> Sequence[bool | None]:
    answers = FAMILIES[family].answers
    return answers if len(answers) > 1 else (None,)


def recipes(families: Sequence[str], grades: int, seeds: int, secret: str | None) -> list[Recipe]:
    """The lowest grade first. A blind suite goes by name, or the files' dates would tell the answers."""
    found = [
        recipe(family, GRADES[family][grade], seed, asked, secret)
        for grade in range(grades)
        for family in dict.fromkeys(families)
        for asked in answers_to_ask(family)
        for seed in range(seeds)
    ]
    return found if secret is None else sorted(found)
