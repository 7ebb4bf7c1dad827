"""What a certificate establishes.

Every certificate shows that the formula is satisfiable just when the blocks' clauses are, by one proof each way. So
the optimum is at least K − gap/4 if the formula is satisfiable, and at most K − 3·gap/4 if not. A verdict adds which.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any, NamedTuple

from flint import arb

from .conditions import require, well_formed
from .contacts import TURN, ceiling, ticks
from .proofs import consequences, extended, require_goals
from .reading import Clause, Map, document, integers, read_formula, text_of
from .states import States

VERSION = 2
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


def _block_of(runs: Any, labels: int) -> list[int]:
    """The manifest lists ``block, count`` for each run of labels."""
    found: list[int] = []
    for block, count in map(integers, runs):
        found += [block] * min(count, labels + 1 - len(found))
    return found


def _require_equivalence(states: States, formula: list[Clause], manifest: dict[str, Any], folder: Path) -> None:
    with well_formed(FORWARD):
        proof = text_of((folder / FORWARD).read_bytes())
        require_goals(states.clauses, proof, formula, integers(manifest["wire_of_variable"]))
    with well_formed(BACKWARD):
        (variables,) = integers([manifest["variables"]])
        premises = extended(formula, variables, list(map(integers, manifest["definitions"])))
        proof = text_of((folder / BACKWARD).read_bytes())
        require_goals(premises, proof, states.clauses, integers(manifest["literal_of_wire"]))


def confirm(instance: Map, folder: Path, given: list[Clause] | None = None) -> Verdict:
    """Raise `Rejected` unless the certificate holds for the map; and for the ``given`` formula, if there is one."""
    with well_formed(FORMULA):
        formula = read_formula((folder / FORMULA).read_bytes())
    if given is not None:
        require(set(map(frozenset, given)) == set(map(frozenset, formula)), "it speaks of another formula")
    with well_formed(MANIFEST):
        manifest = document((folder / MANIFEST).read_bytes(), "certificate", VERSION)
        claim, true = manifest["claim"], set(integers(manifest["true_wires"]))
        block_of, prices = _block_of(manifest["blocks"], len(instance.anchors)), integers(manifest["prices"])
    require(claim in (EQUIVALENT, EQUAL, BELOW), "its claim is none that is known")
    require(instance.gap > 0, "the gap must be positive")

    states = States(instance, block_of, prices)
    near = ceiling(ticks(instance.threshold - instance.gap / 4))
    require(
        states.hopeless or states.reached >= near,
        "good states do not always come within a quarter of the gap of the threshold",
    )
    above = ticks(instance.threshold + instance.gap / 4)
    require(states.ceiling <= above, "the blocks allow more than the threshold")
    _require_equivalence(states, formula, manifest, folder)

    lower, upper = states.total(true), states.ceiling
    if claim == EQUAL:
        require(lower >= near, "its values of the wires do not reach the threshold")
    if claim == BELOW:
        with well_formed(REFUTATION):
            refuted = frozenset() in consequences(formula, text_of((folder / REFUTATION).read_bytes()))
        require(refuted, "{} does not refute the formula", REFUTATION)
        upper = states.otherwise
    return Verdict(claim, radians(lower, -math.inf), radians(upper, math.inf))
