"""Both checkers, run on the same files."""

import re
from typing import NamedTuple

from maxtotal.reduction.certificates.verified import check_verified
from maxtotal_checker.conditions import Rejected
from tests.checker.cases import GIVEN, INSTANCE

CLOSE = 1e-4
"""Radians. The proved checker gives up four ticks for each label, so this leaves room for some 50,000."""

UNTIDY = (
    "it is not plain text",
    "it must begin with the header",
    "its header does not fit",
    "its last clause is cut off",
)
LISTED_LIMITS = re.compile(f"the formula: ({'|'.join(UNTIDY)}|.* is no plain integer)")
"""Why the proved checker may refuse what the Python checker accepts, as docs/verified-checker.md lists it."""


class Answers(NamedTuple):
    """``python`` is a verdict, or the exception that rejected the case."""

    python: object
    proved: object


def answers(case, folder):
    try:
        python = case.confirm(folder)
    except Rejected as reason:
        python = reason
    return Answers(python, check_verified(case.files[INSTANCE], folder, case.files[GIVEN]))


def assert_same_verdict(python, proved):
    assert proved.valid, proved.reason
    assert (proved.claim, proved.threshold, proved.gap) == (python.claim, python.threshold, python.gap)
    assert abs(proved.lower - python.lower) < CLOSE
    assert abs(proved.upper - python.upper) < CLOSE
