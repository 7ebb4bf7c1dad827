"""Maps with known optima, which no shuffle, mirror, turn or move may change.

Each optimum in `frozen_maps.json` is that of the plain 0-1 program, as `export` writes it, solved by HiGHS.
"""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import maxtotal
from maxtotal.solver.exact import choice

FROZEN = json.loads(Path(__file__).with_name("frozen_maps.json").read_text())


def shuffled(labels):
    return np.random.default_rng(1).permutation(labels)


def mirrored(labels):
    x, y, left, right, bottom, top = labels.T
    return np.column_stack([-x, y, right, left, bottom, top])


def on_its_side(labels):
    x, y, left, right, bottom, top = labels.T
    return np.column_stack([-y, x, top, bottom, left, right])


def turned(labels):
    """Turning the anchors under upright labels only changes the angle at which the map starts."""
    anchors = (labels[:, 0] + 1j * labels[:, 1]) * np.exp(0.7j)
    return np.column_stack([anchors.real, anchors.imag, labels[:, 2:]])


def moved(labels):
    return (labels + np.array([1000, -77.7, 0, 0, 0, 0])) * math.pi


@pytest.mark.parametrize("change", [np.array, shuffled, mirrored, on_its_side, turned, moved])
@pytest.mark.parametrize("name", FROZEN)
def test_the_optimum_stays(monkeypatch, name, change):
    case = FROZEN[name]
    if case["allow_occlusion"]:  # these are here for the dense engine
        monkeypatch.setattr(choice, "_MANY_RANGES", 0)
    instance = maxtotal.Instance(change(np.array(case["labels"])))
    solution = maxtotal.solve(instance, allow_occlusion=case["allow_occlusion"])
    assert solution.optimal
    assert solution.value == pytest.approx(case["optimum"], abs=2e-6)


@pytest.mark.parametrize("method", ["exact", "greedy", "quarter"])
def test_the_order_of_the_labels_changes_no_range(method):
    labels = np.array(FROZEN["scattered"]["labels"])
    given = maxtotal.solve(maxtotal.Instance(labels), method=method).labeling.ranges
    other = maxtotal.solve(maxtotal.Instance(shuffled(labels)), method=method).labeling.ranges
    assert other.tolist() == shuffled(given).tolist()
