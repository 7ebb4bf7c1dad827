"""One HTML file that shows a map and works offline."""

from __future__ import annotations

import base64
from importlib.resources import files
from typing import Any

import numpy as np
import orjson
from numpy.typing import ArrayLike

from maxtotal.drawing.scene import Scene, bounds
from maxtotal.reduction.construction.assignments import encode, variable_values
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Instance, Labeling, tolerance

MAX_VIEWED = 1_000_000
"""Labels that a viewer may hold. Each takes about 70 bytes of the file."""


def _packed(values: ArrayLike, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, "<" + kind).tobytes()).decode()


def _reduction(scene: Scene, labeling: Labeling) -> dict[str, Any]:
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
        "deficits": None if gadgets.layout else [kind.deficits for kind in gadgets.kinds],
        "parts": [(*part, gadgets.part_name(number)) for number, part in enumerate(map(tuple, gadgets.parts))],
        "clauses": gadgets.formula.clauses,
        "definitions": gadgets.formula.definitions,
        "variables": gadgets.formula.source.variables,
        "values": variable_values(gadgets, labeling),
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
        "names": instance.names,
        "threshold": instance.threshold,
        "tolerance": tolerance(len(instance)),
        "tilt": scene.tilt,
        "reduction": _reduction(scene, labeling) if scene.gadgets and labeling is not None else None,
    }
    page, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("viewer.html", "viewer.js"))
    # With no "<" left in the data, no name can close the script element.
    payload = orjson.dumps(data).decode().replace("<", "\\u003c")
    return page.replace("/*SCRIPT*/", script).replace("/*DATA*/", payload, 1)
