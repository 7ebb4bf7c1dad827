"""A command's labeling, as its options describe it."""

from __future__ import annotations

from maxtotal.solver.files.exports import strip
from maxtotal.solver.files.solutions import read_solution
from maxtotal.solver.model import Instance, Labeling


def read_answer(path: str, instance: Instance, allow_occlusion: bool, stripped: int | None) -> Labeling:
    """A labeling of the instance, or of its stripped copy with the shuffle undone."""
    if stripped is None:
        return read_solution(path, instance, allow_occlusion=allow_occlusion)
    copy, order = strip(instance, stripped)
    shuffled = read_solution(path, copy, allow_occlusion=allow_occlusion).ranges
    ranges = shuffled.copy()
    ranges[order] = shuffled
    return Labeling(ranges, instance)
