"""One HTML file that shows a map and works offline."""

from __future__ import annotations

import base64
import math
from contextlib import suppress
from importlib.resources import files
from typing import Any

import numpy as np
import orjson
from numpy.typing import ArrayLike

from maxtotal.drawing.names import Crowd, name_spots
from maxtotal.drawing.scene import Scene, bounds
from maxtotal.reduction.construction.assignments import encode
from maxtotal.reduction.gadgets.blocks import Points
from maxtotal.solver.errors import InputError
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import Instance, Ints, Labeling, tolerance

MAX_VIEWED = 1_000_000
"""Labels that a viewer may hold. Each takes about 80 bytes of the file."""

_DISTANCES = np.arange(1.5, 4.1, 0.5)
"""From its gadget to a name. All lengths here are in sides of a label."""

_NAME_SHARE = 1 / 28
"""The radius of a name of full size, as a share of a map that fills a laptop's screen."""

_LEAST_ROOM = 1.0
"""The radius that a name keeps other names out of, even if it has less room among the labels."""

_MOST_ROOM = 7.0
"""The radius that a name claims at most. The columns of a matrix are some 15 apart."""

_NEAR = 200
"""How far from its gadget a name looks for other names."""

_MAX_LINKS = 3_000_000
"""Each takes 11 bytes of the file."""

_SCRIPTS = ("data", "circuit", "explain", "paint", "controls")


def _packed(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, "<" + kind).tobytes()).decode()


def _names(scene: Scene, anchors: Points) -> list[tuple[Any, ...]]:
    """For each variable and clause: its name, its first label, a place, and the radius that no square sweeps there.

    The place is the nearest with room enough, or else the roomiest. Clauses have few to choose from, and go first.
    """
    gadgets = scene.gadgets
    assert gadgets
    crowd = Crowd(anchors)
    low, high = bounds(anchors, 0)
    enough = float(np.clip(_NAME_SHARE * max((high - low).real, (high - low).imag), _LEAST_ROOM, _MOST_ROOM))
    # On the rim of a matrix there is always room, and the names stand as far out as their full size needs.
    distances = np.array([enough + _DISTANCES[0] + 0.1]) if gadgets.is_matrix else _DISTANCES
    spots = name_spots(scene, np.arange(len(anchors)), anchors, distances, up=1j)
    centres = np.empty(0, complex)
    radii = np.empty(0)
    found = []
    for is_clause, number, label, places in sorted(spots, key=lambda spot: not spot.is_clause):
        if not len(places):
            places = anchors[[label]]
        near = np.abs(centres - anchors[label]) < _NEAR
        to_names = (np.abs(places[:, None] - centres[near]) - radii[near]).min(axis=1, initial=math.inf)
        to_anchors, _ = crowd.nearest(places)
        to_squares = to_anchors - math.sqrt(2)
        room = np.floor(10 * np.minimum(to_squares, to_names)) / 10  # in tenths, so that the nearest wins a tie
        best = np.minimum(room, enough).argmax()
        centres = np.append(centres, places[best])
        radii = np.append(radii, max(room[best], _LEAST_ROOM))
        name = gadgets.clause_name(number) if is_clause else gadgets.variable_name(number)
        found.append((name, label, *np.round([places[best].real, places[best].imag, room[best]], 2).tolist()))
    return found


def _links(instance: Instance) -> Ints:
    """None, if the map is so crowded that they would swamp the file."""
    with suppress(InputError):
        if len(pairs := meeting_pairs(instance.labels)) <= _MAX_LINKS:
            return pairs
    return np.empty((0, 2), np.int64)


def _reduction(scene: Scene, labeling: Labeling, anchors: Points) -> dict[str, Any]:
    """What the page needs to redo `encode`: label i in state s has the range in row ``row[i] + s * stride[i]``."""
    gadgets = scene.gadgets
    assert gadgets
    row, stride = gadgets.state_rows()
    return {
        "states": _packed(gadgets.state_table, "f8"),
        "row": _packed(row, "i4"),
        "stride": _packed(stride, "u1"),
        "phase": _packed(gadgets.blocks.phase[gadgets.block_of_label], "u1"),
        "kind": _packed(gadgets.blocks.kind[gadgets.block_of_label], "i4"),
        "part": _packed(scene.part, "i4"),
        "kinds": [kind.name for kind in gadgets.kinds],
        "deficits": [kind.deficits for kind in gadgets.kinds] if gadgets.has_bit_states else None,
        "gates": gadgets.gates_called,
        "parts": [(*part, gadgets.part_name(number)) for number, part in enumerate(gadgets.parts)],
        "names": _names(scene, anchors),
        "clauses": gadgets.formula.clauses,
        "definitions": gadgets.formula.definitions,
        "variables": gadgets.formula.source.variables,
        "values": gadgets.values(labeling),
    }


def viewer(instance: Instance, labeling: Labeling | None = None) -> str:
    """An HTML document with pan, zoom and an angle slider. In a reduction, a click flips a variable."""
    if len(instance) > MAX_VIEWED:
        raise InputError(f"the viewer holds at most {MAX_VIEWED:,} labels, not {len(instance):,}; draw an SVG instead")
    scene = Scene.of(instance, labeling)
    if scene.gadgets and labeling is None:
        labeling = encode(instance, ())
    anchors = scene.anchors(0)
    # Single precision is enough around the map's centre, in units of its largest label.
    unit = float(instance.labels[:, 2:].max()) if len(instance) else 1.0
    anchors = (anchors - sum(bounds(anchors, 0)) / 2) / unit
    data = {
        "anchors": _packed(np.column_stack([anchors.real, anchors.imag]), "f4"),
        "sides": _packed(instance.labels[:, 2:] / unit, "f4"),
        "ranges": None if labeling is None else _packed(labeling.ranges, "f8"),
        "links": _packed(_links(instance), "i4"),
        "names": instance.names,
        "threshold": instance.threshold,
        "tolerance": tolerance(len(instance)),
        "tilt": scene.tilt,
        "reduction": _reduction(scene, labeling, anchors) if scene.gadgets and labeling is not None else None,
    }
    folder = files(__package__) / "page"
    page = (folder / "viewer.html").read_text("utf-8")
    script = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    # With no "<" left in the data, no name can close the script element.
    payload = orjson.dumps(data).decode().replace("<", "\\u003c")
    return page.replace("/*SCRIPT*/", script).replace("/*DATA*/", payload, 1)
