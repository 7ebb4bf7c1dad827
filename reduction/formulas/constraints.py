"""XOR and exactly-one constraints among a formula's clauses."""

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


def _parities(left: dict[frozenset[int], int]) -> Iterator[Constraint]:
    """An XOR of k variables is all the 2^(k−1) clauses on them whose numbers of negations have one parity."""
    alike: dict[tuple[frozenset[int], int], list[frozenset[int]]] = defaultdict(list)
    for clause in left:
        alike[frozenset(map(abs, clause)), sum(literal < 0 for literal in clause) % 2].append(clause)
    for (variables, odd), clauses in alike.items():
        if len(variables) > 1 and len(clauses) == 2 ** (len(variables) - 1):
            first, *others = sorted(variables)
            yield Constraint("xor", (-first if odd else first, *others), tuple(sorted(map(left.pop, clauses))))


def _take_pairs(left: dict[frozenset[int], int], literals: list[int]) -> list[int] | None:
    """The clauses that forbid any two of the literals, if all are there."""
    if not all(frozenset((-a, -b)) in left for a, b in combinations(literals, 2)):
        return None
    return [left.pop(frozenset((-a, -b))) for a, b in combinations(literals, 2)]


def _exactly_ones(left: dict[frozenset[int], int]) -> Iterator[Constraint]:
    for clause in sorted((clause for clause in left if len(clause) > 2), key=len, reverse=True):
        if pairs := _take_pairs(left, literals := sorted(clause, key=abs)):
            yield Constraint("one", tuple(literals), (left.pop(clause), *pairs))


def _at_most_ones(left: dict[frozenset[int], int]) -> Iterator[Constraint]:
    """Cliques of literals that exclude each other, grown greedily."""
    rivals: dict[int, set[int]] = defaultdict(set)
    pairs = [sorted(clause) for clause in left if len(clause) == 2]
    for a, b in pairs:
        rivals[-a].add(-b)
        rivals[-b].add(-a)
    for a, b in pairs:
        clique, others = [-a, -b], rivals[-a] & rivals[-b] if -b in rivals[-a] else set()
        while others := {other for other in others if -other not in clique}:
            clique.append(min(others))
            others &= rivals[clique[-1]]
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
