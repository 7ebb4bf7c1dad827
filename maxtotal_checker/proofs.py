"""Clausal proofs in the LRAT format, with reverse unit propagation as the only rule.

A line is ``number literals 0 hints 0``. The premises have the numbers from 1. With all literals of the new clause
false, each hinted clause must have just one literal left, which is then true, until one has none.
"""

from __future__ import annotations

from collections.abc import Sequence

from .conditions import require
from .reading import Clause


def consequences(premises: Sequence[Clause], proof: str) -> set[frozenset[int]]:
    """The premises and the clauses of the proof, all of which are true whenever the premises are."""
    known = dict(enumerate(map(frozenset, premises), 1))
    for line in proof.splitlines():
        words = line.split()
        if not words or words[0] == "c" or words[1] == "d":  # to keep a deleted clause does no harm
            continue
        number, *rest = map(int, words)
        literals, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 : -1]
        false, contradiction = set(literals), False
        for hint in hints:
            left = known[hint] - false
            if contradiction := not left:
                break
            require(len(left) == 1, "hint {} of clause {} leaves more than one literal", hint, number)
            false.add(-min(left))
        require(contradiction, "the hints of clause {} end in no contradiction", number)
        known[number] = frozenset(literals)
    return set(known.values())


def extended(premises: Sequence[Clause], variables: int, definitions: Sequence[Sequence[int]]) -> list[Clause]:
    """The premises, with a new variable for each conjunction of earlier ones. That keeps them satisfiable."""
    require(all(abs(one) <= variables for clause in premises for one in clause), "a new variable is in the formula")
    clauses = list(premises)
    for new, literals in enumerate(definitions, variables + 1):
        require(all(0 < abs(one) < new for one in literals), "variable {} is not defined by earlier ones", new)
        clauses += [*((-new, one) for one in literals), (new, *(-one for one in literals))]
    return clauses


def renamed(clause: Clause, names: Sequence[int]) -> frozenset[int]:
    """The clause with the literal ``names[v - 1]`` in place of each variable v."""
    return frozenset(names[one - 1] if one > 0 else -names[-one - 1] for one in clause)


def require_goals(premises: Sequence[Clause], proof: str, goals: Sequence[Clause], names: Sequence[int]) -> None:
    """Show that the goals are satisfiable if the premises are: give each of their variables its name's value."""
    require(0 not in names, "0 is no literal")
    known = consequences(premises, proof)
    for number, goal in enumerate(goals, 1):
        clause = renamed(goal, names)
        holds = clause in known or frozenset() in known or any(-one in clause for one in clause)
        require(holds, "a proof does not reach clause {} of its goals", number)
