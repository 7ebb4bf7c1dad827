"""Sets of atoms of which at most one can be active: labels that are all in conflict with each other at some angle.

One row for such a clique is tighter than a row for each of its pairs. Two ranges first clash where one of them starts
or a conflict begins. At each such *check*, Bron and Kerbosch's search lists the maximal cliques of a label's rivals.

Invariant: each clash at a check lies in a clique that is listed, or that a listed one implies.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Incidence, link_at, rival_at
from maxtotal.solver.errors import Stopped
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import major_of, minor_of
from maxtotal.solver.support.compiled import compiled, leaf, wide
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import memory_left

MAX_MEMBERS = 5_000_000
"""Entries that the cliques may have in all. A larger program is far beyond what can be solved."""

_MEMBER_BYTES = 200
"""The memory that an entry needs, here and in HiGHS."""

_RIVALS = 62
"""Rivals of a label that are looked at together. With the label, they are the bits of a signed word."""

_CHUNK = 1 << 15
"""Entries that are listed at a time, before the repeated cliques are dropped."""

_SEPARATOR = -1
_NO_ROOM = -1
_NEVER = 1 << 62
_CLIQUE, _JOINING, _TRIED = range(3)


class Atoms(NamedTuple):
    """Label i has the atoms from ``first[i]`` on. ``may_end`` says whether a range may end with one."""

    first: Ints
    end: Ints
    may_end: Bools


class _Crowd(NamedTuple):
    """Some rivals of a label at one event, followed by that label. A set of these members has a bit for each.

    Member k is ``label[k]``, whose ``place`` is k, and has ``atom[k]`` at the event. It is in conflict with the set
    of rivals ``around[k]``, and with an earlier member m up to the event ``until[k, m]``.
    """

    label: Ints
    place: Ints
    atom: Ints
    around: Ints
    until: Ints


@leaf
def _has(members: int, member: int) -> bool:
    return (members >> member) & 1 == 1


@leaf
def _conflict_end(graph: Incidence, link: int, event: int) -> int:
    """Where the link's conflict at the event ends; 0 if there is none."""
    for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
        if graph.soft_begin[span] <= event < graph.soft_end[span]:
            return wide(graph.soft_end[span])
    return 0


@leaf
def _atom_at(atoms: Atoms, label: int, event: int) -> int:
    """By bisection."""
    low = atoms.first[label]
    high = atoms.first[label + 1] - 1
    while low < high:
        middle = (low + high) // 2
        if event < atoms.end[middle]:
            high = middle
        else:
            low = middle + 1
    return low


@leaf
def _gather(graph: Incidence, crowd: _Crowd, label: int, event: int, port: int) -> tuple[int, int]:
    """Fill the crowd from this port of the label on. Returns the number of rivals, and the port to go on from."""
    rivals = 0
    while port < graph.first_port[label + 1] and rivals < len(crowd.label) - 1:
        if _conflict_end(graph, link_at(graph, port), event):
            crowd.label[rivals] = rival_at(graph, port)
            rivals += 1
        port += 1
    crowd.label[rivals] = label
    return rivals, port


@leaf
def _relate(graph: Incidence, atoms: Atoms, crowd: _Crowd, rivals: int, event: int) -> None:
    """Look up the members' atoms, and their conflicts with each other."""
    for member in range(rivals + 1):
        crowd.place[crowd.label[member]] = member
        crowd.atom[member] = _atom_at(atoms, crowd.label[member], event)
    for member in range(rivals + 1):
        label = crowd.label[member]
        crowd.around[member] = 0
        for port in range(graph.first_port[label], graph.first_port[label + 1]):
            other = crowd.place[rival_at(graph, port)]
            if 0 <= other < rivals:
                crowd.until[member, other] = _conflict_end(graph, link_at(graph, port), event)
                if crowd.until[member, other]:
                    crowd.around[member] |= 1 << other
    for member in range(rivals + 1):
        crowd.place[crowd.label[member]] = -1


@leaf
def _is_implied(graph: Incidence, atoms: Atoms, crowd: _Crowd, rivals: int, clique: int) -> bool:
    """Whether the clique goes on unchanged, but for an atom with which no range can end. The next one then implies it.

    That one is found at the check of the atom's label, but only if all of that label's rivals fit into one crowd.
    """
    breaks_up = _NEVER
    goes_on = _NEVER
    for member in range(rivals + 1):
        if not _has(clique, member):
            continue
        label = crowd.label[member]
        atom = crowd.atom[member]
        fits_one_crowd = graph.first_port[label + 1] - graph.first_port[label] < len(crowd.label)
        if fits_one_crowd and not atoms.may_end[atom]:
            goes_on = min(goes_on, atoms.end[atom])
        else:
            breaks_up = min(breaks_up, atoms.end[atom])
        for other in range(member):
            if _has(clique, other):
                breaks_up = min(breaks_up, crowd.until[member, other])
    return goes_on < breaks_up


@leaf
def _write(crowd: _Crowd, rivals: int, clique: int, out: Ints, count: int) -> int:
    """Append the clique's atoms in rising order, and a separator. Returns the new count."""
    begin = count
    for member in range(rivals + 1):
        if _has(clique, member):
            place = count
            while place > begin and out[place - 1] > crowd.atom[member]:
                out[place] = out[place - 1]
                place -= 1
            out[place] = crowd.atom[member]
            count += 1
    out[count] = _SEPARATOR
    return count + 1


@leaf
def _push(stack: Ints, depth: int, clique: int, joining: int, tried: int) -> int:
    stack[depth, _CLIQUE] = clique
    stack[depth, _JOINING] = joining
    stack[depth, _TRIED] = tried
    return depth + 1


@leaf
def _maximal_cliques(
    graph: Incidence, atoms: Atoms, crowd: _Crowd, rivals: int, stack: Ints, out: Ints, count: int
) -> int:
    """Append the crowd's maximal cliques. Returns the new count, or `_NO_ROOM`.

    A step of the search has a clique, the rivals that may still join it, and those that have been tried.
    """
    depth = _push(stack, wide(0), 1 << rivals, (1 << rivals) - 1, wide(0))
    while depth:
        depth -= 1
        clique = stack[depth, _CLIQUE]
        joining = stack[depth, _JOINING]
        tried = stack[depth, _TRIED]
        if not (joining | tried):
            if count + rivals + 2 > len(out):
                return _NO_ROOM
            if not _is_implied(graph, atoms, crowd, rivals, clique):
                count = _write(crowd, rivals, clique, out, count)
            continue
        pivot = wide(0)
        while not _has(joining | tried, pivot):
            pivot += 1
        for member in range(rivals):
            if _has(joining & ~crowd.around[pivot], member):
                bit = 1 << member
                depth = _push(stack, depth, clique | bit, joining & crowd.around[member], tried & crowd.around[member])
                joining &= ~bit
                tried |= bit
    return count


@compiled
def _list_cliques(
    graph: Incidence, atoms: Atoms, crowd: _Crowd, checks: Ints, out: Ints, stop: Ints
) -> tuple[int, int]:
    """Write the cliques of as many checks as there is room for. Returns how many checks and entries those are."""
    stack = np.empty((len(crowd.label) ** 2, 3), np.int64)
    count = wide(0)
    for done in range(len(checks)):
        label = major_of(checks[done])
        event = minor_of(checks[done])
        port = wide(graph.first_port[label])
        count_before = count
        while port < graph.first_port[label + 1]:
            rivals, port = _gather(graph, crowd, label, event, port)
            if rivals:
                _relate(graph, atoms, crowd, rivals, event)
                count = _maximal_cliques(graph, atoms, crowd, rivals, stack, out, count)
            if count == _NO_ROOM or stop[0]:
                return done, count_before
    return len(checks), count


def _empty_crowd(labels: int) -> _Crowd:
    members = _RIVALS + 1
    label, atom, around = np.zeros((3, members), np.int64)
    return _Crowd(label, np.full(labels, -1, np.int64), atom, around, np.zeros((members, members), np.int64))


def cliques(graph: Incidence, atoms: Atoms, checks: Ints, deadline: Deadline) -> tuple[Ints, Ints]:
    """Distinct cliques that rule out every clash: the size of each, and all their atoms.

    ``checks`` has a key ``label, event`` for each start and each begin of a conflict. Raises `Stopped` if the deadline
    passes or the cliques are too many.
    """
    crowd = _empty_crowd(len(atoms.first) - 1)
    out = np.empty(_CHUNK, np.int32)
    found: dict[bytes, int] = {}
    members = 0
    fitting = memory_left() / _MEMBER_BYTES
    while len(checks):
        done, count = deadline.run(_list_cliques, graph, atoms, crowd, checks, out)
        if deadline.passed or max(members, len(out)) > MAX_MEMBERS:
            raise Stopped("out of time, or the program is too large")
        for before, end in pairwise([-1, *np.flatnonzero(out[:count] == _SEPARATOR).tolist()]):
            clique = out[before + 1 : end].tobytes()
            if clique not in found:
                found[clique] = end - before - 1
                members += found[clique]
        if members > fitting:  # a container would kill the process, where `ulimit` raises this
            raise MemoryError
        checks = checks[done:]
        if not done:
            out = np.empty(2 * len(out), np.int32)
    return np.fromiter(found.values(), np.int64), np.frombuffer(b"".join(found), np.int32)
