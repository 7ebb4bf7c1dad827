"""From a net to a tile: sets up the annealing, and reads the blocks off its result.

The first tile is laid out alone. Its edges at ``bottom`` and ``right`` wrap, and so it settles the *frame*: the two
periods, and the four ports. Each later tile is joined to that frame, and keeps clear of the earlier ones around it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.search.lattice import Cell
from maxtotal.reduction.search.tables import Integers
from tools.tiles import annealing
from tools.tiles.annealing import Index, Layout, Port, Problem, cell_of, mate, part_of, port_of
from tools.tiles.nets import FALLING_WIRE, RISING_WIRE, WIRE, Net
from tools.tiles.pieces import MAX_PORTS, POLARITY, SIZE, as_rows, empty_wires, pieces, ports_of

PORT_NAMES = ("left", "right", "top", "bottom")

_WRAPS = (("right", "left"), ("bottom", "top"))
"""For each period, the port that leads to the next copy, and the port that it meets there."""

_WIRE_KINDS = (WIRE, RISING_WIRE, FALLING_WIRE)

_FIRST_PERIODS = ((13, 0), (7, -14))
"""East and south, with room to spare."""

_UNPLACED = 100
"""The cost of a part before its first step, so that any step is taken."""


class Part(NamedTuple):
    """A block in its place."""

    role: str
    cells: list[Cell]
    ports: list[Port]

    def moved(self, along_a: int, along_b: int) -> Part:
        cells = [(a + along_a, b + along_b) for a, b in self.cells]
        return Part(self.role, cells, [_moved(port, along_a, along_b) for port in self.ports])


class Frame(NamedTuple):
    periods: list[Cell]
    ports: dict[str, Port]


class Walk(NamedTuple):
    """The arguments of `annealing.anneal`."""

    heats: range
    steps: int
    seed: int


class _End(NamedTuple):
    node: int
    port: int
    may_rise: bool


def _moved(port: Port, along_a: int, along_b: int) -> Port:
    a, b, way, price, polarity = port
    return a + along_a, b + along_b, way, price, polarity


def _index(keys: Integers, key_count: int) -> Index:
    starts = np.concatenate([[0], np.bincount(keys, minlength=key_count).cumsum()])
    return Index(starts.astype(np.int32), np.argsort(keys, kind="stable").astype(np.int32))


@cache
def _wires() -> tuple[Integers, Index, Index, Index]:
    """The rows of all wires, and their three indices."""
    of_kind = [np.concatenate([empty_wires(), pieces(relation)]) for relation in _WIRE_KINDS]
    rows = np.concatenate(of_kind)
    kinds = np.repeat(np.arange(len(of_kind)), [len(wires) for wires in of_kind])
    (_, _, _, price, polarity), (a, b, way, far_price, far_polarity) = (
        ports_of(rows)[:, :2].transpose(1, 2, 0).astype(int)
    )
    ends = annealing.end_key(kinds, price, polarity, far_price, far_polarity)
    headings = annealing.heading_key(ends, way)
    places = annealing.place_key(headings, a, b)
    return (
        rows,
        _index(ends, annealing.END_KEYS),
        _index(headings, annealing.HEADING_KEYS),
        _index(places, annealing.PLACE_KEYS),
    )


def _edges(net: Net, framed: bool) -> dict[str, list[_End]]:
    """The two ends of each edge. The frame is a node after the net's own."""
    edges: dict[str, list[_End]] = {}
    for number, node in enumerate(net):
        for port, name in enumerate(node.edges.split()):
            edges.setdefault(name.removesuffix("+"), []).append(_End(number, port, name.endswith("+")))
    if framed:
        for name in edges.keys() & PORT_NAMES:
            edges[name].append(_End(len(net), PORT_NAMES.index(name), may_rise=name == "left"))
    else:
        for leaving, entering in _WRAPS:
            edges[leaving] += edges.pop(entering)
    return edges


def _ends(edges: dict[str, list[_End]], node_count: int, framed: bool) -> Integers:
    ends = np.zeros((node_count, MAX_PORTS, 6), np.int64)
    wrapping = [] if framed else [leaving for leaving, _ in _WRAPS]
    for edge, (name, (first, second)) in enumerate(edges.items(), node_count):
        for own, other, sign in ((first, second, 1), (second, first, -1)):
            wire = RISING_WIRE if own.may_rise else FALLING_WIRE if other.may_rise else WIRE
            wrap = (wrapping.index(name), sign) if name in wrapping else (0, 0)
            ends[own.node, own.port] = edge, other.node, other.port, _WIRE_KINDS.index(wire), *wrap
    return ends


def _problem(choices: list[Integers], net: Net, framed: bool, obstacles: Integers, least_area: int) -> Problem:
    wires, *indices = _wires()
    bounds = np.cumsum([len(wires), *map(len, choices)])
    port_counts = [len(node.edges.split()) for node in net] + [0] * framed
    edges = _edges(net, framed)
    return Problem(
        np.concatenate([wires, *choices]),
        *indices,
        nodes=np.column_stack([bounds[:-1], bounds[1:], port_counts]),
        ends=_ends(edges, len(choices), framed),
        movable=len(net),
        obstacles=obstacles,
        own_joints=sum(framed and leaving in edges and entering in edges for leaving, entering in _WRAPS),
        least_area=least_area,
    )


def _start(problem: Problem, periods: Sequence[Cell]) -> Layout:
    """All nodes at the origin, and no wires."""
    parts = np.zeros((problem.ends[..., annealing.EDGE].max() + 1, 4), np.int64)
    parts[:, annealing.ROW] = annealing.MISSING
    parts[: len(problem.nodes), annealing.ROW] = problem.nodes[:, annealing.FIRST_ROW]
    costs = np.full(len(parts), _UNPLACED)
    costs[problem.movable : len(problem.nodes)] = 0
    return Layout(parts, costs, np.array(periods))


def _part(problem: Problem, layout: Layout, number: int, role: str, port_count: int) -> Part:
    placed = part_of(layout, number)
    cells = [cell_of(problem.pieces, placed, cell) for cell in range(problem.pieces[placed[0], SIZE])]
    return Part(role, cells, [port_of(problem.pieces, placed, port) for port in range(port_count)])


def _parts(net: Net, problem: Problem, layout: Layout) -> Iterator[Part]:
    """Each node, after the wires that lead back from it or to the frame. A wire that wraps goes with its first node."""
    for number, node in enumerate(net):
        part = _part(problem, layout, number, node.relation.role, len(node.edges.split()))
        for port, (edge, other, _, _, period, sign) in zip(part.ports, problem.ends[number], strict=False):
            is_own = sign > 0 if sign else not number < other < len(net)
            wire = _part(problem, layout, edge, WIRE.role, 2)
            if is_own and wire.cells:
                yield wire.moved(*layout.periods[period]) if sign and mate(port) not in wire.ports else wire
        yield part


def first_tile(net: Net, walk: Walk, least_area: int) -> tuple[list[Part], Frame] | None:
    """A copy has at least ``least_area`` cells of the plane, which leaves room for the other kinds."""
    choices = [pieces(node.relation) for node in net]
    entrances = {entering: _edges(net, framed=False)[leaving][1] for leaving, entering in _WRAPS}
    for node, port, _ in entrances.values():  # at the tile's ports, r must mean true
        choices[node] = choices[node][ports_of(choices[node])[:, port, POLARITY] == 0]
    problem = _problem(choices, net, False, _obstacles([], []), least_area)
    layout = annealing.anneal(problem, _start(problem, _FIRST_PERIODS), *walk)
    if layout is None:
        return None
    periods = [(a, b) for a, b in layout.periods.tolist()]
    ports = {}
    for (leaving, entering), period in zip(_WRAPS, periods, strict=True):
        node, port, _ = entrances[entering]
        ports[entering] = port_of(problem.pieces, part_of(layout, node), port)
        ports[leaving] = _moved(mate(ports[entering]), *period)
    return list(_parts(net, problem, layout)), Frame(periods, ports)


def _obstacles(periods: Sequence[Cell], earlier: Sequence[Part]) -> Integers:
    near = np.zeros((annealing.PLANE, annealing.PLANE), np.int8)
    shifts = [np.dot(copy, periods) for copy in product((-1, 0, 1), repeat=len(periods)) if any(copy)]
    for a, b in {cell for shift in shifts for part in earlier for cell in part.moved(*shift).cells}:
        annealing.mark(near, a, b, 1)
    return near


def later_tile(net: Net, walk: Walk, frame: Frame, earlier: Sequence[Part]) -> list[Part] | None:
    outside = np.array([[mate(frame.ports[name]) for name in PORT_NAMES]])
    choices = [*(pieces(node.relation) for node in net), as_rows(np.empty((1, 0, 2), np.int64), outside)]
    problem = _problem(choices, net, True, _obstacles(frame.periods, earlier), least_area=0)
    layout = annealing.anneal(problem, _start(problem, frame.periods), *walk)
    return None if layout is None else list(_parts(net, problem, layout))
