"""The lemmas of the tiles style. Together they are the proof in docs/tiles.md.

Each block's table in integers is confirmed from the squares, at the given margin. A tile's follows from its blocks'.
"""

from __future__ import annotations

from collections.abc import Sequence

from maxtotal.reduction.gadgets.lemma import EQUAL, Lemma, best_enclosure, confirmed
from maxtotal.reduction.gadgets.port_tables import Port, PortTable, port_table
from maxtotal.reduction.search.lattice import anchor, reward
from maxtotal.reduction.styles.tiles import contacts, signals
from maxtotal.reduction.styles.tiles.gadget_map import GAP
from maxtotal.reduction.styles.tiles.placement import half_conflict
from maxtotal.reduction.styles.tiles.tables import block_best, block_table, tile_table
from maxtotal.reduction.styles.tiles.tile_set import Tile, TileBlock, TileSet
from maxtotal.solver.errors import InputError

_STATEMENTS = {
    "cross": "hands on its column, and lets out true only if true came in",
    "plain": "hands on its column, and lets out true only if true came in or the column is true",
    "negated": "hands on its column, and lets out true only if true came in or the column is false",
    "both": "hands on its column, and can always let out true",
    "top": "leaves its column free",
    "bottom": "leaves its column free",
    "start": "lets out false",
    "end": "demands true",
}


def _radians(steps: int, labels: int, margin: float) -> float:
    return steps * GAP - 2 * labels * half_conflict(margin)


def _cost(totals: Sequence[int]) -> float | None:
    """What the next best state loses."""
    return min(((max(totals) - total) * GAP for total in totals if total < max(totals)), default=None)


def _from_squares(block: TileBlock, margin: float) -> PortTable:
    anchors = [(point.real, point.imag) for point in map(anchor, block.cells)]
    return port_table(anchors, [Port(port.cell, port.direction) for port in block.ports], margin=margin)


def _has_its_table(block: TileBlock, table: PortTable, margin: float) -> bool:
    prices = [port.price for port in block.ports]
    for sides, total in table.totals.items():
        state = "".join(side[0] for side in sides)
        steps = block_table(block)[state].total - reward(state, prices)
        if abs(total - _radians(steps, len(block.cells), margin)) > EQUAL:
            return False
    return confirmed(table)


def _blocks(role: str, blocks: Sequence[TileBlock], margin: float) -> Lemma:
    """The checker's bounds also show that no label at a port can take both conflicts. The figures are those of the
    first block, without its prices."""
    name = f"lattice {role}"
    statement = "has the table that the lattice gives it, in each of its forms"
    try:
        tables = [_from_squares(block, margin) for block in blocks]
        holds = all(_has_its_table(block, table, margin) for block, table in zip(blocks, tables, strict=True))
        enclosure = best_enclosure(tables[0])
    except InputError as error:
        return Lemma(name, f"{statement}; not shown, since {error}", False, None, 0.0, None)
    cost = _cost([best.total for best in block_table(blocks[0]).values()])
    return Lemma(name, statement, holds, None, tables[0].best, cost, enclosure)


def _is_allowed(tile: Tile, true: dict[str, bool]) -> bool:
    """Whether the ports may have these values in a good state. A row may lose its true value, but never invent it."""
    if tile.kind == "end":
        return true["left"]
    if "top" in true and "bottom" in true and true["top"] != true["bottom"]:
        return False
    case = signals.case_of(true.get("top", False), true.get("left", False))
    return not true.get("right") or signals.outgoing(tile)[case]


def _tile(tile: Tile, margin: float) -> Lemma:
    totals = {state: best.total for state, best in tile_table(tile).items()}
    good = {state for state, total in totals.items() if total == tile.best}
    allowed = {
        state
        for state in totals
        if _is_allowed(tile, {name: side == "r" for name, side in zip(tile.outer, state, strict=True)})
    }
    needed = allowed.intersection(signals.port_states(tile))
    holds = tile.best == sum(map(block_best, tile.blocks)) and needed <= good <= allowed
    computed = _radians(max(totals.values()), len(tile.cells), margin)
    return Lemma(f"tile {tile.kind}", _STATEMENTS[tile.kind], holds, None, computed, _cost(list(totals.values())))


def _fit(tile_set: TileSet) -> Lemma:
    statement = "tiles and their blocks touch at their ports alone, and the prices there cancel"
    fault = next(contacts.faults(tile_set), None)
    return Lemma("tiles fit", f"{statement}; but {fault}" if fault else statement, not fault, None, 0.0, None)


def lemmas(tile_set: TileSet, margin: float) -> list[Lemma]:
    of_blocks = [_blocks(role, blocks, margin) for role, blocks in tile_set.blocks_by_role().items()]
    return [*of_blocks, *(_tile(tile, margin) for tile in tile_set.tiles), _fit(tile_set)]
