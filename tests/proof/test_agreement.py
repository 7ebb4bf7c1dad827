"""Seeded alterations of maps, formulas and certificates. Both checkers have to give the same answer.

MAXTOTAL_ALTERATIONS sets how many are tried.
"""

import os
import random
from collections import Counter

import pytest

from maxtotal_checker.conditions import Rejected
from tests.checker import test_alterations as alterations
from tests.checker.cases import certified
from tests.proof.checkers import LISTED_LIMITS, answers, assert_same_verdict

COUNT = int(os.environ.get("MAXTOTAL_ALTERATIONS", "500"))
BATCH = 250
"""Seeds in one test, so that no test runs into the time limit."""

ALTERATIONS = [
    alterations.altered_map,
    alterations.altered_formula,
    alterations.altered_manifest,
    alterations.altered_proof,
]


def altered(seed):
    chance = random.Random(seed)
    case = certified(chance.choice(alterations.FORMULAS), verdict=chance.random() < 0.6)
    for alter in chance.choices(ALTERATIONS, k=chance.choice((0, 1, 1, 2))):
        case = alter(case, chance)
    return alterations.altered_bytes(case, chance) if seed % 3 == 0 else case


def outcome(python, proved):
    if isinstance(python, Rejected):
        assert not proved.valid, python
        return "rejected"
    if not proved.valid and LISTED_LIMITS.match(proved.reason):
        return "past a listed limit"
    assert_same_verdict(python, proved)
    return "accepted"


@pytest.mark.proof
@pytest.mark.parametrize("first", range(0, COUNT, BATCH))
def test_the_checkers_agree(first, tmp_path):
    outcomes = Counter()
    for seed in range(first, first + BATCH):
        try:
            outcomes[outcome(*answers(altered(seed), tmp_path))] += 1
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise
    print(dict(outcomes))
    assert min(outcomes["accepted"], outcomes["rejected"]) > BATCH / 5
