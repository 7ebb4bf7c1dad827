"""Seeded alterations of small maps, formulas and certificates. Whatever is accepted has to be true.

MAXTOTAL_ALTERATIONS sets how many are tried.
"""

import json
import os
import random
from collections import Counter

import pytest

from maxtotal_checker.claims import BELOW, EQUAL, EQUIVALENT
from maxtotal_checker.conditions import Rejected
from maxtotal_checker.reading import read_formula
from tests.checker.cases import GIVEN, INSTANCE, certified
from tests.checker.truth import falsehoods

COUNT = int(os.environ.get("MAXTOTAL_ALTERATIONS", "500"))
FORMULAS = [((1,), (-1,)), ((1,),), ((1, 2), (-1,), (-2,)), ((1, 2), (-1,)), ((1, 2), (-1, -2), (1,), (2,))]


def one_of(values, chance, change):
    at = chance.randrange(len(values)) if values else 0
    return [*values[:at], *map(change, values[at : at + 1]), *values[at + 1 :]]


def altered_map(case, chance):
    far = chance.choice((1e-9, 1e-7, 1e-5, 1e-3, 0.05, 0.3, 2))

    def moved(label):
        return [label[0] + chance.uniform(-far, far), label[1] + chance.uniform(-far, far), *label[2:]]

    return chance.choice(
        [
            lambda: case.with_map(labels=lambda old: one_of(old, chance, moved)),
            lambda: case.with_map(threshold=lambda old: old + chance.uniform(-0.6, 0.6)),
            lambda: case.with_map(gap=lambda old: old * chance.uniform(0.1, 4)),
            lambda: case.with_map(labels=lambda old: chance.sample(old, len(old))),
        ]
    )()


def altered_formula(case, chance):
    clauses = [list(clause) for clause in read_formula(case.files[GIVEN])]
    change = chance.choice(
        [
            lambda clause: one_of(clause, chance, lambda literal: -literal),
            lambda clause: clause[1:],
            lambda clause: [*clause, chance.choice((1, -1, 2, -2, 3))],
        ]
    )
    return case.with_formula(one_of(clauses, chance, change))


def altered_manifest(case, chance):
    key, change = chance.choice(
        [
            ("claim", chance.choice((EQUAL, BELOW, EQUIVALENT))),
            ("prices", lambda old: one_of(old, chance, lambda price: price + int(chance.gauss(0, 5e8)))),
            ("blocks", lambda old: one_of(old, chance, lambda run: [chance.randrange(4), run[1]])),
            ("true_wires", [wire for wire in range(1, 9) if chance.random() < 0.5]),
            ("literal_of_wire", lambda old: one_of(old, chance, lambda literal: -literal)),
            ("wire_of_variable", lambda old: one_of(old, chance, lambda literal: -literal)),
            ("definitions", [[chance.choice((1, -1, 2, 3, -3))]]),
        ]
    )
    return case.with_manifest(**{key: change})


def altered_proof(case, chance):
    def numbers(count):
        return [chance.choice((1, -1, 2, -2, 3, 4)) for _ in range(chance.randrange(count))]

    lines = [[9 + k, *numbers(2), 0, *map(abs, numbers(5)), 0] for k in range(chance.randrange(4))]
    name = chance.choice(("refutation.lrat", "states-to-formula.lrat", "formula-to-states.lrat"))
    return case.with_file(name, "".join(" ".join(map(str, line)) + "\n" for line in lines))


def altered_bytes(case, chance):
    name = chance.choice(sorted(case.files))
    data = case.files[name]
    at = chance.randrange(len(data) + 1)
    new = chance.choice([b"", bytes([chance.randrange(256)]), bytes([chance.choice(b'0123456789-[]{}",.e ')])])
    return case.with_file(name, data[:at] + new + chance.choice([data[at:], data[at + 1 :], data[at + 1 :], b""]))


def test_no_accepted_claim_is_false(tmp_path):
    outcomes = Counter()
    for seed in range(COUNT):
        chance = random.Random(seed)
        case = certified(chance.choice(FORMULAS), verdict=chance.random() < 0.6)
        for alter in chance.choices(
            (altered_map, altered_formula, altered_manifest, altered_proof), k=chance.choice((0, 1, 1, 2, 3))
        ):
            case = alter(case, chance)
        if seed % 3 == 0:
            case = altered_bytes(case, chance)
        try:
            verdict = case.confirm(tmp_path)
        except Rejected:
            outcomes["rejected"] += 1
            continue
        stored = json.loads(case.files[INSTANCE].decode("utf-8", "replace"))
        assert (verdict.threshold, verdict.gap) == pytest.approx((stored["threshold"], stored["gap"]))
        assert not falsehoods(verdict, stored["labels"], read_formula(case.files[GIVEN])), seed
        outcomes[verdict.claim] += 1
    assert len(outcomes) == 4
    assert outcomes["rejected"] > COUNT / 3
