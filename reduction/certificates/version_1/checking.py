"""Check a certificate of format version 1, in floating point and with the solver's conflict ranges.

The labels are split into narrow blocks. Each block's best total, with all its hard conflicts and only its own soft
ones, is found by dynamic programming; the sum bounds every labeling. For "the optimum is K", a labeling meets it.
For "the optimum is at most K − gap", a labeling above that would need every block to lose less than the slack. A CNF
says that each block takes such a state and that neighbouring states fit together, and a DRUP proof refutes it.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import dratify
import numpy as np

from maxtotal.reduction.certificates.version_1.elimination import MAX_PORTS, Network, too_wide
from maxtotal.reduction.formulas.dimacs import dimacs_text
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.solver.discretisation.borders import borders, conflict_atoms
from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import declared, read_labeling
from maxtotal.solver.files.streams import PathLike, read_text
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.geometry.validity import check
from maxtotal.solver.model import ACCURACY, Floats, Instance, Ints, tolerance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal_checker.claims import BELOW, EQUAL
from maxtotal_checker.conditions import Rejected

LABELING, CNF, PROOF = "labeling.json", "formula.cnf", "proof.drup"


class _LocalBounds:
    """What the geometry says about a split of the labels into blocks of consecutive ones."""

    def __init__(self, instance: Instance, sizes: Ints) -> None:
        problem = problem_of(instance.labels, meeting_pairs(instance.labels))
        block = np.arange(len(sizes)).repeat(sizes)
        crowded = np.bincount(problem.pairs.ravel()).max(initial=0) > MAX_PORTS
        if crowded or too_wide(problem, atoms := conflict_atoms(problem, borders(problem))).any():
            raise Rejected("a label has too many conflicts to enumerate its ranges")
        self.network = network = Network(problem, atoms)
        network.contract(Deadline(), block[problem.pairs[:, 0]] == block[problem.pairs[:, 1]])
        self.bounds = np.bincount(block, network.share, len(sizes)) * TICK
        self.total = (network.bound + 2 * problem.moved * problem.size) * TICK

    def cnf(self, target: float) -> Formula:
        """Satisfiable if some labeling is above ``target``.

        Stored proofs refer to these variables, so their order depends on the geometry alone: first the atoms of
        the links between blocks, true if the earlier label holds them, and then each block's states.
        """
        slack = (self.total - target) / TICK
        if slack <= 0:
            return Formula([[]])
        network, clauses = self.network, []
        atoms = network.atoms[network.links]
        first_atom = dict(zip(network.links.tolist(), (np.cumsum(atoms) - atoms + 1).tolist(), strict=True))
        last = int(atoms.sum())
        for node in network.nodes.tolist():
            links = network.ports[node].tolist()
            needs = {
                frozenset(sign * (first_atom[links[port]] + atom) for port, atom, sign in state.holds)
                for state in network.shelf.tables[network.table[node]].states
                if state.loss < slack
            }
            states = sorted(sorted(need) for need in needs if not any(other < need for other in needs))
            clauses.append(list(range(last + 1, last + 1 + len(states))))
            clauses += [[-state, atom] for state, need in enumerate(states, last + 1) for atom in need]
            last += len(states)
        return Formula(clauses)


def _claims(instance: Instance) -> tuple[float, float, float]:
    if instance.threshold is None or instance.gap is None:
        raise InputError("the instance has no threshold and gap, so there is nothing to certify")
    return instance.threshold, instance.threshold - instance.gap, tolerance(len(instance))


def _blocks(manifest: dict[str, Any], labels: int) -> tuple[Ints, Floats]:
    try:
        sizes = np.array([size for size, _ in manifest["blocks"]], np.int64).reshape(len(manifest["blocks"]))
        bounds = np.array([bound for _, bound in manifest["blocks"]], float).reshape(sizes.shape)
    except (KeyError, TypeError, ValueError, OverflowError):
        raise Rejected("its list of blocks is malformed") from None
    if ((sizes < 1) | (sizes > labels)).any() or sizes.sum() != labels:
        raise Rejected(f"its blocks do not add up to the instance's {labels} labels")
    return sizes, bounds


def _refutes(formula: Formula, folder: PathLike) -> None:
    text = dimacs_text(formula)
    if read_text(Path(folder, CNF)).split() != text.split():
        raise Rejected(f"{CNF} is not the formula that the geometry gives")
    report("checking the proof")
    proof = read_text(Path(folder, PROOF))
    try:
        # By default dratify also takes RAT steps, and does not undo what a deleted clause has propagated.
        refuted = dratify.check_proof(dratify.parse_dimacs(text), proof, check_rat=False).ok
    except ValueError as error:
        raise Rejected(f"{PROOF} is malformed: {error}") from None
    if not refuted:
        raise Rejected(f"{PROOF} does not refute the formula")


def _ordered(lower: float, upper: float, close: float) -> tuple[float, float]:
    if lower > upper + close:
        raise Rejected(f"its labeling has {lower:.6f}, which is above its bound {upper:.6f}")
    return min(lower, upper), upper


def confirm_version_1(instance: Instance, manifest: dict[str, Any], folder: PathLike) -> tuple[float, float]:
    """The bounds on the optimum. Raises `Rejected` unless they prove the claim."""
    declared(manifest, "certificate")
    threshold, ceiling, close = _claims(instance)
    if (manifest.get("threshold"), manifest.get("gap")) != (threshold, instance.gap):
        raise Rejected("it speaks of another threshold or gap than the instance has")
    sizes, claimed = _blocks(manifest, len(instance))
    labeling = read_labeling(Path(folder, LABELING))
    if len(labeling) != len(instance) or not check(instance, labeling).valid:
        raise Rejected("its labeling is not valid for this instance")
    report("bounding the blocks")
    local = _LocalBounds(instance, sizes)
    for block in np.flatnonzero(~(np.abs(local.bounds - claimed) <= ACCURACY))[:1].tolist():
        raise Rejected(f"the best total of block {block} is {local.bounds[block]:.6f}, not {claimed[block]:.6f}")
    if manifest.get("claim") == BELOW:
        _refutes(local.cnf(ceiling + close), folder)
        return _ordered(labeling.total, min(local.total, ceiling + close), close)
    if manifest.get("claim") != EQUAL:
        raise Rejected(f"its claim must be {EQUAL!r} or {BELOW!r}")
    if labeling.total < threshold - close or local.total > threshold + close:
        raise Rejected(f"the optimum lies between {labeling.total:.6f} and {local.total:.6f}, which need not be K")
    return _ordered(labeling.total, local.total, close)
