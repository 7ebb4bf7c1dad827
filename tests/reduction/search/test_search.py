"""`search`, and `gadget` on what it writes."""

import json
import math
import random
import signal

import pytest

import maxtotal
from maxtotal.reduction.gadgets.design_files import read_design
from maxtotal.reduction.gadgets.designs import letters
from maxtotal.reduction.search.blocks import all_blocks
from maxtotal.reduction.search.lattice import neighbour
from maxtotal.solver.support.progress import watcher

CLAUSE = "llr lrl lrr rll rlr rrl rrr"
XOR = "lll lrr rlr rrl"


def best_states(result, tmp_path):
    """As `gadget` finds them in the file, from the squares. It must have nothing to remark on."""
    (tmp_path / "found.json").write_bytes(result.to_json())
    design = read_design(tmp_path / "found.json")
    assert design.remarks() == []
    totals = {letters(sides): math.degrees(total) for sides, total in design.table.totals.items()}
    assert totals == pytest.approx(result.totals, abs=0.1)
    return " ".join(map(letters, design.optimal))


@pytest.mark.parametrize(
    ("good", "price", "labels"),
    [
        ("lll rrr", 60, 3),
        ("lll rrr", -60, 3),
        (CLAUSE, 0, 4),
        ("llr rll rrr", 0, 7),
        ("lr rl", [60, -60], 1),
        ("ll rr", [60, 0], 5),
        ("r", 0, 2),
        ("lll rrr", None, 3),
    ],
)
def test_the_known_blocks_are_found(good, price, labels, tmp_path):
    result = maxtotal.search(good, price=price)
    assert (result.labels, result.smallest, result.stopped) == (labels, True, False)
    assert best_states(result, tmp_path) == good


@pytest.mark.parametrize("seed", range(10))
def test_no_block_is_missed(seed, tmp_path):
    """Whichever way round a block is listed, a search for its best states must find one that is no larger."""
    chance = random.Random(seed)
    port_count = 2 + seed % 3
    block = chance.choice(list(all_blocks(5, port_count)))
    first = chance.randrange(port_count)
    block = block.mirrored().renumbered([(first - port) % port_count for port in range(port_count)])
    prices = [chance.randint(-2, 2) for _ in range(port_count)]
    result = maxtotal.search(block.good(prices), price=[30 * price for price in prices], max_labels=5)
    assert result.smallest
    assert best_states(result, tmp_path) == " ".join(block.good(prices))


def test_finding_none_is_a_result():
    result = maxtotal.search(XOR, max_labels=6)
    assert (result.found, result.labels, result.smallest, result.exhausted) == (False, None, False, 6)
    assert not result.stopped
    assert result._repr_svg_() is None
    with pytest.raises(maxtotal.MaxTotalError, match="no gadget"):
        result.to_json()


def test_a_notebook_shows_the_gadget():
    assert "A gadget of 3 labels" in maxtotal.search("lll rrr", price=60)._repr_svg_()


def test_a_search_that_has_no_time_proves_nothing():
    result = maxtotal.search("lll rrr", price=60, time_limit=0)
    assert (result.found, result.stopped, result.exhausted) == (False, True, 0)


@pytest.mark.parametrize(
    ("states", "options", "message"),
    [
        ([], {}, "at least one state"),
        ("llx", {}, "letter l or r"),
        ([3], {}, "letter l or r"),
        ("ll rrr", {}, "ll and rrr differ"),
        ("l" * 7, {}, "limit of 6 ports"),
        ("ll", {"price": 45}, "one of -60, -30, 0, 30, 60"),
        ("ll", {"price": math.nan}, "one of -60"),
        ("lll", {"price": [0, 0]}, "one for each port"),
        ("ll", {"max_labels": 0}, "max_labels"),
        ("ll", {"jobs": 1.5}, "jobs"),
        ("ll", {"time_limit": -1}, "time limit"),
    ],
)
def test_a_bad_goal_names_its_cause(states, options, message):
    with pytest.raises(maxtotal.InputError, match=message):
        maxtotal.search(states, **options)


def test_a_long_thin_gadget_is_taken_in_any_order(tmp_path):
    """A ring of 60 labels, listed at random. Taken as listed, it would keep about 30 links open."""
    cells = [
        neighbour(neighbour((0, 0), side, 10), side + 120, along) for side in range(0, 360, 60) for along in range(10)
    ]
    totals = []
    for order in (cells, random.Random(0).sample(cells, len(cells))):
        (tmp_path / "ring.json").write_text(json.dumps({"cells": order, "ports": [[order.index((10, 0)), 0]]}))
        totals.append(read_design(tmp_path / "ring.json").table.totals)
    assert totals[1] == pytest.approx(totals[0])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"prices": [0]}, "each of the 2 ports"),
        ({"prices": [0, "0"]}, "each of the 2"),
        ({"prices": [0, 0], "price": 0}, "not both"),
    ],
)
def test_bad_prices_in_a_file_are_refused(more, message, tmp_path):
    (tmp_path / "bend.json").write_text(json.dumps({"cells": [[0, 0]], "ports": [[0, 0], [0, 120]]} | more))
    with pytest.raises(maxtotal.InputError, match=message):
        read_design(tmp_path / "bend.json")


def test_a_heap_of_labels_is_refused_before_its_clashes_are_listed():
    chance = random.Random(0)
    with pytest.raises(maxtotal.InputError, match="too crowded"):
        maxtotal.port_table([(3 * chance.random(), 3 * chance.random()) for _ in range(1000)], [])


@pytest.mark.parametrize("direction", [math.nan, math.inf])
def test_a_port_needs_a_direction(direction):
    with pytest.raises(maxtotal.InputError, match="direction"):
        maxtotal.port_table([(0, 0)], [maxtotal.Port(0, direction)])


@pytest.mark.slow
def test_the_suggested_price_has_the_key_that_the_file_has(cli, tmp_path):
    fan = json.loads(maxtotal.search("lll rrr", price=60).to_json())
    (tmp_path / "fan.json").write_text(json.dumps(fan | {"prices": [0, 0, 0]}))
    notes = cli("gadget", "fan.json", "--json").json["notes"]
    assert notes == ['with "prices": [60, 60, 60], the relation is: all sides are equal']


@pytest.mark.slow
def test_a_bad_output_is_refused_before_the_search(cli, tmp_path):
    """With no time the search finds nothing, so it would never come to writing."""
    (tmp_path / "file").touch()
    search = "search", "ll", "--time-limit", 0
    assert "is not a folder" in cli(*search, "-o", "file/deeper/a.json", code=2).stderr
    assert "it is a folder" in cli(*search, "-o", ".", code=2).stderr
    assert "for --figure" in cli(*search, "--figure", "a.html", code=2).stderr
    assert "found   none\n" in cli(*search, "-o", "new/a.json", code=3).stdout


def test_gadget_takes_what_the_command_writes(cli, tmp_path):
    found = cli("search", "ll", "rr", "--price", "60", "--price", "0", "-o", "converter.json", "--json").json
    assert (found["found"], found["labels"], found["smallest"], found["prices"]) == (True, 5, True, [60, 0])
    assert "<svg" in (tmp_path / "converter.svg").read_text("utf-8")
    table = cli("gadget", "converter.json", "--json").json
    assert (table["optimal"], table["gap"]) == (["ll", "rr"], pytest.approx(math.pi / 6, abs=1e-4))


@pytest.mark.slow
def test_the_commands_exit_codes(cli, tmp_path):
    none = cli("search", *XOR.split(), "--max-labels", 5, "-o", "xor.json", "--json").json
    assert (none["found"], none["labels"], none["smallest"], none["exhausted"]) == (False, None, False, 5)
    late = cli("search", *XOR.split(), "--max-labels", 14, "--time-limit", 0.5, "-o", "xor.json", "--json", code=3)
    assert late.json["stopped"]
    assert "not 45" in cli("search", "ll", "--price", 45, code=2).stderr
    assert "overwrite" in cli("search", "ll", "-o", "a.svg", "--figure", "a.svg", code=2).stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_the_command_composes_an_xor_and_does_not_call_it_smallest(cli):
    assert "may not be the smallest" in cli("search", *XOR.split(), "-o", "xor.json").stdout
    table = cli("gadget", "xor.json", "--json").json
    assert (table["optimal"], table["notes"]) == (XOR.split(), [])


@pytest.mark.slow
def test_ctrl_c_while_shrinking_keeps_the_gadget(tmp_path):
    def interrupt(stage):
        if stage.startswith("shrinking"):
            signal.raise_signal(signal.SIGINT)

    watching = watcher.set(interrupt)
    try:
        result = maxtotal.search(XOR)
    finally:
        watcher.reset(watching)
    assert (result.stopped, result.smallest, result.exhausted) == (True, False, 10)
    assert best_states(result, tmp_path) == XOR


@pytest.mark.slow
def test_the_gadget_does_not_depend_on_the_number_of_threads():
    """From nine labels on, the work comes in several shares."""
    one, three = (maxtotal.search("llr rll rrl", price=30, max_labels=9, jobs=jobs) for jobs in (1, 3))
    assert one.labels == 9
    assert (one.cells, one.ports) == (three.cells, three.ports)
