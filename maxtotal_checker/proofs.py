"""Clausal proofs in the LRAT format, with reverse unit propagation as the only rule.

A line is ``number literals 0 hints 0``. The premises have the numbers from 1. With all literals of the new clause
false, each hinted clause must have just one literal left, which is then true, until one has none.

The invariant: every clause that has a number is true whenever the premises are.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence

from .conditions import require
from .reading import Clause

_NUMBER = rb"[1-9]\d{0,17}"
_LIST = rb"(?:-?%b\s+)*+" % _NUMBER
_STEP = re.compile(rb"(%b)\s+(%b)0\s+(%b)0" % (_NUMBER, _LIST, _LIST))
_IDLE = re.compile(rb"|c(?:\s.*)?|\d{1,18}\s+d\s+%b0" % _LIST)
"""A blank line, a comment, or a deletion: to keep a deleted clause does no harm."""

_NO_RAT = "RAT steps are not supported"


def _steps(proof: bytes) -> Iterator[tuple[int, frozenset[int], list[int]]]:
    """Each new clause's number, literals and hints."""
    require(b"\0" not in proof, "binary LRAT is not supported; the proof must be text")
    for line_number, line in enumerate(map(bytes.strip, io.BytesIO(proof)), 1):
        if step := _STEP.fullmatch(line):
            number, literals, hints = step.groups()
            require(b"-" not in hints, "line {} has a negative hint; {}", line_number, _NO_RAT)
            yield int(number), frozenset(map(int, literals.split())), list(map(int, hints.split()))
        else:
            require(_IDLE.fullmatch(line), "line {} is not 'number literals 0 hints 0', as in LRAT", line_number)


def _ends_in_contradiction(
    number: int, clause: frozenset[int], hints: list[int], known: dict[int, frozenset[int]]
) -> bool:
    false = set(clause)
    for hint in dict.fromkeys(hints):  # a repeated hint adds nothing, but would take time
        require(hint in known, "hint {} of clause {} is no earlier clause", hint, number)
        left = known[hint] - false
        if not left:
            return True
        require(len(left) == 1, "hint {} of clause {} leaves more than one literal", hint, number)
        (true,) = left
        false.add(-true)
    return False


def consequences(premises: Sequence[Clause], proof: bytes) -> set[frozenset[int]]:
    """The premises and the clauses of the proof, all of which are true whenever the premises are."""
    known = dict(enumerate(map(frozenset, premises), 1))
    for number, clause, hints in _steps(proof):
        require(number not in known, "two clauses have the number {}", number)
        follows = _ends_in_contradiction(number, clause, hints, known)
        require(follows, "the hints of clause {} end in no contradiction; {}", number, _NO_RAT)
        known[number] = clause
    return set(known.values())


def extended(premises: Sequence[Clause], variables: int, definitions: Sequence[Sequence[int]]) -> list[Clause]:
    """The premises, with a new variable for each conjunction of earlier ones. That keeps them satisfiable.

    The premises must have no variable above ``variables``, which must not be negative. The canonical formula's header
    is such a number.
    """
    clauses = list(premises)
    for new, literals in enumerate(definitions, variables + 1):
        require(all(0 < abs(one) < new for one in literals), "variable {} is not defined by earlier ones", new)
        clauses += [(-new, one) for one in literals]
        clauses.append((new, *(-one for one in literals)))
    return clauses


def renamed(clause: Clause, names: Sequence[int]) -> frozenset[int]:
    """The clause with the literal ``names[v - 1]`` in place of each variable v."""
    return frozenset(names[one - 1] if one > 0 else -names[-one - 1] for one in clause)


def require_goals(premises: Sequence[Clause], proof: bytes, goals: Sequence[Clause], names: Sequence[int]) -> None:
    """Show that the goals are satisfiable if the premises are: give each of their variables its name's value."""
    known = consequences(premises, proof)
    is_refuted = frozenset() in known
    for number, goal in enumerate(goals, 1):
        clause = renamed(goal, names)
        if not is_refuted and clause not in known:
            is_tautology = any(-one in clause for one in clause)
            require(is_tautology, "it does not reach clause {} of its goals", number)
