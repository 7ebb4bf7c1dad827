"""A SAT solver's refutation with hints added: from DRUP to LRAT, without the clauses that it does not need."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from maxtotal.reduction.certificates.prover import lrat_line
from maxtotal.reduction.formulas.formula import Clause
from maxtotal.solver.errors import MaxTotalError, Stopped
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import starts
from maxtotal.solver.support.compiled import compiled, wide
from maxtotal.solver.support.deadline import Deadline


@compiled
def _hints(first: Ints, literals: Ints, given: int, until: Ints, codes: int, stop: Ints) -> tuple[Ints, Ints]:
    """Propagate each clause after the ``given`` ones, with two watched literals. A literal 2v + 1 negates 2v.

    Clause c is there for those before ``until[c]``. Returns where each clause's hints begin, and the hints in reverse.
    It ends early at a clause that does not follow.
    """
    count = len(first) - 1
    begin, hints, used = np.zeros(count + 1, np.int64), np.empty(1024 + codes, np.int32), 0
    # Watch 2c + k is on literal k of clause c. The watches of one literal form a linked list.
    head, following = np.full(codes, -1, np.int64), np.empty(2 * count, np.int64)
    refuted, reason, trail = np.zeros(codes, np.bool_), np.empty(codes, np.int64), np.empty(codes + 1, np.int64)
    needed, short, shorts = np.zeros(codes, np.bool_), np.empty(count, np.int64), 0
    for clause in range(count):
        length, conflict, place = wide(0), wide(-1), 0
        for literal in literals[first[clause] : first[clause + 1] if clause >= given else 0]:
            refuted[literal], reason[literal], trail[length], length = True, -1, literal, length + 1
        for unit in short[: shorts if clause >= given else 0]:
            if first[unit] == first[unit + 1] or refuted[literals[first[unit]]]:
                conflict = unit
            elif not refuted[literals[first[unit]] ^ 1]:
                trail[length] = literals[first[unit]] ^ 1
                refuted[trail[length]], reason[trail[length]], length = True, unit, length + 1
        while place < length and conflict < 0:
            literal, place = trail[place], place + 1
            watch, head[literal] = head[literal], -1
            while watch >= 0:
                later, mine, other = (
                    following[watch],
                    first[watch >> 1] + (watch & 1),
                    first[watch >> 1] + 1 - (watch & 1),
                )
                if until[watch >> 1] > clause:
                    if conflict < 0 and not refuted[literals[other] ^ 1]:
                        for spare in range(first[watch >> 1] + 2, first[(watch >> 1) + 1]):
                            if not refuted[literals[spare]]:
                                literals[mine], literals[spare] = literals[spare], literals[mine]
                                break
                        if literals[mine] == literal and refuted[literals[other]]:
                            conflict = watch >> 1
                        elif literals[mine] == literal:
                            refuted[literals[other] ^ 1], reason[literals[other] ^ 1] = True, watch >> 1
                            trail[length], length = literals[other] ^ 1, length + 1
                    following[watch], head[literals[mine]] = head[literals[mine]], watch
                watch = later
        if clause >= given and (conflict < 0 or stop[0]):
            return begin[: clause + 1], hints[:used]
        if used + length + 1 > len(hints):
            grown = np.empty(2 * len(hints), np.int32)
            for row in range(used):
                grown[row] = hints[row]
            hints = grown
        for place in range(length, -1, -1):
            step = conflict if place == length else reason[trail[place]] if needed[trail[place]] else -1
            if step >= 0:
                hints[used], used = step, used + 1
                for literal in literals[first[step] : first[step + 1]]:
                    needed[literal] = refuted[literal]
        for literal in trail[:length]:
            refuted[literal] = needed[literal] = False
        begin[clause + 1] = used
        if first[clause + 1] - first[clause] < 2:
            short[shorts], shorts = clause, shorts + 1
        else:
            for watch in range(2 * clause, 2 * clause + 2):
                literal = literals[first[clause] + (watch & 1)]
                following[watch], head[literal] = head[literal], watch
    return begin, hints[:used]


def with_hints(formula: Sequence[Clause], drup: list[str], deadline: Deadline) -> Iterator[str]:
    """The lines of an LRAT refutation. Raises `Stopped` if the deadline passes first."""
    clauses = [tuple(dict.fromkeys(clause)) for clause in formula]
    until, alive = {}, defaultdict(list)
    for number, clause in enumerate(clauses):
        alive[frozenset(clause)].append(number)
    for line in drup:
        clause = tuple(dict.fromkeys(map(int, line.removeprefix("d").split()[:-1])))
        if not line.startswith("d"):
            alive[frozenset(clause)].append(len(clauses))
            clauses.append(clause)
        elif alive[frozenset(clause)]:
            until[alive[frozenset(clause)].pop()] = len(clauses)
    clauses.append(())
    flat = np.fromiter(chain.from_iterable(clauses), np.int64)
    codes = 2 * np.abs(flat) + (flat < 0)
    ends = np.array([until.get(number, len(clauses)) for number in range(len(clauses))])
    first = starts(np.array(list(map(len, clauses)), np.int64))
    begin, hints = deadline.run(_hints, first, codes, len(formula), ends, int(codes.max(initial=0)) + 2)
    if len(begin) <= len(clauses):
        raise Stopped("out of time") if deadline.passed else MaxTotalError("the SAT solver's proof does not hold")
    needed = np.zeros(len(clauses), bool)
    needed[-1] = True
    for number in range(len(clauses) - 1, len(formula) - 1, -1):
        if needed[number]:
            needed[hints[begin[number] : begin[number + 1]]] = True
    return (
        lrat_line(number + 1, clauses[number], (hints[begin[number] : begin[number + 1]][::-1] + 1).tolist())
        for number in (np.flatnonzero(needed[len(formula) :]) + len(formula)).tolist()
    )
