"""Find the XOR, exactly-one and at-most-one constraints that a formula has written out as clauses.

The bent style has one small block for each, where the clauses would need many, and crossings too.

Invariant: each finder takes the clauses that it uses out of those that are ``left``. So the constraints found and the
clauses left always have the formula's models.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Literal, NamedTuple

from maxtotal.reduction.formulas.formula import Clause, Formula

Relation = Literal["or", "xor", "one", "at most one"]


class Constraint(NamedTuple):
    """Of the ``literals``, at least one is true, an odd number, exactly one, or at most one.

    ``origins`` are the indices of the clauses that it stands for.
    """

    relation: Relation
    literals: Clause
    origins: tuple[int, ...]


Left = dict[frozenset[int], int]
"""The clauses that no constraint stands for yet, with their indices."""


def _parities(left: Left) -> Iterator[Constraint]:
    """An XOR of k variables is all the 2^(k−1) clauses on them whose numbers of negations have one parity."""
    alike: dict[tuple[frozenset[int], int], list[frozenset[int]]] = defaultdict(list)
    for clause in left:
        negations = sum(literal < 0 for literal in clause)
        alike[frozenset(map(abs, clause)), negations % 2].append(clause)
    for (variables, odd), clauses in alike.items():
        if len(variables) > 1 and len(clauses) == 2 ** (len(variables) - 1):
            first, *others = sorted(variables)
            origins = sorted(left.pop(clause) for clause in clauses)
            yield Constraint("xor", (-first if odd else first, *others), tuple(origins))


def _take_pairs(left: Left, literals: list[int]) -> list[int] | None:
    """Take out the clauses that forbid any two of the literals, if all are there, and return their indices."""
    if not all(frozenset((-a, -b)) in left for a, b in combinations(literals, 2)):
        return None
    return [left.pop(frozenset((-a, -b))) for a, b in combinations(literals, 2)]


def _exactly_ones(left: Left) -> Iterator[Constraint]:
    """A clause whose literals exclude each other. Long ones go first, since they stand for the most clauses."""
    long_clauses = [clause for clause in left if len(clause) > 2]
    for clause in sorted(long_clauses, key=len, reverse=True):
        literals = sorted(clause, key=abs)
        if pairs := _take_pairs(left, literals):
            yield Constraint("one", tuple(literals), (left.pop(clause), *pairs))


def _clique(one: int, other: int, rivals: dict[int, set[int]]) -> list[int]:
    """Two rivals, and greedily more literals of other variables that exclude all so far."""
    clique = [one, other]
    candidates = rivals[one] & rivals[other]
    while candidates := {literal for literal in candidates if -literal not in clique}:
        clique.append(min(candidates))
        candidates &= rivals[clique[-1]]
    return clique


def _at_most_ones(left: Left) -> Iterator[Constraint]:
    """Three or more literals that exclude each other."""
    rivals: dict[int, set[int]] = defaultdict(set)
    pairs = [(-min(clause), -max(clause)) for clause in left if len(clause) == 2]
    for one, other in pairs:
        rivals[one].add(other)
        rivals[other].add(one)
    for one, other in pairs:
        if other not in rivals[one]:  # an earlier clique has their clause
            continue
        clique = _clique(one, other, rivals)
        if len(clique) > 2 and (origins := _take_pairs(left, clique)):
            for literal in clique:
                rivals[literal] -= set(clique)
            yield Constraint("at most one", tuple(sorted(clique, key=abs)), tuple(sorted(origins)))


_FINDERS = {"xor": _parities, "one": _exactly_ones, "at most one": _at_most_ones}


def recognise(formula: Formula, native: Iterable[str] = tuple(_FINDERS)) -> list[Constraint]:
    """Constraints with the same models, in the order of their first clauses. Each clause is in one, or needless."""
    clauses = formula.simplified()
    left = {frozenset(clause): index for index, clause in clauses.items()}
    found = [constraint for relation in native for constraint in _FINDERS[relation](left)]
    found += (Constraint("or", clauses[index], (index,)) for index in left.values())
    return sorted(found, key=lambda constraint: constraint.origins[0])
