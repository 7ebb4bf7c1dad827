"""The bent style's blocks as data: anchors, ports, and the best total that each is meant to have.

Lengths are pitches and angles degrees. Every link is one pitch long. A *port* is where a wire leaves, and its *side*
is where the wire's first label is active, looking out: ``l`` or ``r``. The link at a port has a *price* p, which
counts p/2 for the block if the side is ``r`` and −p/2 if not. `lemmas` proves all that is stated here.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

from maxtotal.reduction.gadgets.blocks import Pin, half_conflict, step

BENT = "bent"

GAP = math.pi / 12
"""The least that a block loses in a state that it forbids, and a wire where it is broken."""

WIRE = 180.0
"""The best total of one label of a wire."""

_LINKED = 1.001
"""Pitches within which two anchors of a block are linked. All other pairs are more than 1.03 apart."""


@dataclass(frozen=True, eq=False)
class BentBlock:
    """With its prices, the block has the total ``best`` in the ``good`` states of its ports, and `GAP` less in others.

    ``ports`` are in counterclockwise order, and all have one ``price``. A literal is true at the side ``true[port]``.
    """

    name: str
    anchors: tuple[complex, ...]
    ports: tuple[Pin, ...]
    best: float
    good: tuple[str, ...]
    price: float = 0.0
    true: str = "rrrr"

    def share(self, margin: float) -> float:
        """What the block adds to K, in radians. Each label loses half a contact at both ends of its range."""
        return math.radians(self.best - 2 * len(self.anchors) * half_conflict(1, margin))

    def reward(self, sides: str) -> float:
        """What the prices add in a state of the ports, in radians."""
        return math.radians(self.price / 2 * (sides.count("r") - sides.count("l")))

    @property
    def states(self) -> list[str]:
        """All states of the ports, each as a letter for each port."""
        return ["".join(sides) for sides in product("lr", repeat=len(self.ports))]

    @cached_property
    def links(self) -> list[tuple[int, int]]:
        pairs = combinations(enumerate(self.anchors), 2)
        return [(i, j) for (i, one), (j, other) in pairs if abs(one - other) < _LINKED]


def _path(start: complex, *headings: float) -> tuple[complex, ...]:
    """The anchors of unit steps."""
    return tuple(start + sum(map(step, headings[:count])) for count in range(len(headings) + 1))


_THREE_WAYS = (0, 120, 240)

# ─ ● ─ ●   It ends a wire and accepts both values. With a price, it insists on one.
TERMINAL = BentBlock("terminal", (0j, 1 + 0j), (Pin(0, 180),), 450, ("l", "r"))

UNIT = BentBlock("unit", TERMINAL.anchors, TERMINAL.ports, 457.5, ("r",), price=15)

# A triangle, which copies a value from any port to the other two.
FAN = BentBlock(
    "fan",
    tuple(step(way) / math.sqrt(3) for way in _THREE_WAYS),
    tuple(Pin(label, way) for label, way in enumerate(_THREE_WAYS)),
    450,
    ("lll", "rrr"),
)

# ─ ● ─   A straight bead, as the XOR of two.
DIFFER = BentBlock("xor2", (0j,), (Pin(0, 0), Pin(0, 180)), 180, ("lr", "rl"))

# A right angle in two labels, with no prices: so it breaks for free in one of the two ways.
OR2 = BentBlock("or2", _path(0j, 45), (Pin(0, 180), Pin(1, 90)), 360, ("ll", "rl", "rr"), true="rl")

# One label with three ports, and a leaf that sets one more hard conflict.
OR3 = BentBlock(
    "or3",
    _path(0j, -30),
    (Pin(0, 60), Pin(0, 135), Pin(0, 225)),
    450,
    ("lll", "llr", "lrr", "rll", "rlr", "rrl", "rrr"),
    true="rlr",
)

# One label with three ports. It gets 120° unless all sides are equal, and the prices then favour a single r.
ONE = BentBlock(
    "exactly-one", (0j,), tuple(Pin(0, way) for way in _THREE_WAYS), 127.5, ("llr", "lrl", "rll"), price=-15
)

# A ring of three exactly-one labels, with two wire labels between each two.
_RING = _path(0j, 120, 142.5, 180, 240, 262.5, 300, 0, 22.5)

XOR = BentBlock(
    "xor",
    tuple(point - sum(_RING) / len(_RING) for point in _RING),
    tuple(Pin(3 * k, way) for k, way in enumerate(_THREE_WAYS)),
    1462.5,
    ("llr", "lrl", "rll", "rrr"),
    price=-15,
)

# That ring with a leaf, which hinders one of its wires in one state. So the XOR's state rll loses, and three are left.
# The leaf's direction is a multiple of 7.5°, as all others are, so that exports can count in that unit.
_LEAF = XOR.anchors[4] + step(157.5)

RING_ONE = BentBlock(
    "exactly-one", (*XOR.anchors, _LEAF), XOR.ports, 1822.5, ("llr", "lrl", "rrr"), price=XOR.price, true="rll"
)

# A fan whose ports are askew by half of a price. That price cancels an XOR's, so no wire is needed between the two.
PINWHEEL = replace(FAN, ports=tuple(Pin(label, way + 7.5) for label, way in enumerate(_THREE_WAYS)), price=15)

# Three xor blocks and three fans, drawn together numerically.
_CROSSING = (
    0.0+0.0j, 0.609125630695-0.793073745644j, 1.475380516724-1.292676059922j,
    2.466765342874-1.161694662466j, 2.849024538329-0.237639519366j, 2.848565391268+0.762360375226j,
    2.239439760573+1.555434120871j, 1.248054934423+1.424452723415j, 0.382259195455+0.9240551431j,
    2.621698956028+2.479489263971j, 2.67246362668+3.478199906857j, 2.263273203127+4.390648917636j,
    2.365128406734+5.385448152406j, 1.452679395955+4.976257728853j, 0.457880161185+5.07811293246j,
    -0.540830481701+5.128877603112j, -1.532215307851+4.997896205656j, -1.914474503306+4.073841062556j,
    -2.780270242274+3.573443482241j, -3.771655068424+3.442462084785j, -4.380780699119+4.235535830429j,
    -4.38123984618+5.235535725021j, -3.998980650725+6.159590868122j, -3.007595824575+6.290572265578j,
    -2.141340938546+5.7909699513j, -4.60810628142+6.952664613766j, -5.224954558811+7.739746695051j,
    -4.153914263879+2.518406941685j, -4.204678934531+1.519696298799j, -3.795488510978+0.607247288019j,
    -3.897343714585-0.38755194675j, -2.984894703805+0.021638476803j, -1.990095469036-0.080216726804j,
    -0.99138482615-0.130981397456j, -4.482952525801-1.198145753922j, -4.533717196453-2.196856396808j,
    -3.924591565758-2.989930142453j, -2.933206739608-2.858948744997j, -2.066951853579-3.358551059274j,
    -1.457826222884-4.151624804919j, -1.84008541834-5.075679948019j, -2.705881157308-5.576077528334j,
    -3.697265983458-5.70705892579j, -4.306391614152-4.913985180145j, -4.306850761213-3.913985285553j,
    -4.079525178913-6.63111406889j, -4.624256855858-7.469724467187j, -0.466441396734-4.020643407463j,
    0.532269246152-4.071408078115j, 1.527068480921-4.173263281722j, 2.337662288094-4.758872092938j,
    2.439517491701-3.764072858169j, 3.025126302917-2.953479050996j, 3.075890973569-1.95476840811j,
)  # fmt: skip

CROSSOVER = BentBlock(
    "crossover",
    _CROSSING,
    (Pin(12, 54.153988616), Pin(26, 136.146377836), Pin(46, -126.038965752), Pin(50, -65.846011384)),
    8977.5,
    ("llll", "lrlr", "rlrl", "rrrr"),
)

# Mirror images, which the lattices need.
UNIT_LEFT = replace(UNIT, good=("l",), price=-15, true="l")
ONE_LEFT = replace(ONE, good=("lrr", "rlr", "rrl"), price=15, true="lll")

BLOCKS = (TERMINAL, UNIT, UNIT_LEFT, FAN, PINWHEEL, DIFFER, OR2, OR3, ONE, ONE_LEFT, RING_ONE, XOR, CROSSOVER)

VARIANTS = {UNIT_LEFT: "mirrored", ONE_LEFT: "mirrored", PINWHEEL: "askew", RING_ONE: "as a ring"}
"""What tells a block from another of the same name."""
