"""An exact drawing of the bent style as labels and a gadget map."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache

import numpy as np

from maxtotal.reduction.gadgets.blocks import TILT, Arc, Points, half_conflict
from maxtotal.reduction.gadgets.parts import Kind, Part
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, port_table
from maxtotal.reduction.gadgets.squares import unit_squares
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.assembly import Assembly
from maxtotal.reduction.styles.bent.block_graph import Node
from maxtotal.reduction.styles.bent.blocks import BENT, CROSSOVER, FAN, PINWHEEL, TERMINAL, BentBlock
from maxtotal.reduction.styles.bent.gadget_map import BentMap
from maxtotal.reduction.styles.interface import Placement
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU, Floats, Ints
from maxtotal.solver.support.arrays import starts

_OTHER = {"l": "r", "r": "l"}
_WORDS = {"l": "left", "r": "right"}

_VARIABLE_BLOCKS = (FAN, PINWHEEL, TERMINAL)

_WIRE_KIND = 0
"""A bead is the first kind of block in every gadget map."""

_UNTOUCHED = 1e-8
"""Radians that a link stays clear of the headings at which its labels would touch. They touch within 1e-9."""

_GAP_PER_MARGIN = 2.1
"""Those headings span about twice the margin, in radians."""


@cache
def table_of(block: BentBlock, margin: float) -> PortTable:
    anchors = [(anchor.real, anchor.imag) for anchor in block.anchors]
    return port_table(anchors, [Port(*port) for port in block.ports], margin=margin)


def in_words(sides: str) -> tuple[str, ...]:
    return tuple(_WORDS[side] for side in sides)


def _literals_read(block: BentBlock) -> int:
    """A crossover has each of its two literals at two opposite ports."""
    return 2 if block is CROSSOVER else len(block.ports)


def _states(block: BentBlock) -> list[str]:
    """A variable's block has the states left and right. Bit k of any other's state says that its literal k is true."""
    if block in _VARIABLE_BLOCKS:
        return list(block.good)
    literals = _literals_read(block)

    def side(state: int, port: int) -> str:
        is_true = (state >> (port % literals)) & 1
        return block.true[port] if is_true else _OTHER[block.true[port]]

    return ["".join(side(state, port) for port in range(len(block.ports))) for state in range(2**literals)]


def _block_kind(block: BentBlock, margin: float) -> Kind:
    table = table_of(block, margin)
    share = block.share(margin)
    ranges = []
    deficits = []
    for sides in _states(block):
        ranges.append(table.labelings[in_words(sides)].ranges[: len(block.anchors)])
        deficits.append(0.0 if sides in block.good else share - block.reward(sides) - table.totals[in_words(sides)])
    return Kind(block.name, share, np.array(ranges), tuple(deficits), math.radians(block.price))


def _wire_kind(margin: float) -> Kind:
    """A straight bead. `BentMap` adds each one's bend."""
    states = np.array([[Arc(0, 180).radians(margin)], [Arc(180, 360).radians(margin)]])
    return Kind("wire", math.radians(blocks.WIRE - 2 * half_conflict(1, margin)), states, (0.0, 0.0), 0.0)


class _Inventory:
    """The kinds, parts and pieces of a drawing's gadget map, and its formula, with a clause for each gate."""

    def __init__(self, drawn: Assembly, margin: float) -> None:
        frame = drawn.frame
        nodes = frame.graph.nodes
        used = dict.fromkeys(node.block for node in nodes)
        self.kinds = [_wire_kind(margin), *(_block_kind(block, margin) for block in used)]
        self.formula = replace(frame.graph.formula, clauses=[], origins=[])
        self.parts: list[Part] = []
        self.pieces: list[tuple[int, int, int, int]] = []

        kind_of = {block: kind for kind, block in enumerate(used, _WIRE_KIND + 1)}
        end_at = frame.end_at()
        right_if_true = drawn.sides.ravel().tolist()
        for number, node in enumerate(nodes):
            sides = [right_if_true[end_at[number, port]] for port in range(len(node.legs))]
            self._add_block(node, kind_of[node.block], sides)
        for wire, beads in enumerate(drawn.count.tolist()):
            if beads:
                leg = nodes[frame.node[wire, 0]].legs[frame.port[wire, 0]]
                self._add(Part("pipe", abs(leg.literal), -1), _WIRE_KIND, beads, int(drawn.sides[wire, 0]))

    def _add(self, part: Part, kind: int, copies: int, phase: int) -> None:
        self.pieces.append((kind, copies, phase, len(self.parts)))
        self.parts.append(part)

    def _add_block(self, node: Node, kind: int, right_if_true: list[bool]) -> None:
        """``right_if_true`` says for each port whether its side is ``r`` when its wire's variable is true."""
        block = node.block
        if block in _VARIABLE_BLOCKS:
            self._add(Part("variable", abs(node.legs[0].literal), -1), kind, 1, int(right_if_true[0]))
            return
        self._add(Part("crossover" if block is CROSSOVER else "clause", 0, len(self.formula.clauses)), kind, 1, 0)
        literals = []
        for port in range(_literals_read(block)):
            variable = abs(node.legs[port].literal)
            is_positive = right_if_true[port] == (block.true[port] == "r")
            literals.append(variable if is_positive else -variable)
        self.formula.clauses.append(tuple(literals))
        self.formula.origins.append(node.origin)


def _all_links(drawn: Assembly) -> Ints:
    """Those inside the blocks, and then those of the wires."""
    nodes = drawn.frame.graph.nodes
    first_labels = starts(np.array([len(node.block.anchors) for node in nodes], np.int64))[:-1].tolist()
    inside = [
        (first + one, first + other)
        for node, first in zip(nodes, first_labels, strict=True)
        for one, other in node.block.links
    ]
    return np.vstack([np.array(inside, np.int64).reshape(-1, 2), drawn.links])


def _tilt(anchors: Points, links: Ints, margin: float) -> float:
    """The angle that leaves every link farthest from the labels' diagonals, where its ends would touch at angle 0."""
    quarter = TAU / 4
    headings = np.angle(anchors[links[:, 1]] - anchors[links[:, 0]]) % quarter
    headings = np.sort(np.append(headings, 0))
    gaps = np.diff(headings, append=headings[0] + quarter)
    widest = int(gaps.round(9).argmax())  # rounded, so that every machine breaks ties alike
    if gaps[widest] / 2 < math.radians(half_conflict(1, margin)) + _UNTOUCHED:
        raise InputError(
            f"with a margin of {margin:g}, some labels of the bent style would touch at angle 0; "
            f"this map allows up to about {gaps[widest] / _GAP_PER_MARGIN:.1g}"
        )
    diagonal = TAU / 8
    return round((diagonal - headings[widest] - gaps[widest] / 2) % quarter, 10)


def _turns(drawn: Assembly, extra_tilt: float) -> Floats:
    """For each block and then each bead, the angle by which its kind is turned, and the angle by which it bends."""
    turn = np.append(drawn.angle, np.angle(drawn.steps[drawn.arriving])) + extra_tilt
    bend = np.append(0 * drawn.angle, drawn.bends)
    return np.column_stack([turn, bend]).round(12)


def placement(drawn: Assembly, margin: float) -> Placement:
    links = _all_links(drawn)
    tilt = _tilt(drawn.points, links, margin)
    extra_tilt = tilt - math.radians(TILT)  # unit squares and arcs come with the grid's tilt
    found = _Inventory(drawn, margin)
    pieces = np.array(found.pieces, np.int64).reshape(-1, 4)
    turns = _turns(drawn, extra_tilt)
    gadgets = BentMap(BENT, margin, tilt, found.formula, found.kinds, found.parts, pieces, turns=turns)
    return Placement(unit_squares(drawn.points * np.exp(1j * extra_tilt), margin), links, gadgets, blocks.GAP)
