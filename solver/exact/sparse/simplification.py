"""Networks with fewer atoms or fewer states. Two states that are left fit just if they did before."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import has, only
from maxtotal.solver.exact.sparse.network import (
    Network,
    atom_count,
    column_of,
    end_at,
    link_of,
    ports_of,
    side_of,
    states_of,
)
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import starts
from maxtotal.solver.support.compiled import compiled, leaf


class Companions(NamedTuple):
    """For each atom and each side of its link, of the states there that hold the atom: the atoms that ``all`` of them
    hold, and those that ``some`` hold. Both are empty if no state holds it."""

    all: Ints
    some: Ints


@compiled
def companions(net: Network, keep: Bools) -> Companions:
    """Those among the kept states."""
    with_all = np.zeros((net.first_atom[-1], 2), np.int64)
    with_some = np.zeros((net.first_atom[-1], 2), np.int64)
    for end in range(len(net.owner)):
        states, origin, stride = column_of(net, end)
        first = net.first_atom[link_of(end)]
        side = side_of(end)
        for state in states:
            held = net.held[origin + stride * state] if keep[state] else 0
            bit = 0
            while held >> bit:
                if has(held, bit):
                    is_first = with_some[first + bit, side] == 0
                    with_all[first + bit, side] = held if is_first else with_all[first + bit, side] & held
                    with_some[first + bit, side] |= held
                bit += 1
    return Companions(with_all, with_some)


@leaf
def are_exclusive(together: Companions, atom: int, bit: int) -> bool:
    """Whether no state, at either end, holds both an atom and another bit of its link."""
    return not has(together.some[atom, 0] | together.some[atom, 1], bit)


@leaf
def _implied(together: Companions, atom: int) -> int:
    """The atoms at which two states clash whenever they clash at this one. Empty if they never do."""
    return together.all[atom, 0] & together.all[atom, 1]


@compiled
def needed_atoms(first_atom: Ints, together: Companions) -> Bools:
    """The atoms at which states can clash, but for those at which they clash only if they also do at a needed one."""
    needed = np.zeros(first_atom[-1], np.bool_)
    for link in range(len(first_atom) - 1):
        first = first_atom[link]
        for bit in range(first_atom[link + 1] - first):
            implied = _implied(together, first + bit)
            needed[first + bit] = implied != 0
            for other in range(first_atom[link + 1] - first):
                # Of atoms that imply each other, the first stays.
                stays_instead = other < bit or not has(_implied(together, first + other), bit)
                if other != bit and has(implied, other) and stays_instead:
                    needed[first + bit] = False
    return needed


@leaf
def _squeezed(held: int, needed: Bools, first: int, atoms: int) -> int:
    """A set of a link's atoms, as one of its needed atoms alone."""
    result = count = 0
    for bit in range(atoms):
        if needed[first + bit]:
            result |= only(count) if has(held, bit) else 0
            count += 1
    return result


@compiled
def _narrowed_holdings(net: Network, needed: Bools, link_stays: Bools) -> Ints:
    held = np.empty(len(net.held), np.int64)
    old = new = 0
    for node in range(len(net.first_port) - 1):
        for _ in states_of(net, node):
            for port in ports_of(net, node):
                link = link_of(end_at(net, port))
                if link_stays[link]:
                    held[new] = _squeezed(net.held[old], needed, net.first_atom[link], atom_count(net, link))
                    new += 1
                old += 1
    return held[:new]


def _count_marked(marked: Bools, first: Ints) -> Ints:
    """How many of each owner's rows are marked."""
    return np.diff(starts(marked)[first])


def narrowed(net: Network) -> Network:
    """The same states, without needless atoms and links."""
    needed = needed_atoms(net.first_atom, companions(net, net.all_states))
    atoms = _count_marked(needed, net.first_atom)
    link_stays = atoms > 0
    port_stays = link_stays[link_of(net.ports)]
    ends = net.ports[port_stays]
    new_link = np.cumsum(link_stays) - 1
    return Network.of(
        arity=_count_marked(port_stays, net.first_port),
        ports=2 * new_link[link_of(ends)] + side_of(ends),
        states=net.state_counts,
        loss=net.loss,
        held=_narrowed_holdings(net, needed, link_stays),
        atoms=atoms[link_stays],
    )


def with_states(net: Network, counts: Ints, origin: Ints, held: Ints) -> tuple[Network, Ints]:
    """The network with other states, each of which loses what its ``origin`` does.

    Also returns each state's origin as its node's choice, so that a choice can be translated back.
    """
    result = net._replace(
        first_state=starts(counts),
        loss=net.loss[origin],
        first_held=starts(net.port_counts * counts),
        held=held,
    )
    return result, origin - net.first_state[:-1].repeat(counts)


def filtered(net: Network, keep: Bools) -> tuple[Network, Ints]:
    """The network of the kept states, and the number that each had at its node."""
    cells_per_state = net.port_counts.repeat(net.state_counts)
    held = net.held[keep.repeat(cells_per_state)]
    return with_states(net, _count_marked(keep, net.first_state), np.flatnonzero(keep), held)
