"""A gadget's port table once more, by the independent checker, whose bounds hold whatever the rounding."""

from __future__ import annotations

import math
from collections import defaultdict

from maxtotal.reduction.gadgets.port_tables import PortTable, Sides
from maxtotal.solver.errors import InputError
from maxtotal_checker.blocks import bounds, shape_of
from maxtotal_checker.claims import radians
from maxtotal_checker.conditions import Rejected, require
from maxtotal_checker.contacts import Link, links
from maxtotal_checker.files import rational

Enclosure = tuple[float, float]


def enclosures(table: PortTable) -> dict[Sides, Enclosure]:
    """Bounds on the best total in each state of the ports. They are about half a contact apart for each port."""
    ports = len(next(iter(table.totals)))
    size = len(table.instance) - ports
    around: dict[int, list[Link]] = defaultdict(list)
    try:
        found = links([(rational(repr(x)), rational(repr(y))) for x, y in table.instance.labels[:, :2].tolist()])
        for link in found:
            around[link.first].append(link)
            around[link.second].append(link)
        wires = sorted((link for link in found if link.first < size <= link.second), key=lambda link: link.second)
        require(len(wires) == ports, "a port does not touch exactly one label")
        upper, lower = bounds(shape_of(range(size), around, wires), ports)
    except Rejected as reason:
        raise InputError(str(reason)) from None
    values = {sides: sum((side == "right") << port for port, side in enumerate(sides)) for sides in table.totals}
    return {sides: (radians(lower[at], -math.inf), radians(upper[at], math.inf)) for sides, at in values.items()}
