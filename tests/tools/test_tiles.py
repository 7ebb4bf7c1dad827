"""The program that derives the tiles."""

from itertools import product

import pytest

from maxtotal.reduction.search.lattice import states
from maxtotal.reduction.search.tables import block_of
from tools.tiles.__main__ import TARGET, derive
from tools.tiles.annealing import cell_of, port_of
from tools.tiles.nets import NETS
from tools.tiles.pieces import SIZE, pieces


@pytest.mark.slow
@pytest.mark.timeout(600)  # it lists five million blocks, and may have to compile its loops
def test_the_committed_tiles_are_what_the_plan_gives():
    assert derive().encode() == TARGET.read_bytes()


@pytest.mark.slow
def test_a_piece_has_its_relation_in_each_turn():
    """The mirror and the polarities are worked out by rule, so they are compared with a fresh table."""
    fan = NETS["cross"][0].relation._replace(largest=4)
    rows = pieces(fan).astype(int)
    assert len(rows) > 100
    for row, turn in product(range(len(rows)), (0, 1, 5)):
        placed = row, 2, -3, turn
        cells = [cell_of(rows, placed, cell) for cell in range(rows[row, SIZE])]
        a, b, ways, prices, polarities = zip(*(port_of(rows, placed, port) for port in range(3)), strict=True)
        block = block_of(cells, [(cells.index((a[port], b[port])), 60 * ways[port]) for port in range(3)])
        values = {state: [(side == "r") ^ polarities[port] for port, side in enumerate(state)] for state in states(3)}
        good = [values[state] for state in block.good(prices)]
        assert [0, 0, 0] in good
        assert [1, 1, 1] in good
        assert all(fan.allows(*state) for state in good)
