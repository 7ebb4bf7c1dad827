"""What a certificate establishes.

Every certificate shows that the formula is satisfiable just when the blocks' clauses are, by one proof each way. So
the optimum is at least K − gap/4 if the formula is satisfiable, and at most K − 3·gap/4 if not. A verdict adds which.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import NamedTuple

from flint import arb

from .conditions import reading, require
from .contacts import TURN, ceiling, ticks
from .files import stored
from .manifest import Manifest, read_manifest
from .proofs import consequences, extended, require_goals
from .reading import Clause, Map, read_canonical_formula
from .states import States

MANIFEST, FORMULA = "certificate.json", "formula.cnf"
FORWARD, BACKWARD, REFUTATION = "states-to-formula.lrat", "formula-to-states.lrat", "refutation.lrat"

EQUIVALENT = "optimum = threshold exactly when the formula is satisfiable"
EQUAL, BELOW = "optimum = threshold", "optimum <= threshold - gap"
"""Each holds to within a quarter of the gap. `Verdict` has the bounds that were found, which are far closer."""


class Verdict(NamedTuple):
    """The optimum lies between ``lower`` and ``upper`` radians."""

    claim: str
    lower: float
    upper: float


def radians(total: int, towards: float) -> float:
    """A float on the given side of the exact value."""
    ball = arb(total) * 2 * arb.pi() / TURN
    return math.nextafter(float(ball.lower() if towards < 0 else ball.upper()), towards)


def _require_equivalence(states: States, formula: list[Clause], manifest: Manifest, folder: Path) -> None:
    with reading(FORWARD):
        require_goals(states.clauses, stored(folder / FORWARD), formula, manifest.wire_of_variable)
    premises = extended(formula, manifest.variables, manifest.definitions)
    with reading(BACKWARD):
        require_goals(premises, stored(folder / BACKWARD), states.clauses, manifest.literal_of_wire)


def confirm(instance: Map, folder: Path, given: list[Clause] | None = None) -> Verdict:
    """Raise `Rejected` unless the certificate holds for the map; and for the ``given`` formula, if there is one."""
    with reading(FORMULA):
        variables, formula = read_canonical_formula(stored(folder / FORMULA))
    if given is not None:
        require(set(map(frozenset, given)) == set(map(frozenset, formula)), "it speaks of another formula")
    with reading(MANIFEST):
        manifest = read_manifest(stored(folder / MANIFEST), len(instance.anchors), variables)
    require(manifest.claim in (EQUIVALENT, EQUAL, BELOW), "its claim is none that is known")
    require(instance.gap > 0, "the gap must be positive")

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
    return Verdict(manifest.claim, radians(lower, -math.inf), radians(upper, math.inf))
