"""Turn a SAT solver's refutation into one that can be checked with no search: from DRUP to LRAT.

A DRUP proof is a list of *lemmas*, each of which follows by *reverse unit propagation*: make all its literals false,
and keep making the last open literal of some earlier clause true, until a clause is false altogether. LRAT also names
the clauses that this takes, as *hints*. They are found here by doing the propagation, lemma by lemma. Lemmas that the
refutation does not need are then left out.

The propagation uses *two watched literals*, as in the solver Chaff. Each clause watches its first two literals, and is
looked at only when one of them turns false. The invariant: once a false literal's watches have been visited, a clause
that still watches it has a true literal or is the conflict. Between lemmas nothing is assigned, so it holds trivially.

Nothing here has to be trusted, since the checker follows the hints itself.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.certificates.prover import is_tautology, lrat_line
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.solver.errors import MaxTotalError, Stopped
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import starts
from maxtotal.solver.support.compiled import compiled, inner, leaf, wide
from maxtotal.solver.support.deadline import Deadline

_NONE = -1
"""In place of a clause or a watch."""

_FOREVER = np.iinfo(np.int64).max
"""When a clause is deleted that never is."""


class NotRefuted(MaxTotalError):
    """A lemma of the proof does not follow, or the empty clause does not."""


class _Clauses(NamedTuple):
    """The formula's clauses, then the lemmas. Clause c has the ``literals`` from ``first[c]`` to ``first[c + 1]``, and
    serves the lemmas before ``until[c]``. A variable v has the literals 2v and, for its negation, 2v + 1."""

    first: Ints
    literals: Ints
    until: Ints


class _Watches(NamedTuple):
    """Watch 2c + k is on literal k of clause c. A literal's watches are a linked list, which begins at its ``head``."""

    head: Ints
    following: Ints


class _Trail(NamedTuple):
    """The literals that are ``false``, in the ``order`` in which they became so, and for each the clause to blame."""

    order: Ints
    false: Bools
    reason: Ints
    length: Ints  # one number, in an array so that every function can change it


@leaf
def _negated(literal: int) -> int:
    return literal ^ 1


@leaf
def _falsify(trail: _Trail, literal: int, reason: int) -> None:
    trail.false[literal] = True
    trail.reason[literal] = reason
    trail.order[trail.length[0]] = literal
    trail.length[0] += 1


@leaf
def _attach(watches: _Watches, watch: int, literal: int) -> None:
    watches.following[watch] = watches.head[literal]
    watches.head[literal] = watch


@leaf
def _visit(clauses: _Clauses, watches: _Watches, trail: _Trail, literal: int, lemma: int) -> int:
    """Move each watch off a false literal, or else make its clause's other literal true. Returns a conflict, if any."""
    literals = clauses.literals
    conflict = _NONE
    upcoming = watches.head[literal]
    watches.head[literal] = _NONE
    while upcoming != _NONE:
        watch = upcoming
        upcoming = watches.following[watch]
        clause, side = divmod(watch, 2)
        if clauses.until[clause] <= lemma:
            continue  # a deleted clause loses its watch
        mine = clauses.first[clause] + side
        other = literals[clauses.first[clause] + 1 - side]
        if conflict == _NONE and not trail.false[_negated(other)]:
            spare = clauses.first[clause] + 2
            end = clauses.first[clause + 1]
            while spare < end and trail.false[literals[spare]]:
                spare += 1
            if spare < end:
                literals[mine], literals[spare] = literals[spare], literals[mine]
            elif trail.false[other]:
                conflict = clause
            else:
                _falsify(trail, _negated(other), clause)
        _attach(watches, watch, literals[mine])
    return conflict


@leaf
def _propagate(clauses: _Clauses, watches: _Watches, trail: _Trail, short: Ints, lemma: int) -> int:
    """Make the lemma false, and return the conflict that follows, if any. ``short`` clauses have no two to watch."""
    for place in range(clauses.first[lemma], clauses.first[lemma + 1]):
        _falsify(trail, clauses.literals[place], wide(_NONE))
    conflict = _NONE
    for clause in short:
        place = clauses.first[clause]
        is_empty = place == clauses.first[clause + 1]
        if is_empty or trail.false[clauses.literals[place]]:
            conflict = clause
        elif not trail.false[_negated(clauses.literals[place])]:
            _falsify(trail, _negated(clauses.literals[place]), clause)
    visited = 0
    while conflict == _NONE and visited < trail.length[0]:
        conflict = _visit(clauses, watches, trail, trail.order[visited], lemma)
        visited += 1
    return conflict


@leaf
def _blame(clauses: _Clauses, trail: _Trail, clause: int, blamed: Bools) -> None:
    for place in range(clauses.first[clause], clauses.first[clause + 1]):
        literal = clauses.literals[place]
        blamed[literal] = trail.false[literal]


@leaf
def _explain(clauses: _Clauses, trail: _Trail, conflict: int, blamed: Bools, hints: Ints) -> int:
    """Undo the trail. Write the conflict, and then each reason that led to it, into ``hints``; return how many."""
    hints[0] = conflict
    count = 1
    _blame(clauses, trail, conflict, blamed)
    while trail.length[0]:
        trail.length[0] -= 1
        literal = trail.order[trail.length[0]]
        if blamed[literal] and trail.reason[literal] != _NONE:
            hints[count] = trail.reason[literal]
            count += 1
            _blame(clauses, trail, trail.reason[literal], blamed)
        trail.false[literal] = False
        blamed[literal] = False
    return count


@inner
def _with_room(hints: Ints, used: int, more: int) -> Ints:
    if used + more <= len(hints):
        return hints
    grown = np.empty(2 * (used + more), np.int32)
    for place in range(used):  # a loop compiles much faster than a slice's assignment
        grown[place] = hints[place]
    return grown


@compiled
def _hints(first: Ints, literals: Ints, until: Ints, given: int, codes: int, stop: Ints) -> tuple[Ints, Ints]:
    """Where each clause's hints begin, and the hints, last first. The ``given`` clauses of the formula have none.

    Literals are below ``codes``. The result ends early at a lemma that does not follow, or when told to ``stop``.
    """
    clauses = _Clauses(first, literals, until)
    count = len(until)
    watches = _Watches(np.full(codes, _NONE, np.int64), np.empty(2 * count, np.int64))
    trail = _Trail(
        np.empty(codes, np.int64), np.zeros(codes, np.bool_), np.empty(codes, np.int64), np.zeros(1, np.int64)
    )
    blamed = np.zeros(codes, np.bool_)
    short = np.empty(count, np.int64)
    shorts = 0
    begin = np.zeros(count + 1, np.int64)
    hints: Ints = np.empty(0, np.int32)
    used = wide(0)
    for clause in range(count):
        if clause >= given:
            conflict = _propagate(clauses, watches, trail, short[:shorts], clause)
            if conflict == _NONE or stop[0]:
                return begin[: clause + 1], hints[:used]
            hints = _with_room(hints, used, trail.length[0] + 1)
            used += _explain(clauses, trail, conflict, blamed, hints[used:])
        begin[clause + 1] = used
        if first[clause + 1] - first[clause] < 2:
            short[shorts] = clause
            shorts += 1
        else:
            _attach(watches, 2 * clause, literals[first[clause]])
            _attach(watches, 2 * clause + 1, literals[first[clause] + 1])
    return begin, hints[:used]


def _clauses_of(formula: Sequence[Clause], drup: Sequence[str]) -> tuple[list[Clause], Ints]:
    """The formula's clauses, the lemmas and the empty clause; and for each, the first lemma to do without it."""
    clauses = [tuple(dict.fromkeys(clause)) for clause in formula]
    alive = defaultdict(list)
    for number, clause in enumerate(clauses):
        alive[frozenset(clause)].append(number)
    deleted_before = {}
    for line in drup:
        clause = tuple(dict.fromkeys(map(int, line.removeprefix("d").split()[:-1])))
        if line.startswith("d"):
            if copies := alive[frozenset(clause)]:
                deleted_before[copies.pop()] = len(clauses)
        elif not clause:
            break
        elif not is_tautology(clause):
            alive[frozenset(clause)].append(len(clauses))
            clauses.append(clause)
    clauses.append(())
    return clauses, np.array([deleted_before.get(number, _FOREVER) for number in range(len(clauses))], np.int64)


def _hints_of_all(clauses: list[Clause], until: Ints, given: int, deadline: Deadline) -> tuple[Ints, Ints]:
    """Deletions only save time, so a proof that fails with them is tried again without. Solvers do delete clauses that
    the empty clause still needs: CaDiCaL when unit clauses refute the formula before it has read all of it."""
    first = starts(np.array([len(clause) for clause in clauses], np.int64))
    signed = np.fromiter(chain.from_iterable(clauses), np.int64)
    literals = np.where(signed < 0, 1 - 2 * signed, 2 * signed)  # v is 2v, and its negation 2v + 1
    codes = int(literals.max(initial=0)) + 2
    for lifetimes in (until, np.full_like(until, _FOREVER)):
        begin, hints = deadline.run(_hints, first, literals, lifetimes, given, codes)
        if len(begin) > len(clauses):
            return begin, hints
        if deadline.passed:
            raise Stopped("out of time")
    raise NotRefuted("the SAT solver's proof does not hold")


def with_hints(formula: Sequence[Clause], drup: Sequence[str], deadline: Deadline) -> Iterator[str]:
    """The lines of an LRAT refutation. Raises `Stopped` if the deadline passes first."""
    given = len(formula)
    clauses, until = _clauses_of(formula, drup)
    begin, hints = _hints_of_all(clauses, until, given, deadline)

    def hints_of(lemma: int) -> Ints:
        return hints[begin[lemma] : begin[lemma + 1]][::-1]

    lemmas = range(given, len(clauses))
    needed = np.zeros(len(clauses), bool)
    needed[-1] = True
    for lemma in reversed(lemmas):
        if needed[lemma]:
            needed[hints_of(lemma)] = True
    # LRAT counts clauses from 1.
    return (lrat_line(lemma + 1, clauses[lemma], (hints_of(lemma) + 1).tolist()) for lemma in lemmas if needed[lemma])
