"""The building blocks (Section 4.1) as data: anchors, the links that are meant, and the optimal states.

Lengths are in pitches, and angles are degrees. Nothing here is computed by a solver: `lemmas` re-proves it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache

from maxtotal.reduction.gadgets.blocks import Arc, Pin, step

SHORTEST_LINK = 0.75
"""In pitches. Four such links are the paper's inverter: they span three pitches with one label more."""

GAP = math.pi / 6
"""What a broken turn or an unsatisfied clause loses. Every other fault loses more."""


@dataclass(frozen=True, eq=False)
class Block:
    """Each of ``states`` has an arc for each anchor. ``deficit`` is what the last state loses, in degrees."""

    name: str
    anchors: tuple[complex, ...]
    links: tuple[tuple[int, int], ...]
    pins: tuple[Pin, ...]
    states: tuple[tuple[Arc, ...], ...]
    deficit: float = 0.0

    def best(self, margin: float) -> float:
        """The block's share of K."""
        return math.fsum(arc.radians(margin)[1] for arc in self.states[-1]) + math.radians(self.deficit)

    def leans_left(self, pin: Pin, state: int) -> bool:
        """Whether the pin's label is active on the left, looking out along the pin."""
        arc = self.states[state][pin.label]
        return (pin.direction + 90 - arc.low) % 360 < arc.high - arc.low


@cache
def oriented(block: Block, angle: float, mirrored: bool = False) -> Block:
    """The block mirrored in the x-axis if asked, then turned."""
    sign = -1 if mirrored else 1

    def moved(arc: Arc) -> Arc:
        return (arc.mirrored() if mirrored else arc).turned(angle)

    return replace(
        block,
        anchors=tuple(complex(point.real, sign * point.imag) * step(angle) for point in block.anchors),
        pins=tuple(pin._replace(direction=(sign * pin.direction + angle) % 360) for pin in block.pins),
        states=tuple(tuple(map(moved, state)) for state in block.states),
    )


@cache
def chain(behind: float = 1.0, ahead: float = 1.0) -> Block:
    """One label of an inner chain (Lemma 6), with its distances to its neighbours:  ─ ● ─"""
    shortest = min(behind, ahead)
    name = {1.0: "chain", SHORTEST_LINK: "inverter"}.get(shortest, "shortened chain")
    states = ((Arc(0, 180, ahead, behind),), (Arc(180, 360, behind, ahead),))
    return Block(name, (0j,), (), (Pin(0, 180, behind), Pin(0, 0, ahead)), states)


# ─ ● ─ ●
TERMINAL = Block(
    "terminal",
    anchors=(0j, 1 + 0j),
    links=((0, 1),),
    pins=(Pin(0, 180),),
    states=((Arc(0, 180), Arc(180, 450)), (Arc(180, 360), Arc(-90, 180))),
)


APEX, LEFT_BRANCH, RIGHT_BRANCH = range(3)
"""The pins of a turn, at its labels b, c and d."""


def _triangle(name: str, leaving: float, b: Arc, c: Arc, d: Arc) -> Block:
    """Three labels with these ranges in the first state. The second state is its mirror image."""
    states = ((b, c, d), (b.mirrored(), d.mirrored(), c.mirrored()))
    pins = (Pin(0, 180), Pin(1, leaving), Pin(2, -leaving))
    return Block(name, (0j, step(30), step(-30)), ((0, 1), (0, 2), (1, 2)), pins, states)


#         c ╱
# ─ b ◁            Lemma 7. The paper's label a is the chain label before b.
#         d ╲
TURN = _triangle("turn", 30, Arc(30, 180), Arc(270, 390), Arc(150, 330))

#       │
#       c
# ─ b ◁ │          Not in the paper. It is a corner and, entered at c, a literal reader.
#       d
#       │
T_TURN = _triangle("T-turn", 90, Arc(30, 180), Arc(-90, 90), Arc(150, 270))


@cache
def t_turn(link: float) -> Block:
    """The T-turn with a link of this length at its apex b. Its two states mirror each other in that link, so a
    short one costs both the same. At c or d it would favour one."""
    if link == 1:
        return T_TURN
    (apex, *others), (mirrored_apex, *mirrored_others) = T_TURN.states
    states = (apex._replace(high_link=link), *others), (mirrored_apex._replace(low_link=link), *mirrored_others)
    pins = T_TURN.pins[0]._replace(length=link), *T_TURN.pins[1:]
    return replace(T_TURN, name="shortened T-turn", pins=pins, states=states)


LEFT, MIDDLE, RIGHT = range(3)


@cache
def clause(slots: tuple[int, ...]) -> Block:
    """The clause (Lemma 8) with pipes at ``slots``: an inner label, and three outer ones that each have a terminal.

    A pipe is true when its last label is active on the right of its direction of travel. State k lets the pipe at
    ``slots[k]`` make room for the inner label; in the last state none does. A slot without a pipe is plugged: two
    terminals leave its outer label no range above 90° but the false one.
    """
    # Angles are those of the middle slot. The two others are the same, turned by 120°.
    anchors = [0j]
    pins = []
    links: list[tuple[int, int]] = []
    all_false = [Arc(315, 405)]
    for slot in (LEFT, MIDDLE, RIGHT):
        angle = 120 * (slot - MIDDLE)
        outer = len(anchors)
        anchors.append(step(315 + angle))
        links.append((0, outer))
        if slot in slots:
            pins.append(Pin(outer, (270 + angle) % 360))
            all_false.append(Arc(0, 135).turned(angle))
            terminal_directions = [0]
        else:
            all_false.append(Arc(315, 495).turned(angle))
            terminal_directions = [225, 315]
        for direction in terminal_directions:
            terminal = oriented(TERMINAL, angle + direction)
            links += [(outer, len(anchors)), (len(anchors), len(anchors) + 1)]
            anchors += [anchors[outer] + step(angle + direction) + point for point in terminal.anchors]
            all_false += terminal.states[1]

    states = []
    for slot, pin in zip(slots, pins, strict=True):
        angle = 120 * (slot - MIDDLE)
        state = list(all_false)
        state[0] = Arc(315, 435).turned(angle)  # the inner label gains 30°
        state[pin.label] = Arc(135, 270).turned(angle)
        states.append(tuple(state))
    return Block("clause", tuple(anchors), tuple(links), tuple(pins), (*states, tuple(all_false)), deficit=30)
