"""An exact drawing of the bent style as labels and a gadget map."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache

import numpy as np

from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.blocks import TILT, Arc, Points, half_conflict
from maxtotal.reduction.gadgets.parts import Kind, Part
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, port_table
from maxtotal.reduction.gadgets.squares import unit_squares
from maxtotal.reduction.styles.bent import blocks
from maxtotal.reduction.styles.bent.assembly import Assembly
from maxtotal.reduction.styles.bent.blocks import BENT, CROSSOVER, FAN, TERMINAL, BentBlock
from maxtotal.reduction.styles.bent.gadget_map import BentMap
from maxtotal.reduction.styles.interface import Placement
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU, Ints
from maxtotal.solver.support.arrays import starts

_OTHER = {"l": "r", "r": "l"}
_WORDS = {"l": "left", "r": "right"}


@cache
def table_of(block: BentBlock, margin: float) -> PortTable:
    anchors = [(anchor.real, anchor.imag) for anchor in block.anchors]
    return port_table(anchors, [Port(*port) for port in block.ports], margin=margin)


def in_words(sides: str) -> tuple[str, ...]:
    return tuple(map(_WORDS.__getitem__, sides))


def _kind(block: BentBlock, margin: float) -> Kind:
    """A variable's block has the states left and right. Bit k of any other's state says that its literal k is true."""
    if block in (FAN, TERMINAL):
        states = list(block.good)
    else:
        reads = 2 if block is CROSSOVER else len(block.ports)
        ports = list(enumerate(block.true[: len(block.ports)]))
        states = [
            "".join(side if s >> port % reads & 1 else _OTHER[side] for port, side in ports) for s in range(1 << reads)
        ]
    table, share = table_of(block, margin), block.share(margin)
    ranges = np.array([table.labelings[in_words(sides)].ranges[: len(block.anchors)] for sides in states])
    lost = [
        0.0 if sides in block.good else share - block.reward(sides) - table.totals[in_words(sides)] for sides in states
    ]
    return Kind(block.name, share, ranges, tuple(lost), math.radians(block.price))


def _tilt(anchors: Points, links: Ints, margin: float) -> float:
    """The angle that leaves every link farthest from the labels' diagonal, where its ends would touch at angle 0."""
    headings = np.sort(np.append(np.angle(anchors[links[:, 1]] - anchors[links[:, 0]]) % (TAU / 4), 0))
    gaps = np.diff(headings, append=headings[0] + TAU / 4)
    widest = int(gaps.round(9).argmax())
    if gaps[widest] / 2 < math.radians(half_conflict(1, margin)) + 1e-8:
        raise InputError(
            f"with a margin of {margin:g}, some labels of the bent style would touch at angle 0; "
            f"this map allows up to about {gaps[widest] / 2.1:.1g}"
        )
    return round((TAU / 8 - headings[widest] - gaps[widest] / 2) % (TAU / 4), 10)


def placement(drawn: Assembly, margin: float) -> Placement:
    frame, nodes = drawn.frame, drawn.frame.graph.nodes
    first = starts(np.array([len(node.block.anchors) for node in nodes], np.int64)).tolist()
    inner = [(at + i, at + j) for node, at in zip(nodes, first, strict=False) for i, j in node.block.links]
    links = np.vstack([np.array(inner, np.int64).reshape(-1, 2), drawn.links])
    tilt = _tilt(drawn.points, links, margin)
    extra = tilt - math.radians(TILT)

    # The side at each port when its variable is true.
    right = {place: bool(drawn.sides.flat[end]) for place, end in frame.end_at().items()}
    wire = np.array([[Arc(0, 180).radians(margin)], [Arc(180, 360).radians(margin)]])
    kinds = [Kind("wire", math.radians(blocks.WIRE - 2 * half_conflict(1, margin)), wire, (0.0, 0.0), 0.0)]
    formula: PlanarFormula = replace(frame.graph.formula, clauses=[], origins=[])
    numbers: dict[BentBlock, int] = {}
    parts: list[Part] = []
    pieces = []
    for number, (block, legs, origin) in enumerate(nodes):
        if block not in numbers:
            numbers[block] = len(kinds)
            kinds.append(_kind(block, margin))
        if block in (FAN, TERMINAL):
            pieces.append((numbers[block], 1, int(right[number, 0]), len(parts)))
            parts.append(Part("variable", abs(legs[0].literal), -1))
            continue
        pieces.append((numbers[block], 1, 0, len(parts)))
        parts.append(Part("crossover" if block is CROSSOVER else "clause", 0, len(formula.clauses)))
        literals = (
            abs(leg.literal) * (1 if right[number, k] == (block.true[k] == "r") else -1) for k, leg in enumerate(legs)
        )
        formula.clauses.append(tuple(literals)[: 2 if block is CROSSOVER else None])
        formula.origins.append(origin)
    for count, node, port, side in zip(drawn.count, frame.node[:, 0], frame.port[:, 0], drawn.sides[:, 0], strict=True):
        if count:
            pieces.append((0, count, int(side), len(parts)))
            parts.append(Part("pipe", abs(nodes[node].legs[port].literal), -1))

    behind, ahead = drawn.steps[drawn.arriving], drawn.steps[drawn.arriving + 1]
    turns = np.column_stack(
        [np.append(drawn.angle, np.angle(behind)) + extra, np.append(0 * drawn.angle, np.angle(ahead / behind))]
    )
    gadgets = BentMap(
        BENT, margin, tilt, formula, kinds, parts, np.array(pieces, np.int64).reshape(-1, 4), turns=turns.round(12)
    )
    return Placement(unit_squares(drawn.points * np.exp(1j * extra), margin), links, gadgets, blocks.GAP)
