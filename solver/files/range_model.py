"""A map as a choice among candidate ranges: a maximum weight independent set in the graph of their conflicts.

Some optimum gives each label one of its candidates (Lemma 4). Two candidates are in conflict if they belong to one
label, or if their labels meet at an angle that both hold.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from maxtotal.solver.discretisation.candidates import Ranges, candidate_ranges, range_estimates, useful_borders
from maxtotal.solver.discretisation.conflict_graph import TICK, TURN, Problem
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import distinct, expand, key, offsets, slices, starts
from maxtotal.solver.support.deadline import Deadline

MODELS = ("atoms", "ranges")
"""What a variable of an export stands for: a stretch between two of a label's borders, or a whole candidate range."""

MAX_ENTRIES = 200_000_000
"""Pairs of candidates of two labels that meet. More would make a file of several gigabytes."""


def require_model(model: str | None) -> None:
    if model not in (None, *MODELS):
        raise InputError(f"the model must be one of {', '.join(MODELS)}, not {model!r}")


def _require_small(entries: float) -> None:
    if entries > MAX_ENTRIES:
        raise InputError(
            f"a model of candidate ranges would have {entries:,.0f} entries, past the limit of {MAX_ENTRIES:,}; "
            "lp and wcnf, without --model ranges, are far smaller for dense maps"
        )


class RangeModel:
    """``ranges`` has rows ``start, length`` in ticks. Label i's candidates begin at row ``first[i]``, longest first.

    The last of them may be empty. Every other is a *variable*, and these are numbered from 0 in the order of the rows.
    """

    def __init__(self, problem: Problem) -> None:
        borders = useful_borders(problem, Deadline())
        _require_small(range_estimates(problem, borders).sum(dtype=float))
        found = candidate_ranges(problem, borders)
        self.problem = problem
        self.first = found.first
        self.sizes = np.diff(found.first)
        _require_small(self.sizes[problem.pairs].prod(axis=1, dtype=float).sum())
        self.owner, _ = expand(self.first[:-1], self.first[1:])
        start, length = found.ticks(problem.angles).T
        order = np.lexsort([start, -length, self.owner])
        self._events = Ranges(self.first, found.start[order], found.end[order])
        self.ranges = self._events.ticks(problem.angles)

    @cached_property
    def rows(self) -> Ints:
        """Each variable's row."""
        return np.flatnonzero(self.ranges[:, 1] > 0)

    @cached_property
    def _first_variable(self) -> Ints:
        return offsets(self.owner[self.rows], self.problem.size)

    @property
    def lengths(self) -> Floats:
        """Of each row, in radians."""
        return self.ranges[:, 1].astype(np.float64) * TICK

    @property
    def may_be_hidden(self) -> Bools:
        """For each label, whether its last candidate is empty. Some optimum gives each other label a range."""
        return self.ranges[self.first[1:] - 1, 1] == 0

    def variables_by_label(self) -> Iterator[range]:
        return (range(begin, end) for begin, end in pairwise(self._first_variable.tolist()))

    def _held(self, rows: Ints, conflicts: Ints) -> list[tuple[Ints, Ints]]:
        """From which tick to which each candidate holds its conflict: before it passes angle 0, and after."""
        angles, soft = self.problem.angles, self.problem.soft
        begin, end = angles[soft.begin[conflicts]], angles[soft.end[conflicts]]
        start, length = self.ranges[rows, 0], self.ranges[rows, 1]
        return [(np.maximum(start - lap, begin), np.minimum(start + length - lap, end)) for lap in (0, TURN)]

    def _meet(self, rows: Ints, other_rows: Ints, conflicts: Ints) -> Bools:
        """Whether each two candidates hold a common part of their conflict."""
        meet = np.zeros(len(rows), bool)
        ours, theirs = self._held(rows, conflicts), self._held(other_rows, conflicts)
        for (low, high), (other_low, other_high) in product(ours, theirs):
            meet |= np.maximum(low, other_low) < np.minimum(high, other_high)
        return meet

    def _clashing(self, first_entry: Ints) -> Bools:
        """The tables of all links, one after the other and row by row."""
        pairs = self.problem.pairs
        first_conflict = offsets(self.problem.soft.owner, len(pairs))
        clashing = np.zeros(first_entry[-1], bool)
        for some in slices(len(clashing)):
            entries = np.arange(*some.indices(len(clashing)))
            links = np.searchsorted(first_entry, entries, side="right") - 1
            one, other = pairs[links].T
            row, column = np.divmod(entries - first_entry[links], self.sizes[other])
            place, conflicts = expand(first_conflict[links], first_conflict[links + 1])
            meet = self._meet((self.first[one] + row)[place], (self.first[other] + column)[place], conflicts)
            clashing[entries[place[meet]]] = True
        return clashing

    def clashes(self) -> Iterator[tuple[int, int, Bools]]:
        """Each two labels that meet, and for each candidate of the one and of the other, whether they do in those."""
        pairs = self.problem.pairs
        shapes = self.sizes[pairs].astype(np.int64)
        first_entry = starts(shapes.prod(axis=1))
        clashing = self._clashing(first_entry)
        tables = (clashing[begin:end] for begin, end in pairwise(first_entry.tolist()))
        for (one, other), table, shape in zip(pairs.tolist(), tables, shapes.tolist(), strict=True):
            yield one, other, table.reshape(shape)

    def edges(self) -> Ints:
        """All pairs of variables that are in conflict, the lower one first."""
        count = len(self.rows)
        label_ends = self._first_variable[self.owner[self.rows] + 1]
        _require_small((label_ends - np.arange(count)).sum(dtype=float))
        found = [np.column_stack(expand(np.arange(count) + 1, label_ends))]
        for one, other, clash in self.clashes():
            found.append(np.argwhere(clash) + self._first_variable[[one, other]])
        return np.sort(np.concatenate(found), axis=1)

    def _pieces_in_conflicts(self) -> tuple[Ints, Ints, Ints]:
        """Each stretch that a variable holds of a soft conflict: the variable, and its begin and end as the keys
        ``conflict, event``."""
        soft = self.problem.soft
        labels = self.problem.pairs[soft.owner].ravel()
        end_of_link, variable = expand(self._first_variable[labels], self._first_variable[labels + 1])
        conflict = np.tile(end_of_link // 2, 2)
        start = self._events.start[self.rows[variable]]
        end = self._events.end[self.rows[variable]]
        passes_zero = end < start
        last_event = len(self.problem.angles) - 1
        begins = np.concatenate([start, np.zeros_like(start)])
        ends = np.concatenate([np.where(passes_zero, last_event, end), np.where(passes_zero, end, 0)])
        begins = np.maximum(begins, soft.begin[conflict])
        ends = np.minimum(ends, soft.end[conflict])
        held = begins < ends
        return np.tile(variable, 2)[held], key(conflict, begins)[held], key(conflict, ends)[held]

    def shared_cliques(self) -> list[tuple[int, ...]]:
        """Sets of two labels' variables, of which at most one may be chosen. They cover all `edges` between labels.

        Inside a conflict, the stretches that are held form an interval graph, whose maximal cliques lie where a begin
        is followed by an end.
        """
        variable, begins, ends = self._pieces_in_conflicts()
        places = distinct(begins)
        sorted_ends = np.sort(ends)
        next_end = sorted_ends[np.searchsorted(sorted_ends, places, side="right")]
        places = places[next_end <= np.append(places[1:], np.iinfo(np.int64).max)[: len(places)]]
        first_place, last_place = np.searchsorted(places, begins), np.searchsorted(places, ends)
        _require_small((last_place - first_place).sum(dtype=float))
        piece, place = expand(first_place, last_place)
        members = variable[piece][np.lexsort([variable[piece], place])].tolist()
        at_places = (tuple(members[begin:end]) for begin, end in pairwise(offsets(place, len(places)).tolist()))
        owner = self.owner[self.rows].tolist()
        return list(dict.fromkeys(clique for clique in at_places if owner[clique[0]] != owner[clique[-1]]))

    def cliques(self) -> list[tuple[int, ...]]:
        """Each label's own, and the shared ones. Together they cover all `edges`."""
        return [*(tuple(own) for own in self.variables_by_label() if own), *self.shared_cliques()]
