"""Lays a net out on the lattice with few cells, by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983).

A *layout* has a piece and a pose for each node, and a wire for each edge. A step draws another piece for one node,
hangs it on a neighbour by a short wire, and looks up wires for its other edges. The *energy* counts the cells, with a
fine for each edge that no wire fits, and for each contact that is no joint. A layout without fines is a tile.

The tile is repeated by two *periods*. An edge may *wrap*, and lead to a node in the next copy. A wire is drawn for it,
and the period follows. All arithmetic is in integers, so a seed gives the same layout on every machine.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.reduction.search.lattice import OFFSETS, PRICES
from maxtotal.reduction.search.tables import Integers
from maxtotal.solver.support.compiled import compiled, leaf, wide
from tools.tiles.pieces import (
    FIRST_CELL,
    FIRST_PORT,
    MAX_CELLS,
    POLARITY,
    PORT_LENGTH,
    PRICE,
    SIZE,
    TURNS,
    WAY,
    WAYS,
    A,
    B,
)

Port = tuple[int, int, int, int, int]
"""A cell's a and b, a way, a price and a polarity."""

Placed = tuple[int, int, int, int]
"""A piece's row, the a and b of its origin, and the way by which it is turned."""

MISSING = -1
"""In place of a wire's row."""

# The columns of `Layout.parts`, in the order of a `Placed`.
ROW, _ORIGIN_A, _ORIGIN_B, _TURN = range(4)

# The columns of `Problem.nodes`.
FIRST_ROW, _END_ROW, _PORT_COUNT = range(3)

# The columns of `Problem.ends`. An edge that wraps leads to the copy that is SIGN times the PERIOD away.
EDGE, OTHER_NODE, OTHER_PORT, WIRE_KIND, PERIOD, SIGN = range(6)

PLANE = 128
"""Cells are marked on a torus of this width, which is far more than three tiles."""

_MISSING_FINE = 13
"""More than the longest wire. The distance is added, to draw the ends together."""

_CONTACT_FINE = 4
_NO_TILE = 10**6

_FULL_HEAT = 1000
"""A heat is a probability, in so many parts."""

_STEPS = np.array(list(OFFSETS.values()))
_NEXT_COPIES = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])
_PRICE_COUNT = len(PRICES)
_LOWEST_PRICE = min(PRICES)
_SPAN = 2 * MAX_CELLS + 1

END_KEYS = 3 * (2 * _PRICE_COUNT) ** 2
HEADING_KEYS = END_KEYS * WAYS
PLACE_KEYS = HEADING_KEYS * _SPAN**2


class Index(NamedTuple):
    """The wires with a key are ``rows[starts[key] : starts[key + 1]]``, and the smallest are first."""

    starts: Integers
    rows: Integers


class Problem(NamedTuple):
    """``nodes[node]`` has the range of its rows in ``pieces``, and its number of ports. ``ends[node, port]`` tells
    where a port leads. ``obstacles`` has the contacts that a cell would have with tiles of other kinds."""

    pieces: Integers
    by_ends: Index
    by_heading: Index
    by_place: Index
    nodes: Integers
    ends: Integers
    movable: int
    obstacles: Integers
    own_joints: int
    least_area: int


class Layout(NamedTuple):
    """``parts`` has a `Placed` for each node, and then for each edge. ``costs`` is their share of the energy."""

    parts: Integers
    costs: Integers
    periods: Integers


@leaf
def end_key(kind: int, price: int, polarity: int, far_price: int, far_polarity: int) -> int:
    near = 2 * (price - _LOWEST_PRICE) + polarity
    far = 2 * (far_price - _LOWEST_PRICE) + far_polarity
    return (kind * 2 * _PRICE_COUNT + near) * 2 * _PRICE_COUNT + far


@leaf
def heading_key(ends: int, far_way: int) -> int:
    return ends * WAYS + far_way


@leaf
def place_key(heading: int, far_a: int, far_b: int) -> int:
    return (heading * _SPAN + far_a + MAX_CELLS) * _SPAN + far_b + MAX_CELLS


@leaf
def _below(random: Integers, limit: int) -> int:
    """Knuth's linear congruential generator, of which the high bits are used."""
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return (((random[0] >> 33) & 0x7FFFFFFF) * limit) >> 31


@leaf
def _early(random: Integers, count: int) -> int:
    """A number below ``count`` whose logarithm is about uniform, so that each size of piece is drawn about as often."""
    doublings = 1
    while (4 << doublings) < 2 * count:
        doublings += 1
    return _below(random, min(count, 4 << _below(random, doublings)))


@leaf
def _turned(a: int, b: int, way: int) -> tuple[int, int]:
    return a * TURNS[way, 0, 0] + b * TURNS[way, 1, 0], a * TURNS[way, 0, 1] + b * TURNS[way, 1, 1]


@leaf
def part_of(layout: Layout, part: int) -> Placed:
    parts = layout.parts
    return parts[part, ROW], parts[part, _ORIGIN_A], parts[part, _ORIGIN_B], parts[part, _TURN]


@leaf
def port_of(pieces: Integers, placed: Placed, port: int) -> Port:
    row, origin_a, origin_b, turn = placed
    at = FIRST_PORT + PORT_LENGTH * port
    a, b = _turned(pieces[row, at + A], pieces[row, at + B], turn)
    way = (pieces[row, at + WAY] + turn) % WAYS
    return origin_a + a, origin_b + b, way, wide(pieces[row, at + PRICE]), wide(pieces[row, at + POLARITY])


@leaf
def cell_of(pieces: Integers, placed: Placed, cell: int) -> tuple[int, int]:
    row, origin_a, origin_b, turn = placed
    a, b = _turned(pieces[row, FIRST_CELL + 2 * cell], pieces[row, FIRST_CELL + 2 * cell + 1], turn)
    return origin_a + a, origin_b + b


@leaf
def mate(port: Port) -> Port:
    """The port that can be joined to this one."""
    a, b, way, price, polarity = port
    return a + _STEPS[way, 0], b + _STEPS[way, 1], (way + WAYS // 2) % WAYS, -price, polarity


@leaf
def _posed(pieces: Integers, row: int, port: int, target: Port) -> Placed:
    """The piece, placed so that its port is at the target."""
    a, b, way, _, _ = port_of(pieces, (row, 0, 0, 0), port)
    turn = (target[WAY] - way) % WAYS
    a, b = _turned(a, b, turn)
    return row, target[A] - a, target[B] - b, turn


@leaf
def _wire_start(problem: Problem, layout: Layout, node: int, port: int) -> Port:
    """The first port of a wire that comes from the neighbour at a node's port."""
    ends = problem.ends
    other = port_of(problem.pieces, part_of(layout, ends[node, port, OTHER_NODE]), ends[node, port, OTHER_PORT])
    a, b, way, price, polarity = mate(other)
    period = ends[node, port, PERIOD]
    sign = ends[node, port, SIGN]
    return a + sign * layout.periods[period, 0], b + sign * layout.periods[period, 1], way, price, polarity


@leaf
def _draw(index: Index, key: int, random: Integers) -> int:
    count = index.starts[key + 1] - index.starts[key]
    return wide(index.rows[index.starts[key] + _early(random, count)]) if count else MISSING


@leaf
def _put(layout: Layout, part: int, placed: Placed, cost: int) -> None:
    for column in range(4):
        layout.parts[part, column] = placed[column]
    layout.costs[part] = cost


@leaf
def _hang(problem: Problem, layout: Layout, node: int, port: int, random: Integers) -> bool:
    """Draw a piece for the node, and the wire at this port. Returns whether there is such a wire."""
    pieces = problem.pieces
    first_row = problem.nodes[node, FIRST_ROW]
    row = first_row + _early(random, problem.nodes[node, _END_ROW] - first_row)
    start = _wire_start(problem, layout, node, port)
    _, _, _, price, polarity = port_of(pieces, (row, 0, 0, 0), port)
    key = end_key(problem.ends[node, port, WIRE_KIND], start[PRICE], start[POLARITY], -price, polarity)
    wire_row = _draw(problem.by_ends, key, random)
    if wire_row == MISSING:
        return False
    wire = wire_row, start[A], start[B], start[WAY]
    _put(layout, problem.ends[node, port, EDGE], wire, pieces[wire_row, SIZE])
    _put(layout, node, _posed(pieces, row, port, mate(port_of(pieces, wire, 1))), pieces[row, SIZE])
    return True


@leaf
def _follow(problem: Problem, layout: Layout, node: int, port: int, random: Integers) -> None:
    """Change the period of an edge that wraps, so that a short wire fits, unless that leaves too little room."""
    start = _wire_start(problem, layout, node, port)
    end = mate(port_of(problem.pieces, part_of(layout, node), port))
    key = end_key(problem.ends[node, port, WIRE_KIND], start[PRICE], start[POLARITY], end[PRICE], end[POLARITY])
    row = _draw(problem.by_heading, heading_key(key, (end[WAY] - start[WAY]) % WAYS), random)
    if row == MISSING:
        return
    reached = port_of(problem.pieces, (row, start[A], start[B], start[WAY]), 1)
    periods = layout.periods
    period = problem.ends[node, port, PERIOD]
    along_a = problem.ends[node, port, SIGN] * (end[A] - reached[A])
    along_b = problem.ends[node, port, SIGN] * (end[B] - reached[B])
    periods[period, 0] += along_a
    periods[period, 1] += along_b
    if periods[0, 1] * periods[1, 0] - periods[0, 0] * periods[1, 1] < problem.least_area:
        periods[period, 0] -= along_a
        periods[period, 1] -= along_b


@leaf
def _connect(problem: Problem, layout: Layout, node: int, port: int, random: Integers) -> None:
    """Draw one of the wires that fit between a node's port and its neighbour."""
    start = _wire_start(problem, layout, node, port)
    end = mate(port_of(problem.pieces, part_of(layout, node), port))
    a, b = _turned(end[A] - start[A], end[B] - start[B], -start[WAY] % WAYS)
    distance = max(abs(a), abs(b), abs(a + b))
    row = MISSING
    if distance <= MAX_CELLS:
        key = end_key(problem.ends[node, port, WIRE_KIND], start[PRICE], start[POLARITY], end[PRICE], end[POLARITY])
        key = place_key(heading_key(key, (end[WAY] - start[WAY]) % WAYS), a, b)
        row = _draw(problem.by_place, key, random)
    cost = _MISSING_FINE + distance if row == MISSING else problem.pieces[row, SIZE]
    _put(layout, problem.ends[node, port, EDGE], (row, start[A], start[B], start[WAY]), cost)


@leaf
def _cost_at(problem: Problem, layout: Layout, node: int) -> int:
    cost = layout.costs[node]
    for port in range(problem.nodes[node, _PORT_COUNT]):
        cost += layout.costs[problem.ends[node, port, EDGE]]
    return cost


@leaf
def _change(problem: Problem, layout: Layout, node: int, random: Integers) -> bool:
    """Returns whether a change was found."""
    port_count = problem.nodes[node, _PORT_COUNT]
    anchor = _below(random, port_count)
    if not _hang(problem, layout, node, anchor, random):
        return False
    for port in range(port_count):
        if port != anchor:
            if problem.ends[node, port, SIGN]:
                _follow(problem, layout, node, port, random)
            _connect(problem, layout, node, port, random)
    return True


@leaf
def _copy_at(problem: Problem, source: Layout, target: Layout, node: int) -> None:
    """Copy all that a change of the node may have touched."""
    _put(target, node, part_of(source, node), source.costs[node])
    for port in range(problem.nodes[node, _PORT_COUNT]):
        edge = problem.ends[node, port, EDGE]
        _put(target, edge, part_of(source, edge), source.costs[edge])
    for period in range(2):
        target.periods[period, 0] = source.periods[period, 0]
        target.periods[period, 1] = source.periods[period, 1]


@leaf
def mark(near: Integers, a: int, b: int, amount: int) -> None:
    """Count a cell as a contact for its neighbours, and as two for its own place."""
    near[a % PLANE, b % PLANE] += 2 * amount
    for way in range(WAYS):
        near[(a + _STEPS[way, 0]) % PLANE, (b + _STEPS[way, 1]) % PLANE] += amount


@leaf
def _stray_contacts(problem: Problem, layout: Layout, near: Integers, cells: Integers) -> int:
    """Those between different parts, in this copy or the next ones, that are no joints. ``near`` is left empty."""
    contacts = -problem.own_joints
    count = 0
    for part in range(len(layout.parts)):
        placed = part_of(layout, part)
        if placed[ROW] == MISSING:
            continue
        size = problem.pieces[placed[ROW], SIZE]
        if part >= len(problem.nodes):
            contacts -= 2 if size else 1
        for cell in range(size):
            a, b = cell_of(problem.pieces, placed, cell)
            contacts += near[a % PLANE, b % PLANE] + problem.obstacles[a % PLANE, b % PLANE]
            cells[count + cell, 0] = a
            cells[count + cell, 1] = b
        for cell in range(count, count + size):
            mark(near, cells[cell, 0], cells[cell, 1], 1)
        count += size
    for copy in range(len(_NEXT_COPIES)):
        along_a = _NEXT_COPIES[copy, 0] * layout.periods[0, 0] + _NEXT_COPIES[copy, 1] * layout.periods[1, 0]
        along_b = _NEXT_COPIES[copy, 0] * layout.periods[0, 1] + _NEXT_COPIES[copy, 1] * layout.periods[1, 1]
        for cell in range(count):
            contacts += near[(cells[cell, 0] + along_a) % PLANE, (cells[cell, 1] + along_b) % PLANE]
    for cell in range(count):
        mark(near, cells[cell, 0], cells[cell, 1], -1)
    return max(contacts, 0)


@leaf
def _keep_if_smaller(layout: Layout, smallest: Layout) -> None:
    """A layout with no stray contact is kept, if it has all its wires."""
    saving = 0
    for part in range(len(layout.parts)):
        if layout.parts[part, ROW] == MISSING:
            return
        saving += smallest.costs[part] - layout.costs[part]
    if saving > 0:
        for part in range(len(layout.parts)):
            _put(smallest, part, part_of(layout, part), layout.costs[part])
        for period in range(2):
            smallest.periods[period, 0] = layout.periods[period, 0]
            smallest.periods[period, 1] = layout.periods[period, 1]


@compiled
def _walk(
    problem: Problem, layouts: tuple[Layout, Layout, Layout], heats: Integers, steps: int, scratch: tuple[Integers, ...]
) -> None:
    """Invariant: between steps, ``trial`` is the same as ``current``."""
    current, trial, smallest = layouts
    random, near, cells = scratch
    fine = _CONTACT_FINE * _stray_contacts(problem, current, near, cells)
    for heat in heats:
        for _ in range(steps):
            node = _below(random, problem.movable)
            allowed = _cost_at(problem, current, node) + fine
            while _below(random, _FULL_HEAT) < heat:
                allowed += 1
            if not _change(problem, trial, node, random):
                continue
            allowed -= _cost_at(problem, trial, node)
            new_fine = _CONTACT_FINE * _stray_contacts(problem, trial, near, cells) if allowed >= 0 else 0
            if new_fine > allowed:
                _copy_at(problem, current, trial, node)
                continue
            _copy_at(problem, trial, current, node)
            fine = new_fine
            if not fine:
                _keep_if_smaller(current, smallest)


def anneal(problem: Problem, start: Layout, heats: range, steps: int, seed: int) -> Layout | None:
    """The smallest tile on a walk of so many ``steps`` at each heat, if it meets any.

    A step that raises the energy by d is taken with the probability (heat/1000)ᵈ.
    """
    current, trial, smallest = (Layout(*map(np.copy, start)) for _ in range(3))
    smallest.costs[0] = _NO_TILE
    scratch = np.array([seed]), np.zeros((PLANE, PLANE), np.int8), np.zeros((MAX_CELLS * len(start.parts), 2), np.int64)
    _walk(problem, (current, trial, smallest), np.array(heats), steps, scratch)
    return None if smallest.costs[0] == _NO_TILE else smallest
