"""What is true of a small map and its formula, found with none of the checker's code."""

from functools import cache

import maxtotal
from maxtotal_checker.claims import BELOW, EQUAL, EQUIVALENT
from tests import reference

BRUTE_FORCE_UP_TO = 5
"""Labels. Each further one makes brute force six times slower."""

ROUNDING = 1e-6


@cache
def optimum(labels):
    """By brute force where that is quick, and otherwise proven by the solver. ``labels`` is a tuple of tuples."""
    instance = maxtotal.Instance(labels)
    if len(labels) <= BRUTE_FORCE_UP_TO:
        return reference.best_total(instance)
    solution = maxtotal.solve(instance)
    assert solution.optimal
    return solution.value


def is_satisfiable(clauses):
    """Try both values of one variable after the other."""
    if not clauses or not all(clauses):
        return not clauses
    literal = min(clauses, key=len)[0]
    return any(
        is_satisfiable([[one for one in clause if one != -true] for clause in clauses if true not in clause])
        for true in (literal, -literal)
    )


def falsehoods(verdict, labels, clauses):
    """What is wrong with a verdict that was accepted. ``clauses`` is None if it speaks of no formula."""
    best = optimum(tuple(map(tuple, labels)))
    at_threshold = abs(best - verdict.threshold) <= verdict.gap / 4 + ROUNDING
    below = best <= verdict.threshold - 3 * verdict.gap / 4 + ROUNDING
    facts = {
        "the gap is positive": verdict.gap >= 0,  # as a float, it may round to 0
        "the bounds enclose the optimum": verdict.lower - ROUNDING <= best <= verdict.upper + ROUNDING,
        "the claim holds": {EQUAL: at_threshold, BELOW: below, EQUIVALENT: True}[verdict.claim],
    }
    if clauses is not None:
        satisfiable = is_satisfiable(clauses)
        facts["the map answers for the formula"] = at_threshold if satisfiable else below
        facts["the claim fits the formula"] = verdict.claim in (EQUIVALENT, EQUAL if satisfiable else BELOW)
    return [f"it is false that {fact}" for fact, holds in facts.items() if not holds]
