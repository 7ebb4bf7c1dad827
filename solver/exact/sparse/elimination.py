"""Merge nodes by dynamic programming: a merged node keeps the best pair of states for each way of holding its links.

While merges run, a node is a table with a row for each state: its loss, and the atoms of all its links in a few words.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.network import BITS, NEVER, Network
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import compiled, inner, leaf, wide
from maxtotal.solver.support.deadline import Deadline

_LOSS, _SCORE, _PAIR, _KEY = range(4)
"""A table's columns. The score is the loss plus the prices of the held atoms. The pair is the two merged states."""

_SORTED = 1 << 15
"""States up to which those that hold more and lose no less than another are looked for."""

_WITNESSES = 400
"""How many of the best states each other one is compared with."""

_SAMPLE = 31


class Effort(NamedTuple):
    """``states`` that one node may have, and ``pairs`` of states that one merge may try.

    Without a ``beam``, a merge that needs more is left out. With one, the worst states are dropped, as are all that
    cannot keep the network's loss within ``limit``; and all merges together may keep ``memory`` states.
    """

    states: int
    pairs: int
    beam: bool = False
    limit: int = NEVER
    memory: int = NEVER


class Merged(NamedTuple):
    """What is left of a network. Its losses are less by the sum of ``shifts``; ``roots`` are its nodes' old numbers.

    No choice that was dropped loses less than ``dropped``. ``failed`` says that nothing is left, for want of states
    within the limit or of time. ``log`` has a row for each merge: its two nodes and where its ``pairs`` begin.
    """

    network: Network
    roots: Ints
    shifts: Ints
    dropped: int
    failed: bool
    log: Ints
    pairs: Ints
    nodes: int

    @classmethod
    def nothing(cls, net: Network) -> Merged:
        none = np.empty(0, np.int64)
        return cls(net, np.arange(net.nodes), none, NEVER, False, none.reshape(0, 3), none, net.nodes)

    def lift(self, choice: Ints) -> Ints:
        """Each old node's state, given one for each node that is left."""
        lifted = np.zeros(self.nodes, np.int64)
        lifted[self.roots] = choice
        _unwind(self.log, self.pairs, lifted)
        return lifted


@compiled
def _unwind(log: Ints, pairs: Ints, choice: Ints) -> None:
    for merge in range(len(log) - 1, -1, -1):
        pair = pairs[log[merge, 2] + choice[log[merge, 0]]]
        choice[log[merge, 0]], choice[log[merge, 1]] = pair >> 32, pair & 0xFFFFFFFF


@leaf
def _placed(position: int, atoms: int) -> int:
    """Where a link's bits go, as 64 times the word plus the shift. They do not straddle words."""
    return position if (position & 63) + atoms <= BITS else (position | 63) + 1


@inner
def _loaded(net: Network, node: int) -> tuple[Ints, Ints]:
    """A node's ports as rows of ``end, position``, and its table."""
    arity, first = net.first_port[node + 1] - net.first_port[node], net.first_state[node]
    ports, position = np.empty((arity, 2), np.int64), 0
    for port in range(arity):
        end = net.ports[net.first_port[node] + port]
        atoms = net.first_atom[(end >> 1) + 1] - net.first_atom[end >> 1]
        ports[port, 0], ports[port, 1] = end, _placed(position, atoms)
        position = ports[port, 1] + atoms
    table = np.zeros((net.first_state[node + 1] - first, 2 + (position >> 6)), np.int64)
    for state in range(len(table)):
        table[state, 0] = net.loss[first + state]
        for port in range(arity):
            held = net.held[net.first_held[node] + state * arity + port]
            table[state, 1 + (ports[port, 1] >> 6)] |= held << (ports[port, 1] & 63)
    return ports, table


@inner
def _spread(ports: Ints, table: Ints, target: Ints, words: int, shared: int, first_atom: Ints, prices: Ints) -> Ints:
    """The table with each link's bits at its ``target``. Those from word ``words`` on are not in the score."""
    rows = np.zeros((len(table), _KEY + words + shared), np.int64)
    for state in range(len(table)):
        rows[state, _LOSS] = rows[state, _SCORE] = table[state, 0]
        for port in range(len(ports)):
            link, position, goal = ports[port, 0] >> 1, ports[port, 1], target[ports[port, 0] >> 1]
            atom = first_atom[link]
            held = table[state, 1 + (position >> 6)] >> (position & 63) & (1 << first_atom[link + 1] - atom) - 1
            rows[state, _KEY + (goal >> 6)] |= held << (goal & 63)
            while len(prices) and held and goal >> 6 < words:
                rows[state, _SCORE] += prices[atom] * (held & 1)
                held, atom = held >> 1, atom + 1
    return rows


@leaf
def _twin(slots: Ints, rows: Ints, row: int, first: int, last: int, spare: int) -> int:
    """The first row that was entered with the same words from ``first`` to ``last``; ``row`` if there is none.

    It is then entered, unless it is the ``spare`` one.
    """
    code = 0
    for word in range(first, last):
        # Halves of 31 bits keep the products within 64 bits.
        code = ((code ^ rows[row, word]) & 0x7FFFFFFF) * 0x4F1BBCDD + (rows[row, word] >> 31) * 0x2545F491
        code ^= code >> 29
    slot = ((code & 0x7FFFFFFF) * 0x4F1BBCDD >> 27) & len(slots) - 1
    while slots[slot]:
        other, word = wide(slots[slot]) - 1, first
        while word < last and rows[other, word] == rows[row, word]:
            word += 1
        if word == last:
            return other
        slot = slot + 1 & len(slots) - 1
    if row != spare:
        slots[slot] = row + 1
    return row


@inner
def _slots(rows: int) -> Ints:
    size = 4
    while size < 2 * rows:
        size *= 2
    return np.zeros(size, np.int32)


@inner
def _ranked(keys: Ints) -> Ints:
    """The indices that sort the keys, by Shell's method. NumPy's sort would double the time to compile."""
    order, gap = np.empty(len(keys), np.int64), 1
    for row in range(len(keys)):
        order[row] = row
    while gap < len(keys) // 6:
        gap = gap * 9 // 4 + 2
    while gap:
        for row in range(gap, len(keys)):
            moved = order[row]
            while row >= gap and keys[order[row - gap]] > keys[moved]:
                order[row] = order[row - gap]
                row -= gap
            order[row] = moved
        gap = 0 if gap == 1 else max(1, gap * 4 // 9)
    return order


@inner
def _halved(rows: Ints, count: int, slots: Ints) -> tuple[int, int]:
    """Keep about the better half of the rows. Returns how many, and the least score that may have been dropped."""
    sample = np.empty(_SAMPLE, np.int64)
    for row in range(_SAMPLE):
        sample[row] = rows[row * count // _SAMPLE, _SCORE]
    middle, ties, kept = sample[_ranked(sample)[_SAMPLE // 2]], count // 2, wide(0)
    for row in range(count):
        ties -= rows[row, _SCORE] < middle
    slots[:] = 0
    for row in range(count):
        ties -= rows[row, _SCORE] == middle
        if rows[row, _SCORE] < middle or (rows[row, _SCORE] == middle and ties >= 0):
            for word in range(rows.shape[1]):
                rows[kept, word] = rows[row, word]
            _twin(slots, rows, kept, wide(_KEY), rows.shape[1], count)
            kept += 1
    return kept, middle


@inner
def _joined(many: Ints, few: Ints, paired: Ints, ceiling: int, effort: Effort, stop: Ints) -> tuple[Ints, int]:
    """The best pairs of states that fit and score at most ``ceiling``; and the least score that was dropped.

    The last words of a row hold the shared links, of which ``paired`` has the bits that just one state must hold.
    There are no rows if the merge was given up.
    """
    shared, spare = len(paired), len(few)
    last, room = few.shape[1] - shared, min(effort.states, len(many) * len(few) + 1)
    # The states of the smaller table that agree in those bits are chained, and looked up by them.
    keys, heads = np.empty((spare + 1, shared + 1), np.int64), _slots(spare)
    for state in range(spare):
        for word in range(shared):
            keys[state, word] = few[state, last + word] & paired[word]
        keys[state, shared] = -1
        head = _twin(heads, keys, state, wide(0), shared, spare)
        if head != state:
            keys[state, shared], keys[head, shared] = keys[head, shared], state
    rows, slots, count, dropped, pairs = np.empty((room, last), np.int64), _slots(room), wide(0), NEVER, 0
    for state in range(len(many)):
        if pairs > effort.pairs or stop[0]:
            return rows[:0], -NEVER
        for word in range(shared):
            keys[spare, word] = ~many[state, last + word] & paired[word]
        other = _twin(heads, keys, spare, wide(0), shared, spare)
        while 0 <= other < spare:
            score, clash, pairs = many[state, _SCORE] + few[other, _SCORE], 0, pairs + 1
            for word in range(last, last + shared):
                clash |= many[state, word] & few[other, word]
            if not clash and score > ceiling:
                dropped = min(dropped, score)
            elif not clash:
                for word in range(_KEY, last):
                    rows[count, word] = many[state, word] | few[other, word]
                row = _twin(slots, rows, count, wide(_KEY), last, room)
                if row == count or score < rows[row, _SCORE]:
                    rows[row, _LOSS], rows[row, _SCORE] = many[state, _LOSS] + few[other, _LOSS], score
                    rows[row, _PAIR] = state << 32 | other
                count += row == count
                if count == room:
                    if not effort.beam:
                        return rows[:0], -NEVER
                    count, middle = _halved(rows, count, slots)
                    ceiling, dropped = middle - 1, min(dropped, middle)
            other = keys[other, shared]
    return rows[:count], dropped


@inner
def _undominated(rows: Ints, two_valued: bool) -> Ints:
    """The rows, but for those that hold all that another does and lose no less. Two-valued links allow none."""
    keys = np.zeros(len(rows), np.int64)
    if two_valued or len(rows) > _SORTED:
        for row in range(len(rows)):
            keys[row] = row
        return keys
    for row in range(len(rows)):
        for word in range(_KEY, rows.shape[1]):
            held = rows[row, word]
            while held and keys[row] < 63:
                held, keys[row] = held & held - 1, keys[row] + 1
        keys[row] += rows[row, _SCORE] << 6
    order, kept = _ranked(keys), 0
    for place in range(len(rows)):
        row, beaten = order[place], False
        # Where none of the first few is beaten, hardly any will be.
        for better in range(min(kept, _WITNESSES) if kept < place or place < _WITNESSES else 0):
            extra = 0
            for word in range(_KEY, rows.shape[1]):
                extra |= rows[order[better], word] & ~rows[row, word]
            if not extra and rows[order[better], _LOSS] <= rows[row, _LOSS]:
                beaten = True
                break
        if not beaten:
            order[kept], kept = row, kept + 1
    return order[:kept]


@compiled
def _merge_along(
    net: Network, links: Ints, prices: Ints, floor: Ints, effort: Effort, stop: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints, int]:
    """Returns the log, pairs and shifts; the nodes left as rows ``root, arity, states``, their ends, and their
    losses and holdings in one array; and the least loss that was dropped. ``floor`` is each node's least score."""
    nodes, first_atom, owner = len(net.first_port) - 1, net.first_atom, net.owner.copy()
    # Only merged nodes have a table, on a shelf whose places are used again. Others are read from the network.
    ports: Ints
    table: Ints
    nothing: Ints = np.empty((0, 0), np.int64)
    shelf, place, vacant, vacancies = [nothing, nothing], np.zeros(nodes, np.int32), np.empty(nodes, np.int32), 0
    log, shifts, merges = np.empty((len(links), 3), np.int64), np.empty(len(links), np.int64), 0
    # Room that is never written to takes no memory, whereas growing needs the old and the new array at once.
    pairs, used = np.empty(effort.memory if effort.beam else 32 * len(links) + 8, np.int64), 0
    target, dropped, bound = np.empty(len(first_atom), np.int32), NEVER, 0
    for node in range(len(floor)):
        bound += floor[node]
    for atom in range(len(prices)):
        bound -= prices[atom]
    for link in links:
        a, b = wide(owner[2 * link]), wide(owner[2 * link + 1])
        if a < 0 or stop[0]:
            continue
        ours, many = (shelf[place[a]], shelf[place[a] + 1]) if place[a] else _loaded(net, a)
        theirs, few = (shelf[place[b]], shelf[place[b] + 1]) if place[b] else _loaded(net, b)
        if len(many) < len(few):
            a, b, ours, theirs, many, few = b, a, theirs, ours, few, many

        # The links that stay come first in a row, and the shared ones from the next word on.
        ports, arity, position, words = np.empty((len(ours) + len(theirs), 2), np.int64), 0, 0, 0
        expected = floor[a] + floor[b] if effort.beam else 0
        for step in range(3):
            for end in (theirs if step == 1 else ours)[:, 0]:
                shared = owner[end] + owner[end ^ 1] == a + b
                if shared == (step == 2):
                    atoms = first_atom[(end >> 1) + 1] - first_atom[end >> 1]
                    target[end >> 1] = _placed(position, atoms)
                    position = target[end >> 1] + atoms
                    if not shared:
                        ports[arity, 0], ports[arity, 1], arity = end, target[end >> 1], arity + 1
                    for atom in range(atoms if shared and len(prices) else 0):
                        expected -= prices[first_atom[end >> 1] + atom]
            if step == 1:
                words = (position >> 6) + 1
                position = words << 6
        common = (position >> 6) + 1 - words
        paired, plain = np.zeros(common, np.int64), True
        for end in ours[:, 0]:
            if target[end >> 1] >> 6 >= words:
                paired[(target[end >> 1] >> 6) - words] |= net.paired[end >> 1] << (target[end >> 1] & 63)
        for end in ports[:arity, 0]:
            plain &= net.paired[end >> 1] == 3 and first_atom[(end >> 1) + 1] - first_atom[end >> 1] == 2
        many = _spread(ours, many, target, words, common, first_atom, prices)
        few = _spread(theirs, few, target, words, common, first_atom, prices)
        rows, least = _joined(many, few, paired, effort.limit - bound + expected, effort, stop)
        if least < NEVER and effort.beam:
            dropped = min(dropped, bound + max(0, least - expected))
        if effort.beam and (len(rows) == 0 or used + len(rows) > len(pairs)):
            dropped = min(dropped, bound) if len(rows) else dropped
            break
        if len(rows) == 0:
            continue

        kept, shift, lowest = _undominated(rows, plain), NEVER, NEVER
        for row in kept:
            shift, lowest = min(shift, rows[row, _LOSS]), min(lowest, rows[row, _SCORE])
        if used + len(kept) > len(pairs):
            grown = np.empty(used + len(kept) + used // 2, np.int64)
            for row in range(used):
                grown[row] = pairs[row]
            pairs = grown
        table = np.empty((len(kept), 1 + words), np.int64)
        for state, row in enumerate(kept):
            pairs[used + state], table[state, 0] = rows[row, _PAIR], rows[row, _LOSS] - shift
            for word in range(words):
                table[state, 1 + word] = rows[row, _KEY + word]
        log[merges, 0], log[merges, 1], log[merges, 2], shifts[merges] = a, b, used, shift
        merges, used = merges + 1, used + len(kept)
        if effort.beam:
            bound, floor[a] = bound + lowest - expected, lowest - shift
        for end in theirs[:, 0]:
            if owner[end ^ 1] == a:
                owner[end] = owner[end ^ 1] = -1
        for port in range(arity):
            owner[ports[port, 0]] = a
        if place[b]:
            shelf[place[b]] = shelf[place[b] + 1] = nothing
            vacant[vacancies], vacancies = place[b], vacancies + 1
        if not place[a] and vacancies:
            place[a], vacancies = vacant[vacancies - 1], vacancies - 1
        elif not place[a]:
            place[a] = len(shelf)
            shelf.append(nothing)
            shelf.append(nothing)
        shelf[place[a]], shelf[place[a] + 1], place[b] = ports[:arity], table, -1

    left, ends, cells = np.empty((0, 3), np.int64), np.empty(0, np.int64), np.empty(0, np.int64)
    for writing in range(0 if stop[0] else 2):
        count, port_count, cell = 0, 0, 0
        for node in range(nodes):
            if place[node] < 0:
                continue
            ports, table = (shelf[place[node]], shelf[place[node] + 1]) if place[node] else _loaded(net, node)
            if writing:
                left[count, 0], left[count, 1], left[count, 2] = node, len(ports), 0 if effort.beam else len(table)
                for port in range(len(ports)):
                    ends[port_count + port] = ports[port, 0]
                for state in range(left[count, 2]):
                    cells[cell + state] = table[state, 0]
                    for port in range(len(ports)):
                        link, position = ports[port, 0] >> 1, ports[port, 1]
                        mask = (1 << first_atom[link + 1] - first_atom[link]) - 1
                        held = table[state, 1 + (position >> 6)] >> (position & 63) & mask
                        cells[cell + len(table) + state * len(ports) + port] = held
            count, port_count = count + 1, port_count + len(ports)
            cell += 0 if effort.beam else len(table) * (1 + len(ports))
        if not writing:
            left, ends, cells = np.empty((count, 3), np.int64), np.empty(port_count, np.int64), np.empty(cell, np.int64)
    if stop[0]:
        dropped = min(dropped, bound)
    return log[:merges], pairs[:used], shifts[:merges], left, ends, cells, dropped


def merge_along(
    net: Network,
    links: Ints,
    effort: Effort,
    deadline: Deadline,
    prices: Ints | None = None,
    floor: Ints | None = None,
) -> Merged:
    """Merge the two ends of each link in turn. A beam needs ``prices`` and each node's least score, its ``floor``."""
    prices, floor = (np.empty(0, np.int64) if given is None else given.copy() for given in (prices, floor))
    prices = prices if prices.any() else prices[:0]
    brief = len(links) * effort.states < 1 << 22
    log, pairs, shifts, left, ends, cells, dropped = deadline.run(
        _merge_along, net, links, prices, floor, effort, brief=brief
    )
    roots, arity, states = left.T
    is_loss = np.tile([True, False], len(roots)).repeat(np.column_stack([states, states * arity]).ravel())
    kept, link = np.unique(ends >> 1, return_inverse=True)
    atoms = net.first_atom[kept + 1] - net.first_atom[kept]
    network = Network.of(arity, link << 1 | ends & 1, states, cells[is_loss], cells[~is_loss], atoms)
    return Merged(
        network, roots, shifts, dropped, not len(roots) or (effort.beam and len(roots) > 1), log, pairs, net.nodes
    )
