"""What a certificate establishes.

Every certificate shows that the formula is satisfiable just when the blocks' clauses are, by one proof each way. So
the optimum is at least K − gap/4 if the formula is satisfiable, and at most K − 3·gap/4 if not. A verdict adds which.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import NamedTuple, cast

from flint import arb

from .conditions import reading, require
from .contacts import TURN, ceiling, ticks
from .files import stored
from .manifest import MAX_INTEGER, Manifest, read_manifest
from .proofs import consequences, extended, require_goals
from .reading import Clause, Map, Stripped, read_canonical_formula, read_map
from .states import States

MANIFEST = "certificate.json"
FORMULA = "formula.cnf"
FORWARD = "states-to-formula.lrat"
BACKWARD = "formula-to-states.lrat"
REFUTATION = "refutation.lrat"
UNSHUFFLED = "unshuffled.json"

EQUIVALENT = "optimum = threshold exactly when the formula is satisfiable"
EQUAL = "optimum = threshold"
BELOW = "optimum <= threshold - gap"
"""Each holds to within a quarter of the gap. `Verdict` has the bounds that were found, which are far closer."""


class Verdict(NamedTuple):
    """The optimum lies between ``lower`` and ``upper`` radians. The claim speaks of this ``threshold`` and ``gap``."""

    claim: str
    lower: float
    upper: float
    threshold: float
    gap: float


def radians(total: int, towards: float) -> float:
    """A float on the given side of the exact value."""
    ball = arb(total) * 2 * arb.pi() / TURN
    return math.nextafter(float(ball.lower() if towards < 0 else ball.upper()), towards)


def unshuffled(instance: Stripped, folder: Path) -> Map:
    """The certificate's own copy of a stripped map. It has the same optimum, since it has the same labels."""
    path = folder / UNSHUFFLED
    require(path.exists(), "the instance has no threshold and gap, and the certificate was written without --strip")
    with reading(UNSHUFFLED):
        data = stored(path)
    copy = read_map(data, UNSHUFFLED)
    require(isinstance(copy, Map), "{} has no threshold and gap", UNSHUFFLED)
    require(sorted(copy.anchors) == sorted(instance.anchors), "{} has other labels than the instance", UNSHUFFLED)
    return cast(Map, copy)


def _require_equivalence(states: States, formula: list[Clause], manifest: Manifest, folder: Path) -> None:
    with reading(FORWARD):
        require_goals(states.clauses, stored(folder / FORWARD), formula, manifest.wire_of_variable)
    premises = extended(formula, manifest.variables, manifest.definitions)
    with reading(BACKWARD):
        require_goals(premises, stored(folder / BACKWARD), states.clauses, manifest.literal_of_wire)


def confirm(instance: Map | Stripped, folder: Path, given: list[Clause] | None = None) -> Verdict:
    """Raise `Rejected` unless the certificate holds for the map; and for the ``given`` formula, if there is one."""
    if isinstance(instance, Stripped):
        instance = unshuffled(instance, folder)
    with reading(FORMULA):
        variables, formula = read_canonical_formula(stored(folder / FORMULA))
    if given is not None:
        require(set(map(frozenset, given)) == set(map(frozenset, formula)), "it speaks of another formula")
    with reading(MANIFEST):
        manifest = read_manifest(stored(folder / MANIFEST), len(instance.anchors), variables)
    require(manifest.claim in (EQUIVALENT, EQUAL, BELOW), "its claim is none that is known")
    require(instance.gap > 0, "the gap must be positive")
    require(max(abs(instance.threshold), instance.gap) <= MAX_INTEGER, "the threshold or the gap is out of range")

    states = States(instance, manifest.blocks, manifest.prices)
    near = ceiling(ticks(instance.threshold - instance.gap / 4))
    require(
        states.hopeless or states.reached >= near,
        "good states do not always come within a quarter of the gap of the threshold",
    )
    above = ticks(instance.threshold + instance.gap / 4)
    require(states.ceiling <= above, "the blocks allow more than the threshold")
    _require_equivalence(states, formula, manifest, folder)

    lower = states.total(set(manifest.true_wires))
    upper = states.ceiling
    if manifest.claim == EQUAL:
        require(lower >= near, "its values of the wires do not reach the threshold")
    if manifest.claim == BELOW:
        with reading(REFUTATION):
            require(frozenset() in consequences(formula, stored(folder / REFUTATION)), "it does not refute the formula")
        upper = states.otherwise
    bounds = radians(lower, -math.inf), radians(upper, math.inf)
    return Verdict(manifest.claim, *bounds, float(instance.threshold), float(instance.gap))
