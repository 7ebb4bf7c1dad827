"""`maxtotal search`: whole commands, and its tables beside those of `port_table`."""

import math
import random
import time

import maxtotal
from benchmarks.measure import command, publish
from maxtotal.reduction.search.blocks import batch
from maxtotal.reduction.search.lattice import anchor
from maxtotal.reduction.search.shapes import share_count

XOR = "lll lrr rlr rrl"
SEARCHES = {
    "fan": "lll rrr --price 60",
    "clause": "llr lrl lrr rll rlr rrl rrr",
    "exactly-one, one port negated": "llr rll rrr",
    "XOR, of up to 10 labels": f"{XOR} --max-labels 10",
    "XOR, of up to 12 labels": f"{XOR} --max-labels 12",
    "XOR": XOR,
    "crossover": "llll lrlr rlrl rrrr",
}
SEEDS = range(3)
TABLE_SIZE = 10
TABLES_COMPARED = 20


def _commands():
    command("search", "lll", "rrr", "--price", 60)  # compiles the loops, if that is still to do
    rows = []
    for name, arguments in SEARCHES.items():
        run = command("search", *arguments.split())
        labels = run.result["labels"] or "none"
        rows.append([name, labels, run.result["exhausted"], f"{run.seconds:.1f}", f"{run.gigabytes:.2f}"])
    return rows


def _times_faster(seed):
    """Than `port_table`, for each table of three ports. Listing the sets and their ports counts against the search."""
    chance = random.Random(seed)
    start = time.process_time()
    blocks = batch(TABLE_SIZE, 3, chance.randrange(share_count(TABLE_SIZE)))
    ours = (time.process_time() - start) / len(blocks)
    start = time.process_time()
    for row in chance.sample(range(len(blocks)), TABLES_COMPARED):
        block = blocks.block(row)
        anchors = [(point.real, point.imag) for point in map(anchor, block.cells)]
        table = maxtotal.port_table(anchors, [maxtotal.Port(*port) for port in block.ports])
        assert tuple(round(total / (math.pi / 6)) for total in table.totals.values()) == block.totals
    return (time.process_time() - start) / TABLES_COMPARED / ours


def search(scratch, files):
    rows = _commands()
    _times_faster(0)  # loads the libraries
    ratios = sorted(map(_times_faster, SEEDS))
    remark = (
        f"A table of {TABLE_SIZE} labels is {ratios[len(ratios) // 2]:,.0f} times as fast as with `port_table`,"
        f" and {ratios[0]:,.0f} times in the worst of {len(ratios)} samples."
    )
    publish("search", ["gadget", "labels", "none of up to", "s", "GB"], rows, remark)
