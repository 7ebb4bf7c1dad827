"""The sets of cells, their ports and their tables, each against something that shares no code with them."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxtotal
from maxtotal.reduction.search.blocks import all_blocks, cyclic_order, wires_are_free
from maxtotal.reduction.search.lattice import OFFSETS, anchor, neighbour, states
from maxtotal.reduction.search.shapes import connected_sets
from maxtotal.reduction.search.tables import block_of
from maxtotal.solver.support.compiled import running


def geometric_table(cells, ports):
    """In steps of 30°, from the squares themselves."""
    anchors = [(point.real, point.imag) for point in map(anchor, cells)]
    table = maxtotal.port_table(anchors, [maxtotal.Port(*port) for port in ports])
    return [total / (math.pi / 6) for total in table.totals.values()]


@st.composite
def gadgets(draw):
    cells = [(0, 0)]
    for _ in range(draw(st.integers(1, 8))):
        beside = {neighbour(cell, direction) for cell in cells for direction in OFFSETS}
        cells.append(draw(st.sampled_from(sorted(beside - set(cells)))))
    exits = [(cell, direction) for cell in range(len(cells)) for direction in OFFSETS]
    ports = []
    for _ in range(draw(st.integers(1, 4))):
        if free := [port for port in exits if wires_are_free(cells, [*ports, port], wire_length=1)]:
            ports.append(draw(st.sampled_from(free)))
    return cells, ports


@given(gadgets())
def test_a_table_is_that_of_port_table(gadget):
    assert block_of(*gadget).totals == pytest.approx(geometric_table(*gadget), abs=1e-3)


@given(st.integers(2, 6), st.integers(1, 4), st.integers(0, 10**6), st.integers(0, 5))
def test_a_listed_block_and_its_mirror_image_have_the_table_of_port_table(size, port_count, pick, turn):
    """These tables are computed in batches, in another order of the cells, and the mirror's by renaming states."""
    blocks = list(all_blocks(size, port_count))
    block = blocks[pick % len(blocks)]
    for image in (block, block.mirrored().turned(60 * turn).renumbered(range(port_count)[::-1])):
        assert image.totals == pytest.approx(geometric_table(image.cells, image.ports), abs=1e-3)


def test_the_sets_are_as_many_as_the_free_polyhexes():
    """Sequence A000228 of the OEIS. From nine cells on, the sets come in several shares."""
    counts = [len(connected_sets(size)) for size in range(1, 11)]
    assert counts == [1, 1, 3, 7, 22, 82, 333, 1448, 6572, 30490]


@pytest.mark.parametrize(("size", "port_count"), [(4, 2), (3, 3), (3, 4)])
def test_every_choice_of_free_ports_is_listed_counterclockwise(size, port_count):
    exits = [(cell, direction) for cell in range(size) for direction in OFFSETS]
    expected = set()
    for cells in connected_sets(size).tolist():
        cells = tuple(map(tuple, cells))
        alone = [port for port in exits if wires_are_free(cells, [port])]
        expected |= {
            (cells, frozenset(ports)) for ports in combinations(alone, port_count) if wires_are_free(cells, ports)
        }
    blocks = list(all_blocks(size, port_count))
    assert {(block.cells, frozenset(block.ports)) for block in blocks} == expected != set()
    for block in blocks:
        far = np.array([anchor(neighbour(block.cells[cell], direction, 1000)) for cell, direction in block.ports])
        angles = np.angle(far / far[0]) % math.tau
        angles[0] = 0
        assert np.argsort(angles).tolist() == cyclic_order(block.cells, block.ports) == list(range(port_count))


def test_the_loops_give_the_same_as_plain_python():
    with running(as_machine_code=True):
        compiled = list(all_blocks(4, 3))
    with running(as_machine_code=False):
        assert list(all_blocks(4, 3)) == compiled


def test_states_are_in_the_order_of_port_table():
    table = maxtotal.port_table([(0, 0)], [maxtotal.Port(0, 0), maxtotal.Port(0, 180)])
    assert tuple("".join(side[0] for side in sides) for sides in table.totals) == states(2)


@pytest.mark.parametrize(
    ("cells", "ports", "message"),
    [
        ([(0, 0), (0, 0)], [], "cell is listed twice"),
        ([(0, 0)], [(0, 60), (0, 420)], "port is listed twice"),
        ([(0, 0)], [(0, 45)], "multiple of 60"),
        ([(0, 0), (1, 0)], [(0, 0)], "taken"),
        ([(a, b) for a in range(20) for b in range(20)], [], "too wide"),
    ],
)
def test_cells_without_a_table_are_refused(cells, ports, message):
    with pytest.raises(maxtotal.InputError, match=message):
        block_of(cells, ports)
