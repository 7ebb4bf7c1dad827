"""Pull a roomy drawing together, so that it needs fewer labels and is close enough to exact for `settling`.

This is a force-directed layout, run as a simulation with inertia and friction. Links are springs, wires resist kinks,
blocks are rigid, and labels repel each other at short range. After each round, a wire gives up the beads that it no
longer needs, and so keeps pulling.

A label moves only a fraction of a pitch in one step, and is repelled long before it reaches a wire. So wires do not
pass through each other, and the drawing stays plane. Nothing relies on that, since `settling` measures the result.
So the constants below are a matter of tuning: they decide how many labels a map has, and never whether it is right.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.reduction.styles.bent.assembly import Assembly
from maxtotal.solver.model import Floats, Ints
from maxtotal.solver.support.arrays import starts
from maxtotal.solver.support.compiled import compiled, inner, leaf
from maxtotal.solver.support.progress import report

# Forces, in units of the force of a link that is stretched by one pitch.

_STIFFNESS = 0.35
"""Of a wire against a kink at a bead."""

_PORT_STIFFNESS = 3 * _STIFFNESS
"""Greater, since a bead may bend in an exact drawing, and a wire may not at its port."""

_REPULSION = 2.5
"""Well above the pull of a wire, which would else be drawn through its neighbours."""

_APART = 1.4
"""Pitches within which two labels repel each other. That leaves room for settling to move them."""

_PRESSED = _APART - 0.06
"""Pitches within which two labels count as pressed into each other."""

_TAUT = 0.86
"""The length at which a link is at rest while the wires pull. Beads are put about one pitch apart."""

_TINY = 1e-9
"""Added to a squared distance, so that two labels at one point cause no division by 0."""

# Motion.

_STEPS_IN_A_ROUND = 16
_TIME_STEP = 0.42
_FRICTION = 0.03
"""The share of its speed that everything loses in a step."""

_FASTEST = 0.11
"""Pitches in a step."""

_SKIN = 1.6
"""Close pairs are listed once in a round (a Verlet list), and so from this much farther than they repel."""

# Between rounds.

_SQUEEZE = 0.012
"""The whole drawing is scaled down by this share, since the pull of wires alone is slow to cross a large one."""

_JAMMED = 0.012
"""Squeezing pauses when there are this many pressed pairs for each label."""

_CRUMPLED = 0.1
"""It also pauses when this share of the wires is pushed together, with links shorter than `_SLACK`."""

_SLACK = _TAUT - 0.03

_CALM_ROUNDS = 3
"""There is no squeezing until the sketch's corners have rounded off, nor at the end, so that the drawing can relax."""

_FEWEST_BEADS = 3
"""What a wire keeps: enough for a right angle."""

_BEND_PER_BEAD = 0.53
_SPARE_BEADS = 1.5
"""A wire needs a bead for each 30° that it turns, and some more, since those at its ends can bend only half as far."""

_BEADS_BELOW_LENGTH = 1.1
"""A straight wire of n pitches has n − 1 beads. A little less keeps it taut."""


class _Joints(NamedTuple):
    """What holds the labels together and apart during a round. ``body``, ``offset`` and ``links`` are an assembly's.

    Each end of a wire has its block ``port_body``, the ``port_label`` there, the ``next_label`` along the wire, and the
    port's ``direction``. The ``strangers`` are the pairs that may come close enough to repel each other.
    """

    body: Ints
    offset: Points
    links: Ints
    port_body: Ints
    port_label: Ints
    next_label: Ints
    direction: Floats
    strangers: Ints


class _Motion(NamedTuple):
    """How far each bead and each block has moved in the last step, and how far each block has turned."""

    bead_drift: Points
    block_drift: Points
    spin: Floats

    @classmethod
    def at_rest(cls, state: Assembly) -> _Motion:
        return cls(np.zeros_like(state.beads), np.zeros_like(state.centre), np.zeros(len(state.centre)))


@leaf
def _squared(vector: complex) -> float:
    return vector.real * vector.real + vector.imag * vector.imag


@leaf
def _add_wire_forces(links: Ints, first_bead: int, rest: float, point: Points, force: Points) -> None:
    """Each link pulls towards its length at ``rest``, and each bead towards the middle of its neighbours."""
    for link in range(len(links)):
        tail = links[link, 0]
        head = links[link, 1]
        along = point[head] - point[tail]
        tension = along * (1 - rest / np.sqrt(_squared(along) + _TINY))
        force[tail] += tension
        force[head] -= tension
        if head >= first_bead:
            onward = links[link + 1, 1]
            kink = _STIFFNESS * (point[onward] - point[head] - along)
            force[head] += 2 * kink
            force[tail] -= kink
            force[onward] -= kink


@leaf
def _add_port_forces(joints: _Joints, facing: Points, point: Points, force: Points, torque: Floats) -> None:
    """A wire's first label is pulled to the place one pitch outside its port, and the block turns towards it."""
    for end in range(len(joints.port_body)):
        block = joints.port_body[end]
        inside = joints.port_label[end]
        outside = joints.next_label[end]
        outwards = facing[block] * np.exp(1j * joints.direction[end])
        kink = _PORT_STIFFNESS * (point[outside] - point[inside] - outwards)
        force[outside] -= kink
        force[inside] += kink
        torque[block] += (kink * outwards.conjugate()).imag


@leaf
def _add_repulsion(strangers: Ints, point: Points, force: Points) -> int:
    """Returns how many pairs are pressed."""
    pressed = 0
    for pair in range(len(strangers)):
        one = strangers[pair, 0]
        other = strangers[pair, 1]
        along = point[other] - point[one]
        squared = _squared(along)
        if squared < _APART**2:
            push = along * (_REPULSION * (_APART / np.sqrt(squared + _TINY) - 1))
            force[one] -= push
            force[other] += push
            if squared < _PRESSED**2:
                pressed += 1
    return pressed


@leaf
def _next_drift(drift: complex, acceleration: complex) -> complex:
    drift = drift * (1 - _FRICTION) + _TIME_STEP**2 * acceleration
    squared = _squared(drift)
    if squared < _FASTEST**2:
        return drift
    return drift * (_FASTEST / np.sqrt(squared))


@leaf
def _next_spin(spin: float, torque: float, size: float, inertia: float) -> float:
    """A block of ``size`` labels turns so slowly that those too stay below the greatest speed."""
    fastest = _FASTEST / np.sqrt(1 + inertia / size)
    spin = spin * (1 - _FRICTION) + _TIME_STEP**2 * torque / (3 + inertia / np.sqrt(size))
    return max(-fastest, min(fastest, spin))


@inner
def _sizes_and_inertias(joints: _Joints, blocks: int) -> tuple[Floats, Floats]:
    size = np.zeros(blocks)
    inertia = np.zeros(blocks)
    for label in range(len(joints.body)):
        arm = abs(joints.offset[label])
        size[joints.body[label]] += 1
        inertia[joints.body[label]] += arm * arm
    return size, inertia


@compiled
def _simulate(joints: _Joints, rest: float, motion: _Motion, centre: Points, angle: Floats, beads: Points) -> int:
    """One round, which changes the motion and the last three in place. Returns the pairs pressed at its end."""
    body = joints.body
    first_bead = len(body)
    size, inertia = _sizes_and_inertias(joints, len(centre))
    point = np.empty(first_bead + len(beads), np.complex128)
    facing = np.empty(len(centre), np.complex128)
    pressed = 0
    for _ in range(_STEPS_IN_A_ROUND):
        for block in range(len(centre)):
            facing[block] = np.exp(1j * angle[block])
        for label in range(first_bead):
            point[label] = centre[body[label]] + joints.offset[label] * facing[body[label]]
        for bead in range(len(beads)):
            point[first_bead + bead] = beads[bead]

        force = np.zeros(len(point), np.complex128)
        torque = np.zeros(len(centre))
        _add_wire_forces(joints.links, first_bead, rest, point, force)
        _add_port_forces(joints, facing, point, force, torque)
        pressed = _add_repulsion(joints.strangers, point, force)
        pull = np.zeros(len(centre), np.complex128)
        for label in range(first_bead):
            block = body[label]
            pull[block] += force[label]
            torque[block] += (force[label] * (point[label] - centre[block]).conjugate()).imag

        for bead in range(len(beads)):
            motion.bead_drift[bead] = _next_drift(motion.bead_drift[bead], force[first_bead + bead])
            beads[bead] += motion.bead_drift[bead]
        for block in range(len(centre)):
            mass = 2 + np.sqrt(size[block])  # a large block is lighter than its labels, so that it keeps up
            acceleration = complex(pull[block].real / mass, pull[block].imag / mass)  # NumPy's `/` would round twice
            motion.block_drift[block] = _next_drift(motion.block_drift[block], acceleration)
            motion.spin[block] = _next_spin(motion.spin[block], torque[block], size[block], inertia[block])
            centre[block] += motion.block_drift[block]
            angle[block] += motion.spin[block]
    return pressed


def _round(state: Assembly, rest: float, motion: _Motion) -> tuple[Assembly, int]:
    """The drawing after a round with links of this length at ``rest``, and how many pairs are pressed in it."""
    frame = state.frame
    first_link, last_link = state.end_links.T
    next_label = np.column_stack([state.links[first_link, 1], state.links[last_link, 0]])
    joints = _Joints(
        body=frame.body,
        offset=frame.offset,
        links=state.links,
        port_body=frame.node.ravel(),
        port_label=frame.label.ravel(),
        next_label=next_label.ravel(),
        direction=frame.direction.ravel(),
        strangers=state.strangers(_APART + _SKIN),
    )
    moved = replace(state, centre=state.centre.copy(), angle=state.angle.copy(), beads=state.beads.copy())
    pressed = _simulate(joints, rest, motion, moved.centre, moved.angle, moved.beads)
    return moved, pressed


def needed(state: Assembly) -> Ints:
    """How many beads each wire needs for its length, and for how far it turns."""
    turn_after_link = np.empty(len(state.links))
    turn_after_link[state.arriving] = np.abs(state.bends)
    turn_after_link[state.end_links[:, 1]] = np.abs(state.port_kinks).sum(axis=1)
    for_turns = np.add.reduceat(turn_after_link, state.first_link[:-1]) / _BEND_PER_BEAD + _SPARE_BEADS
    for_length = state.lengths - _BEADS_BELOW_LENGTH
    return np.rint(np.maximum(np.maximum(for_length, for_turns), _FEWEST_BEADS)).astype(np.int64)


def _has_room(state: Assembly, pressed: int) -> bool:
    crumpled = state.lengths < _SLACK * (state.count + 1)
    return pressed < _JAMMED * len(state) and bool(crumpled.mean() < _CRUMPLED)


def _predecessors(old: Assembly, new: Assembly) -> Ints:
    """For each bead of the respaced drawing, the old bead that was at its place along the wire."""
    wire = new.wire_of_bead
    place = np.arange(len(wire)) - starts(new.count)[wire] + 0.5
    return starts(old.count)[wire] + (place * old.count[wire] / new.count[wire]).astype(np.int64)


def shrunk(state: Assembly, rounds: int) -> Assembly:
    """Shorter wires, whose links are about one pitch long. Their numbers of beads may have any parity."""
    motion = _Motion.at_rest(state)
    for number in range(rounds):
        report(f"pulling {len(state):,} labels together, round {number + 1} of {rounds}")
        moved, pressed = _round(state, _TAUT, motion)
        if _CALM_ROUNDS < number < rounds - _CALM_ROUNDS and _has_room(moved, pressed):
            moved = replace(moved, centre=moved.centre * (1 - _SQUEEZE), beads=moved.beads * (1 - _SQUEEZE))
        state = moved.respaced(np.minimum(needed(moved), moved.count + 1))  # a wire grows by one bead at most
        motion = motion._replace(bead_drift=motion.bead_drift[_predecessors(moved, state)])
    return state


def eased(state: Assembly, rounds: int) -> Assembly:
    """The same labels, after links of one pitch have come to rest."""
    motion = _Motion.at_rest(state)
    for _ in range(rounds):
        state, _ = _round(state, 1.0, motion)
    return state
