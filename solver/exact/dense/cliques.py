"""Sets of atoms of which at most one can be active: labels that are all in conflict with each other at some angle."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import Incidence
from maxtotal.solver.errors import Stopped
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.compiled import compiled, leaf, wide
from maxtotal.solver.support.deadline import Deadline

MAX_MEMBERS = 50_000_000
"""Entries that the cliques may have in all. An ILP of that size is far beyond what can be solved."""

_RIVALS = 62
"""Rivals of a label that are looked at together, as the bits of a word."""


class Atoms(NamedTuple):
    """Label i has the atoms from ``first[i]`` on. ``may_end`` says whether a range may end with one."""

    first: Ints
    end: Ints
    may_end: Bools


@leaf
def _until(graph: Incidence, link: int, event: int) -> int:
    """Where the link's conflict at the event ends; 0 if there is none."""
    for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
        if graph.soft_begin[span] <= event < graph.soft_end[span]:
            return graph.soft_end[span]
    return 0


@leaf
def _atom_at(atoms: Atoms, label: int, event: int) -> int:
    low, high = atoms.first[label], atoms.first[label + 1] - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if event < atoms.end[middle] else (middle + 1, high)
    return low


@leaf
def _emit(atoms: Atoms, atom: Ints, until: Ints, size: int, clique: int, out: Ints, count: int) -> int:
    """Write the clique of the rivals in ``clique`` and the label, which is number ``size``, with a -1 after it.

    It is left out if it goes on unchanged but for an atom before which no range can end: the next one implies it.
    """
    clique, ends, grows = clique | 1 << size, 1 << 62, 1 << 62
    for one in range(size + 1):
        if clique >> one & 1:
            if atoms.may_end[atom[one]]:
                ends = min(ends, atoms.end[atom[one]])
            else:
                grows = min(grows, atoms.end[atom[one]])
            for other in range(one):
                ends = min(ends, until[one, other]) if clique >> other & 1 else ends
    if grows < ends:
        return count
    for one in range(size + 1):
        if clique >> one & 1:
            out[count], count = atom[one], count + 1
    out[count] = -1
    return count + 1


@compiled
def _cliques(graph: Incidence, atoms: Atoms, checks: Ints, out: Ints, stop: Ints) -> int:
    """For each ``label, event``, the maximal cliques with that label. Returns how much is written, or -1."""
    place = np.full(len(graph.first_port), -1, np.int64)
    rival, atom, around = np.empty((3, _RIVALS + 1), np.int64)
    until, stack, count = np.zeros((_RIVALS + 1, _RIVALS + 1), np.int64), np.empty((_RIVALS**2, 3), np.int64), wide(0)
    for check in checks:
        label, event = check >> 32, check & 0xFFFFFFFF
        port = graph.first_port[label]
        while port < graph.first_port[label + 1]:
            size = wide(0)
            while port < graph.first_port[label + 1] and size < _RIVALS:
                until[_RIVALS, size] = _until(graph, graph.ports[port] >> 1, event)
                rival[size], size, port = graph.ends[graph.ports[port] ^ 1], size + (until[_RIVALS, size] > 0), port + 1
            rival[size] = label
            for one in range(size + 1):
                place[rival[one]], atom[one], until[size, one] = (
                    one,
                    _atom_at(atoms, rival[one], event),
                    until[_RIVALS, one],
                )
            for one in range(size):
                around[one] = 0
                for end in graph.ports[graph.first_port[rival[one]] : graph.first_port[rival[one] + 1]]:
                    other = place[graph.ends[end ^ 1]]
                    if 0 <= other < size:
                        until[one, other] = _until(graph, end >> 1, event)
                        around[one] |= (until[one, other] > 0) << other
            for one in range(size + 1):
                place[rival[one]] = -1
            # Bron and Kerbosch's search: the clique, the rivals that may join it, and those that have been tried.
            stack[0, 0], stack[0, 1], stack[0, 2], depth = 0, (1 << size) - 1, 0, min(size, 1)
            while depth:
                depth -= 1
                clique, joining, tried = stack[depth, 0], stack[depth, 1], stack[depth, 2]
                if stop[0] or count + _RIVALS + 2 > len(out):
                    return -1
                if not joining | tried:
                    count = _emit(atoms, atom, until, size, clique, out, count)
                pivot = 0
                while pivot < size - 1 and not (joining | tried) >> pivot & 1:
                    pivot += 1
                for one in range(size):
                    if (joining & ~around[pivot]) >> one & 1:
                        stack[depth, 0], stack[depth, 1] = clique | 1 << one, joining & around[one]
                        stack[depth, 2], depth = tried & around[one], depth + 1
                        joining, tried = joining & ~(1 << one), tried | 1 << one
    return count


def cliques(graph: Incidence, atoms: Atoms, checks: Ints, deadline: Deadline) -> set[tuple[int, ...]]:
    """Distinct cliques that rule out every clash, if ``checks`` has each start and each begin of a conflict.

    Raises `Stopped` if time or room runs out.
    """
    out = np.empty(MAX_MEMBERS, np.int32)
    count = deadline.run(_cliques, graph, atoms, checks, out)
    if count < 0:
        raise Stopped("the ILP is too large")
    found, ends = set(), [-1, *np.flatnonzero(out[:count] < 0).tolist()]
    for number, (before, end) in enumerate(pairwise(ends)):
        found.add(tuple(sorted(out[before + 1 : end].tolist())))
        if not number % 4096 and deadline.passed:
            raise Stopped("out of time")
    return found
