"""`draw`: one entry to all pictures of an instance."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from maxtotal.drawing.diagram import diagram as formula_diagram
from maxtotal.drawing.formats.render import render
from maxtotal.drawing.look import Look
from maxtotal.drawing.overview import overview
from maxtotal.drawing.scene import Scene
from maxtotal.drawing.turning import animation, snapshot
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import Instance, Labeling


def draw(
    instance: Instance,
    labeling: Labeling | None = None,
    *,
    variable: int | None = None,
    clause: int | None = None,
    angle: float | None = None,
    animate: bool = False,
    diagram: bool = False,
    format: str = "svg",
    bare: bool = False,
    width: float | None = None,
    grey: bool = False,
) -> Any:
    """The overview, a snapshot at ``angle``, an animation, or the formula's ``diagram``.

    ``variable`` or ``clause`` (numbered as in the DIMACS file) crops any of the first three. The formats ``"svg"`` and
    ``"tex"`` (TikZ) give text, and ``"pdf"`` and ``"png"`` bytes. ``bare`` leaves out caption and legend, and ``width``
    is the printed one in centimetres.
    """
    look = Look(format, bare, width, grey)
    if [angle is not None, animate, diagram].count(True) > 1:
        raise InputError("choose one of an angle, an animation and the diagram")
    if diagram and (variable is not None or clause is not None):
        raise InputError("the diagram shows the whole formula, and cannot be cropped")
    if angle is not None and not math.isfinite(angle):
        raise InputError(f"the angle must be finite, not {angle}")
    scene = Scene.of(instance, labeling)
    if diagram:
        return render(formula_diagram(scene, width), look)
    labels = scene.crop(variable, clause)
    if animate:
        return render(animation(scene, labels, width), look)
    if angle is not None:
        return render(snapshot(scene, labels, angle, width), look)
    return render(overview(scene, labels, width), look)


def draw_labeling(labeling: Labeling) -> str:
    """The labeling on its map or, if it does not know its map, as arcs around points in rows."""
    if labeling.instance is not None:
        return draw(labeling.instance, labeling)
    per_row = math.isqrt(2 * len(labeling)) + 1
    row, column = np.divmod(np.arange(len(labeling)), per_row)
    unit_squares = np.tile([0, 1, 0, 1], (len(labeling), 1))
    return draw(Instance(np.column_stack([3 * column, -3 * row, unit_squares])), labeling)
