"""The exact best total of a set of cells, for each state of its ports.

The two labels of a link compete for its two soft conflicts. A link's *case* says who gives up which, and once all
cases are fixed, each label simply takes its longest range. So the table is a maximum over the cases, which a dynamic
program finds in one pass over the cells (frontier-based search, or dynamic programming along a path decomposition).

Ports change what a label loses, but not the links. So one pass serves many *lanes*, each of which is one choice of
ports in one state. The lanes are the innermost loop, which the processor runs several at a time.

Invariant: after a cell, ``layer[bits, lane]`` is the best total of the cells so far, where ``bits`` holds the cases of
the links that lead on to later cells.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from maxtotal.reduction.gadgets.narrow_order import narrow_order
from maxtotal.reduction.search.lattice import OFFSETS, Block, Cell, LatticePort, links, longest_range, neighbour
from maxtotal.solver.errors import InputError
from maxtotal.solver.support.compiled import compiled, leaf

Integers = NDArray[np.int64]
Totals = NDArray[np.int32]

_Plan = tuple[Integers, Integers, Integers, Totals, Totals]
"""What a pass knows of its set: `links`, `summary`, `cases` and `lanes`, as below; and room for one cell's ranges."""

MAX_BITS = 24
"""For the open links and the ports together. Two layers then take 128 MB, and a pass over 300 cells some seconds."""

_FIRST_BITS = 11
"""Layers start with so many bits, which is enough for nearly all small sets. They grow when a set needs more."""

_LANES = 256
"""So many make the innermost loop long, and still leave a small set's layers in the processor's cache."""

# Compiled code numbers the directions 0 to 5, and calls them ways. A set of ways or of soft conflicts is six bits.
# Way w points to 60w degrees, and soft conflict s lies at 60s + 30.
_WAYS = 6

# The cases of a link. Left and right are as each label sees them, looking along the link, so that in the first two
# cases each label keeps one conflict. The other two are tried only for a label whose range can hold both.
_BOTH_LOSE_LEFT, _BOTH_LOSE_RIGHT, _EARLIER_KEEPS_ALL, _LATER_KEEPS_ALL = range(4)

# A case is stored as its number, in the one or two bits that its link has.
_CASE_SETS_LOW_BIT = 0b01
_CASE_SETS_HIGH_BIT = 0b10

# A cell's links lead back to earlier cells, or ahead to later ones.
_BACK, _AHEAD = range(2)

_MOST_CASES = 3**_WAYS
"""Of the links of one cell together. A link has four only if neither of its labels has a link at 120° or more to it."""

# The columns of a plan's `links`, for a cell and a way: the cell there, and the one or two bits that hold the case.
_OTHER, _LOW_BIT, _HIGH_BIT = range(3)
_NO_CELL = -1

# The columns of a plan's `summary`, for a cell. The first two count its cases, `_BACK` and `_AHEAD`.
_NEIGHBOURS, _PASSING_BITS = 2, 3

# The columns of a plan's `cases`: the bits that name a case, and the soft conflicts that the cell loses in it.
_BITS, _LOST = range(2)

# The columns of a port.
_CELL, _WAY = range(2)

# The rows of a plan's `lanes`, for a cell: the ways to its neighbours and ports, and what it has lost to the ports.
_AROUND, _LOST_TO_PORTS = range(2)


def _angles(members: int, first: int) -> list[int]:
    return [first + 60 * member for member in range(_WAYS) if (members >> member) & 1]


def _losses(way: int) -> list[list[int]]:
    """The soft conflicts that a cell loses in each case of a link, if it leads `_BACK` and if it leads `_AHEAD`."""
    left = 1 << ((way + 1) % _WAYS)
    right = 1 << ((way - 2) % _WAYS)
    return [[left, right, left | right, 0], [left, right, 0, left | right]]


_SETS = range(1 << _WAYS)
_LONGEST = np.array([[longest_range(_angles(ways, 0) + _angles(lost, 30)) for lost in _SETS] for ways in _SETS])
"""A label's longest range, by the ways to its neighbours and by the soft conflicts that it has lost."""

_LOSSES = np.array([_losses(way) for way in range(_WAYS)])
_BEHIND = np.array([sum(1 << ((way + turn) % _WAYS) for turn in (2, 3, 4)) for way in range(_WAYS)])
"""A neighbour in one of these ways puts a hard conflict between the two soft ones of a link."""

_OFFSETS = np.array(list(OFFSETS.values()))


@leaf
def _find_links(cells: Integers, links: Integers, summary: Integers) -> None:
    for cell in range(len(cells)):
        summary[cell, _NEIGHBOURS] = 0
        for way in range(_WAYS):
            links[cell, way, _OTHER] = _NO_CELL
            a = cells[cell, 0] + _OFFSETS[way, 0]
            b = cells[cell, 1] + _OFFSETS[way, 1]
            for other in range(len(cells)):
                if cells[other, 0] == a and cells[other, 1] == b:
                    links[cell, way, _OTHER] = other
                    summary[cell, _NEIGHBOURS] |= 1 << way


@leaf
def _opposite(way: int) -> int:
    return (way + _WAYS // 2) % _WAYS


@leaf
def _can_keep_all(summary: Integers, cell: int, way: int) -> bool:
    return (summary[cell, _NEIGHBOURS] & _BEHIND[way]) == 0


@leaf
def _lowest_free_bit(used: int) -> int:
    return ~used & (used + 1)


@leaf
def _next_lower_subset(subset: int, bits: int) -> int:
    return (subset - 1) & bits


@leaf
def _assign_bits(links: Integers, summary: Integers) -> int:
    """Give each link bits that are free while it is open. Returns all bits that were used."""
    used = 0
    ever_used = 0
    for cell in range(len(links)):
        for way in range(_WAYS):
            if _NO_CELL < links[cell, way, _OTHER] < cell:
                used &= ~(links[cell, way, _LOW_BIT] | links[cell, way, _HIGH_BIT])
        summary[cell, _PASSING_BITS] = used
        for way in range(_WAYS):
            other = links[cell, way, _OTHER]
            if other > cell:
                back = _opposite(way)
                low = _lowest_free_bit(used)
                high = 0
                if _can_keep_all(summary, cell, way) or _can_keep_all(summary, other, back):
                    high = _lowest_free_bit(used | low)
                links[cell, way, _LOW_BIT] = links[other, back, _LOW_BIT] = low
                links[cell, way, _HIGH_BIT] = links[other, back, _HIGH_BIT] = high
                used |= low | high
        ever_used |= used
    return ever_used


@leaf
def _is_tried(case: int, summary: Integers, cell: int, way: int, other: int) -> bool:
    if case <= _BOTH_LOSE_RIGHT:
        return True
    if (case == _EARLIER_KEEPS_ALL) == (cell < other):
        return _can_keep_all(summary, cell, way)
    return _can_keep_all(summary, other, _opposite(way))


@leaf
def _list_cases(links: Integers, summary: Integers, cases: Integers, cell: int) -> None:
    """All combinations of cases, for the cell's links that lead back and for those that lead ahead."""
    for half in range(2):
        summary[cell, half] = 1
        cases[cell, half, 0, _BITS] = 0
        cases[cell, half, 0, _LOST] = 0
    for way in range(_WAYS):
        other = links[cell, way, _OTHER]
        if other == _NO_CELL:
            continue
        half = _AHEAD if other > cell else _BACK
        known = summary[cell, half]
        count = known
        for case in range(_BOTH_LOSE_RIGHT, _LATER_KEEPS_ALL + 1):
            if _is_tried(case, summary, cell, way, other):
                low = links[cell, way, _LOW_BIT] if case & _CASE_SETS_LOW_BIT else 0
                high = links[cell, way, _HIGH_BIT] if case & _CASE_SETS_HIGH_BIT else 0
                for row in range(known):
                    cases[cell, half, count, _BITS] = cases[cell, half, row, _BITS] | low | high
                    cases[cell, half, count, _LOST] = cases[cell, half, row, _LOST] | _LOSSES[way, half, case]
                    count += 1
        for row in range(known):  # the rows that were copied become those of the first case, which sets no bit
            cases[cell, half, row, _LOST] |= _LOSSES[way, half, _BOTH_LOSE_LEFT]
        summary[cell, half] = count


@leaf
def _is_right(state: int, port: int, port_count: int) -> bool:
    """The first port has the highest bit, so that the states are in alphabetical order."""
    return ((state >> (port_count - 1 - port)) & 1) == 1


@leaf
def _describe_lanes(summary: Integers, ports: Integers, lanes: Totals) -> None:
    """Lane k·2ⁿ + s is for the n ports ``ports[k]`` in state s."""
    choices, port_count, _ = ports.shape
    state_count = 1 << port_count
    for cell in range(len(summary)):
        lanes[cell, _AROUND, :] = summary[cell, _NEIGHBOURS]
        lanes[cell, _LOST_TO_PORTS, :] = 0
    for choice in range(choices):
        for port in range(port_count):
            cell = ports[choice, port, _CELL]
            way = ports[choice, port, _WAY]
            for state in range(state_count):
                case = _BOTH_LOSE_RIGHT if _is_right(state, port, port_count) else _BOTH_LOSE_LEFT
                lane = choice * state_count + state
                lanes[cell, _AROUND, lane] |= 1 << way
                lanes[cell, _LOST_TO_PORTS, lane] |= _LOSSES[way, _AHEAD, case]


@leaf
def _find_ranges(lanes: Totals, lost: int, ranges: Totals) -> None:
    """One cell's longest range in each lane, when it has also ``lost`` these conflicts to its links."""
    for lane in range(len(ranges)):
        # Unsigned indices spare the machine code a test for negative ones.
        ranges[lane] = _LONGEST[np.uint64(lanes[_AROUND, lane]), np.uint64(lanes[_LOST_TO_PORTS, lane] | lost)]


@leaf
def _offer(before: Totals, ranges: Totals, after: Totals, is_first: bool) -> None:
    """Keep the better total in each lane. The first offer replaces what an earlier cell has left there."""
    for lane in range(len(ranges)):
        total = np.int32(before[lane] + ranges[lane])
        after[lane] = total if is_first or total > after[lane] else after[lane]


@leaf
def _take_cell(
    before: Totals, after: Totals, summary: Integers, cases: Integers, lanes: Totals, ranges: Totals
) -> None:
    """Fill the layer after a cell. ``summary``, ``cases`` and ``lanes`` are those of this cell."""
    passing = summary[_PASSING_BITS]
    for ahead in range(summary[_AHEAD]):
        for back in range(summary[_BACK]):
            _find_ranges(lanes, cases[_AHEAD, ahead, _LOST] | cases[_BACK, back, _LOST], ranges)
            rest = passing
            while True:  # over all subsets of the bits that pass the cell by
                so_far = before[rest | cases[_BACK, back, _BITS]]
                _offer(so_far, ranges, after[rest | cases[_AHEAD, ahead, _BITS]], back == 0)
                if rest == 0:
                    break
                rest = _next_lower_subset(rest, passing)


@leaf
def _pass(layers: Totals, plan: _Plan, ports: Integers, totals: Totals) -> None:
    """The ``totals`` for some choices of ``ports`` on the set that the plan is for."""
    _, summary, cases, lanes, all_ranges = plan
    choices, state_count = totals.shape
    ranges = all_ranges[: choices * state_count]
    _describe_lanes(summary, ports, lanes)
    layers[0, 0, :] = 0
    for cell in range(len(summary)):
        _take_cell(layers[cell % 2], layers[(cell + 1) % 2], summary[cell], cases[cell], lanes[cell], ranges)
    for choice in range(choices):
        for state in range(state_count):
            totals[choice, state] = layers[len(summary) % 2, 0, choice * state_count + state]


@compiled
def _fill(sets: Integers, set_of: Integers, ports: Integers, totals: Totals, layers: Totals, plan: _Plan) -> int:
    """Returns 0, or the bits that a set needs if the layers are too short for it."""
    links, summary, cases, _, _ = plan
    rows_in_a_pass = layers.shape[2] // totals.shape[1]
    first = 0
    while first < len(set_of):
        if first == 0 or set_of[first] != set_of[first - 1]:
            _find_links(sets[set_of[first]], links, summary)
            bits = _assign_bits(links, summary)
            if bits < 0 or bits >= layers.shape[1]:
                return bits
            for cell in range(len(summary)):
                _list_cases(links, summary, cases, cell)
        end = first + 1
        while end < min(len(set_of), first + rows_in_a_pass) and set_of[end] == set_of[first]:
            end += 1
        _pass(layers, plan, ports[first:end], totals[first:end])
        first = end
    return 0


def _empty_plan(size: int, lane_count: int) -> _Plan:
    links = np.zeros((size, _WAYS, 3), np.int64)
    summary = np.zeros((size, 4), np.int64)
    cases = np.empty((size, 2, _MOST_CASES, 2), np.int64)
    return links, summary, cases, np.zeros((size, 2, lane_count), np.int32), np.zeros(lane_count, np.int32)


def many_tables(sets: Integers, set_of: Integers, ports: Integers) -> Totals:
    """A row of totals for each choice of ports. The cells are taken in the order in which they are listed.

    ``sets[s, cell]`` is (a, b). Choice k is on ``sets[set_of[k]]``, and ``ports[k, port]`` is (cell, direction ÷ 60).
    """
    port_count = ports.shape[1]
    totals = np.empty((len(set_of), 2**port_count), np.int32)
    lane_count = max(2**port_count, min(_LANES, totals.size))
    plan = _empty_plan(sets.shape[1], lane_count)
    sets, set_of, ports = (np.ascontiguousarray(column, np.int64) for column in (sets, set_of, ports))
    width = min(_FIRST_BITS, sets.shape[1] + 1)  # short layers let a tiny set be solved with no compiling
    while bits := _fill(sets, set_of, ports, totals, np.zeros((2, 2**width, lane_count), np.int32), plan):
        width = int(bits).bit_length()
        if bits < 0 or width + port_count > MAX_BITS:
            raise InputError(f"the cells are too wide to exhaust: their links need more than {MAX_BITS} bits at a time")
    return totals


def block_of(cells: Sequence[Cell], ports: Sequence[LatticePort] = ()) -> Block:
    """The cells with their exact table. They may be in any order, and need not be connected.

    A port's outside label counts as a neighbour of its own cell alone.

    >>> block_of([(0, 0)], [(0, 0), (0, 120)]).table
    {'ll': 5, 'lr': 8, 'rl': 4, 'rr': 5}
    """
    cells = tuple((a, b) for a, b in cells)
    ports = tuple((cell, direction % 360) for cell, direction in ports)
    _require_well_formed(cells, ports)
    order = narrow_order(len(cells), links(cells))
    ordered = np.array([cells[cell] for cell in order], np.int64).reshape(1, len(cells), 2)
    ways = np.array([(order.index(cell), direction // 60) for cell, direction in ports], np.int64)
    totals = many_tables(ordered, np.zeros(1, np.int64), ways.reshape(1, len(ports), 2))
    return Block(cells, ports, tuple(totals[0].tolist()))


def _require_well_formed(cells: Sequence[Cell], ports: Sequence[LatticePort]) -> None:
    taken = set(cells)
    if len(taken) < len(cells):
        raise InputError("a cell is listed twice")
    if len(set(ports)) < len(ports):
        raise InputError("a port is listed twice")
    for cell, direction in ports:
        if cell not in range(len(cells)) or direction not in OFFSETS:
            raise InputError(f"a port is a cell's index and a multiple of 60 degrees, not {cell} and {direction}")
        if neighbour(cells[cell], direction) in taken:
            raise InputError(f"the port of cell {cell} at {direction} degrees leads to a cell that is taken")
