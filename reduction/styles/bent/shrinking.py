"""Pull a drawing together, with wires as stiff elastic bands and labels as discs that cannot pass each other."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.reduction.styles.bent.assembly import Assembly
from maxtotal.solver.model import Floats, Ints
from maxtotal.solver.support.compiled import compiled
from maxtotal.solver.support.progress import report

_APART = 1.4
"""Pitches within which two labels repel each other."""

_SKIN = 1.6
"""How much farther apart the labels may be that are watched during one round."""

_STEPS, _TIME_STEP, _FASTEST, _FRICTION = 16, 0.42, 0.11, 0.03
_STIFFNESS, _REPULSION = 0.35, 2.5

_TAUT = 0.86
"""The length at which a link is at rest while the wires pull."""

_SQUEEZE, _JAMMED = 0.012, 0.012
"""Each round shrinks the whole drawing by this share, until so many labels are pressed far into others."""

_CRUMPLED = 0.1
"""It also stops when this share of the wires is pushed and not pulled."""

_FEWEST, _BEND = 3, 0.53
"""The labels that a wire keeps, and the radians that one of them may turn on average."""


@compiled
def _move(
    body: Ints, offset: Points, links: Ints, ports: Ints, direction: Floats, pairs: Ints, rest: float,
    centre: Points, angle: Floats, beads: Points, drift: Points, spin: Floats,
) -> int:  # fmt: skip
    """Some steps of damped motion. ``ports`` has rows ``link, end, body``. Returns how many pairs are pressed hard."""
    blocks, pressed = len(body), 0
    point, force = np.empty(blocks + len(beads), np.complex128), np.empty(blocks + len(beads), np.complex128)
    turned, torque, pull = (
        np.empty(len(angle), np.complex128),
        np.empty(len(angle)),
        np.empty(len(angle), np.complex128),
    )
    mass, inertia = np.zeros(len(angle)), np.zeros(len(angle))
    for label in range(blocks):
        mass[body[label]] += 1
        inertia[body[label]] += abs(offset[label]) ** 2
    for _ in range(_STEPS):
        for block in range(len(angle)):
            turned[block], torque[block], pull[block] = np.exp(1j * angle[block]), 0, 0
        for label in range(len(point)):
            inside = label < blocks
            point[label] = (
                centre[body[label]] + offset[label] * turned[body[label]] if inside else beads[label - blocks]
            )
            force[label] = 0
        for link in range(len(links)):
            tail, head = links[link, 0], links[link, 1]
            along = point[head] - point[tail]
            tension = along * (1 - rest / np.sqrt(along.real**2 + along.imag**2 + 1e-9))
            force[tail] += tension
            force[head] -= tension
            if head >= blocks:
                kink = _STIFFNESS * (point[links[link + 1, 1]] - point[head] - along)
                force[head] += 2 * kink
                force[tail] -= kink
                force[links[link + 1, 1]] -= kink
        for port in range(len(ports)):
            link, end, block = ports[port, 0], ports[port, 1], ports[port, 2]
            out = turned[block] * np.exp(1j * direction[port])
            kink = 3 * _STIFFNESS * (point[links[link, 1 - end]] - point[links[link, end]] - out)
            force[links[link, 1 - end]] -= kink
            force[links[link, end]] += kink
            torque[block] += (kink * out.conjugate()).imag
        pressed = 0
        for pair in range(len(pairs)):
            along = point[pairs[pair, 1]] - point[pairs[pair, 0]]
            squared = along.real**2 + along.imag**2
            if squared < _APART**2:
                push = along * (_REPULSION * (_APART / np.sqrt(squared + 1e-9) - 1))
                force[pairs[pair, 0]] -= push
                force[pairs[pair, 1]] += push
                pressed += squared < (_APART - 0.06) ** 2
        for label in range(blocks):
            pull[body[label]] += force[label]
            torque[body[label]] += (force[label] * (point[label] - centre[body[label]]).conjugate()).imag
        for mover in range(len(drift)):
            block = mover - len(beads)
            kick = force[blocks + mover] if block < 0 else pull[block] / (2 + np.sqrt(mass[block]))
            speed = drift[mover] * (1 - _FRICTION) + _TIME_STEP**2 * kick
            squared = speed.real**2 + speed.imag**2
            drift[mover] = speed if squared < _FASTEST**2 else speed * (_FASTEST / np.sqrt(squared))
            if block < 0:
                beads[mover] += drift[mover]
            else:
                most = _FASTEST / np.sqrt(1 + inertia[block] / mass[block])
                twist = spin[block] * (1 - _FRICTION) + _TIME_STEP**2 * torque[block] / (
                    3 + inertia[block] / np.sqrt(mass[block])
                )
                spin[block] = max(-most, min(most, twist))
                centre[block], angle[block] = centre[block] + drift[mover], angle[block] + spin[block]
    return pressed


def _round(state: Assembly, rest: float, drift: Points, spin: Floats) -> tuple[Assembly, int]:
    frame, first = state.frame, state.first_link
    ends = np.column_stack([first[:-1], first[1:] - 1]).ravel()
    ports = np.column_stack([ends, np.tile([0, 1], len(state.count)), frame.node.ravel()])
    centre, angle, beads, pairs = (
        state.centre.copy(),
        state.angle.copy(),
        state.beads.copy(),
        state.strangers(_APART + _SKIN),
    )
    pressed = _move(
        frame.body,
        frame.offset,
        state.links,
        ports,
        frame.direction.ravel(),
        pairs,
        rest,
        centre,
        angle,
        beads,
        drift,
        spin,
    )
    return replace(state, centre=centre, angle=angle, beads=beads), pressed


def needed(state: Assembly) -> Ints:
    """How many labels each wire needs for its length, and for how far it turns."""
    steps, first, frame = state.steps, state.first_link, state.frame
    turns = np.abs(np.angle(np.append(steps[1:], 1) / steps))
    leaving = steps[np.column_stack([first[:-1], first[1:] - 1])] * [1, -1]
    turns[first[1:] - 1] = np.abs(np.angle(leaving * np.exp(-1j * (state.angle[frame.node] + frame.direction)))).sum(
        axis=1
    )
    for_turns = np.add.reduceat(turns, first[:-1]) / _BEND + 1.5
    return np.rint(np.maximum(np.maximum(state.lengths - 1.1, for_turns), _FEWEST)).astype(np.int64)


def shrunk(state: Assembly, rounds: int) -> Assembly:
    """Shorter wires, whose links are about one pitch long. Their numbers of labels may have any parity."""
    drift, spin = np.zeros(len(state.beads) + len(state.centre), complex), np.zeros(len(state.centre))
    for number in range(rounds):
        report(f"pulling {len(state):,} labels together, round {number + 1} of {rounds}")
        moved, pressed = _round(state, _TAUT, drift, spin)
        crumpled = np.mean(moved.lengths < (_TAUT - 0.03) * (moved.count + 1))
        if pressed < _JAMMED * len(state) and crumpled < _CRUMPLED and 3 < number < rounds - 3:
            moved = replace(moved, centre=moved.centre * (1 - _SQUEEZE), beads=moved.beads * (1 - _SQUEEZE))
        state = moved.respaced(np.minimum(needed(moved), moved.count + 1))
        # Each bead goes on at the speed of the old one at its place.
        wire = np.arange(len(state.count)).repeat(state.count)
        place = np.arange(len(wire)) - (state.first_link[wire] - wire) + 0.5
        old = moved.first_link[wire] - wire + (place * moved.count[wire] / state.count[wire]).astype(np.int64)
        drift = np.append(drift[old], drift[len(moved.beads) :])
    return state


def eased(state: Assembly, rounds: int) -> Assembly:
    """The same labels, with the wires at rest."""
    drift, spin = np.zeros(len(state.beads) + len(state.centre), complex), np.zeros(len(state.centre))
    for _ in range(rounds):
        state = _round(state, 1.0, drift, spin)[0]
    return state
