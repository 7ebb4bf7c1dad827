"""Networks with the same least loss, but with fewer atoms or states."""

from __future__ import annotations

import numpy as np

from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import starts
from maxtotal.solver.support.compiled import compiled

_MAX_PORTS, _MAX_STATES = 5, 200
"""What a node may have for its links to be made two-valued."""


@compiled
def companions(net: Network, keep: Bools) -> Ints:
    """For each atom and end of its link: the atoms that all, and that any, of the kept states that hold it hold."""
    found = np.zeros((net.first_atom[-1], 2, 2), np.int64)
    for end in range(len(net.owner)):
        node, first = net.owner[end], net.first_atom[end >> 1]
        arity = net.first_port[node + 1] - net.first_port[node]
        cell = net.first_held[node] + net.slot[end]
        for state in range(net.first_state[node], net.first_state[node + 1]):
            held, atom = net.held[cell] if keep[state] else 0, first
            rest = held
            while rest:
                if rest & 1:
                    found[atom, end & 1, 0] = found[atom, end & 1, 0] & held if found[atom, end & 1, 1] else held
                    found[atom, end & 1, 1] |= held
                rest, atom = rest >> 1, atom + 1
            cell += arity
    return found


@compiled
def needed_atoms(first_atom: Ints, together: Ints) -> Bools:
    """The atoms that both ends may hold, but for those at which states meet only if they also meet at another."""
    needed = np.zeros(first_atom[-1], np.bool_)
    for link in range(len(first_atom) - 1):
        first = first_atom[link]
        for bit in range(first_atom[link + 1] - first):
            implied = together[first + bit, 0, 0] & together[first + bit, 1, 0]
            needed[first + bit] = implied != 0
            for other in range(first_atom[link + 1] - first):
                mutual = (together[first + other, 0, 0] & together[first + other, 1, 0]) >> bit & 1
                if other != bit and implied >> other & 1 and (other < bit or not mutual):
                    needed[first + bit] = False
    return needed


@compiled
def _squeezed(net: Network, needed: Bools, atoms: Ints) -> Ints:
    held, count = np.empty(len(net.held), np.int64), 0
    for node in range(len(net.first_port) - 1):
        cell = net.first_held[node]
        for _ in range(net.first_state[node], net.first_state[node + 1]):
            for port in range(net.first_port[node], net.first_port[node + 1]):
                link = net.ports[port] >> 1
                if atoms[link]:
                    held[count], place = 0, 0
                    for bit in range(net.first_atom[link + 1] - net.first_atom[link]):
                        if needed[net.first_atom[link] + bit]:
                            held[count] |= (net.held[cell] >> bit & 1) << place
                            place += 1
                    count += 1
                cell += 1
    return held[:count]


def narrowed(net: Network) -> Network:
    """The same states, without needless atoms and links."""
    needed = needed_atoms(net.first_atom, companions(net, np.ones(len(net.loss), bool)))
    atoms = np.diff(starts(needed)[net.first_atom])
    stays, link = atoms[net.ports >> 1] > 0, np.cumsum(atoms > 0) - 1
    ports, arity = net.ports[stays], np.diff(starts(stays)[net.first_port])
    held = _squeezed(net, needed, atoms)
    return Network.of(
        arity, link[ports >> 1] << 1 | ports & 1, np.diff(net.first_state), net.loss, held, atoms[atoms > 0]
    )


def filtered(net: Network, keep: Bools) -> tuple[Network, Ints]:
    """The network of the kept states, and the number that each had at its node."""
    arity, states = np.diff(net.first_port), np.diff(starts(keep)[net.first_state])
    held = net.held[keep.repeat(arity.repeat(np.diff(net.first_state)))]
    result = net._replace(first_state=starts(states), loss=net.loss[keep], first_held=starts(arity * states), held=held)
    return result, np.flatnonzero(keep) - net.first_state[:-1].repeat(states)


@compiled
def _two_valued(net: Network, together: Ints, plain: Bools, room: int) -> tuple[Ints, Ints, Ints, Ints]:
    pair = np.zeros((len(net.first_atom) - 1, 2), np.int64)
    for link in range(len(pair)):
        first = net.first_atom[link]
        for one in range(
            (net.first_atom[link + 1] - first) * plain[net.owner[2 * link]] * plain[net.owner[2 * link + 1]]
        ):
            for other in range(one):
                if not (together[first + one, 0, 1] | together[first + one, 1, 1]) >> other & 1:
                    pair[link, 0], pair[link, 1] = 1 << one, 1 << other
    origin, held = np.empty(room, np.int64), np.empty(len(net.held) + _MAX_PORTS * (room + 1), np.int64)
    first_state, count, cell = np.zeros(len(plain) + 1, np.int64), 0, 0
    for node in range(len(plain)):
        ends, first_cell = net.ports[net.first_port[node] : net.first_port[node + 1]], cell
        for state in range(net.first_state[node], net.first_state[node + 1]):
            source = net.first_held[node] + (state - net.first_state[node]) * len(ends)
            for sides in range(1 << len(ends) if plain[node] else 1):
                fits = True
                for port, end in enumerate(ends):
                    side = sides >> port & 1 if plain[node] else 0
                    held[cell + port] = net.held[source + port] | pair[end >> 1, side]
                    fits &= not held[cell + port] & pair[end >> 1, 1 - side] and (pair[end >> 1, 0] != 0 or not side)
                for twin in range(first_state[node], count if fits and plain[node] else 0):
                    same = True
                    for port in range(len(ends)):
                        same &= held[first_cell + (twin - first_state[node]) * len(ends) + port] == held[cell + port]
                    if same:
                        fits, origin[twin] = False, state if net.loss[state] < net.loss[origin[twin]] else origin[twin]
                if fits:
                    origin[count], count, cell = state, count + 1, cell + len(ends)
        first_state[node + 1] = count
    return first_state, origin[:count], held[:cell], pair


def two_valued(net: Network) -> tuple[Network, Ints]:
    """Where no state holds both of two atoms, as with the two contacts of a wire, let each state hold just one.

    A state that holds neither is copied for both. Returns the network, and the number that each state had at its node.
    """
    arity, states = np.diff(net.first_port), np.diff(net.first_state)
    plain = (arity <= _MAX_PORTS) & (states <= _MAX_STATES)
    together = companions(net, np.ones(len(net.loss), bool))
    first, origin, held, pair = _two_valued(net, together, plain, int((states << np.where(plain, arity, 0)).sum()))
    result = net._replace(
        first_state=first,
        loss=net.loss[origin],
        first_held=starts(arity * np.diff(first)),
        held=held.copy(),
        paired=pair.sum(axis=1),
    )
    return result, origin - net.first_state[:-1].repeat(np.diff(first))
