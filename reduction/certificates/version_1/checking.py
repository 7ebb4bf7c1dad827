"""Check a certificate of format version 1, in floating point and with the solver's conflict ranges.

The labels are split into narrow blocks. Each block's best total, with all its hard conflicts and only its own soft
ones, is found by dynamic programming; the sum bounds every labeling. For "the optimum is K", a labeling meets it.
For "the optimum is at most K − gap", a labeling above that would need every block to lose less than the slack. A CNF
says that each block takes such a state and that neighbouring states fit together, and a DRUP proof refutes it.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np

from maxtotal.reduction.certificates.hints import NotRefuted, with_hints
from maxtotal.reduction.certificates.version_1.elimination import MAX_PORTS, Network, too_wide
from maxtotal.reduction.formulas.dimacs import dimacs_text
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.solver.discretisation.borders import borders, conflict_atoms
from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.json_documents import declared, labeling_of, parse_json
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.geometry.conflict_ranges import problem_of
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.geometry.validity import check
from maxtotal.solver.model import ACCURACY, Floats, Instance, Ints, Labeling, tolerance
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.progress import report
from maxtotal_checker.claims import BELOW, EQUAL
from maxtotal_checker.conditions import Rejected, reading, require
from maxtotal_checker.files import stored
from maxtotal_checker.proofs import consequences

LABELING, CNF, PROOF = "labeling.json", "formula.cnf", "proof.drup"

_DRUP_LINE = re.compile(rb"(?:d\s+)?((?:-?[1-9]\d{0,17}\s+)*+)0")

_TOLERANCES_IN_GAP = 4
"""Totals are compared within a tolerance. Each claim is to hold to within a quarter of the gap, as in version 2."""


class _LocalBounds:
    """What the geometry says about a split of the labels into blocks of consecutive ones."""

    def __init__(self, instance: Instance, sizes: Ints) -> None:
        problem = problem_of(instance.labels, meeting_pairs(instance.labels))
        block = np.arange(len(sizes)).repeat(sizes)
        crowded = np.bincount(problem.pairs.ravel()).max(initial=0) > MAX_PORTS
        require(not crowded, "a label meets more than {} others", MAX_PORTS)
        atoms = conflict_atoms(problem, borders(problem))
        require(not too_wide(problem, atoms).any(), "a label has too many conflicts to enumerate its ranges")
        network = Network(problem, atoms)
        network.contract(block[problem.pairs[:, 0]] == block[problem.pairs[:, 1]])
        self.network = network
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
        network = self.network
        clauses = []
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


def _is_block(entry: Any) -> bool:
    return isinstance(entry, list) and list(map(type, entry)) in ([int, float], [int, int]) and entry[0] > 0


def _blocks(entries: Any, labels: int) -> tuple[Ints, Floats]:
    """The manifest lists ``[how many labels, their best total]`` for each block."""
    require(isinstance(entries, list) and all(map(_is_block, entries)), "its list of blocks is malformed")
    sizes = [size for size, _ in entries]
    require(sum(sizes) == labels, "its blocks do not add up to the instance's {} labels", labels)
    return np.array(sizes, np.int64), np.array([best for _, best in entries], float)


def _valid_labeling(instance: Instance, folder: PathLike) -> Labeling:
    with reading(LABELING):
        try:
            labeling = labeling_of(parse_json(stored(Path(folder, LABELING))), None)
        except InputError as error:
            raise Rejected(str(error)) from None
    is_valid = len(labeling) == len(instance) and check(instance, labeling).valid
    require(is_valid, "its labeling is not valid for this instance")
    return labeling


def _drup_lines(proof: bytes, variables: int) -> list[str]:
    require(b"\0" not in proof, "binary DRUP is not supported; the proof must be text")
    lines = []
    for number, line in enumerate(map(bytes.strip, proof.split(b"\n")), 1):
        if not line or line.startswith(b"c"):
            continue
        step = _DRUP_LINE.fullmatch(line)
        in_range = step and all(abs(int(literal)) <= variables for literal in step[1].split())
        require(in_range, "line {} is malformed: it is no clause on the formula's {} variables", number, variables)
        lines.append(line.decode())
    return lines


def _require_refutation(formula: Formula, folder: PathLike) -> None:
    """The proof gets hints, so that the independent checker can be its judge."""
    with reading(CNF):
        is_same = stored(Path(folder, CNF)).split() == dimacs_text(formula).encode().split()
        require(is_same, "it is not the formula that the geometry gives")
    report("checking the proof")
    with reading(PROOF):
        drup = _drup_lines(stored(Path(folder, PROOF)), formula.variables)
        try:
            lrat = "".join(with_hints(formula.clauses, drup, Deadline())).encode()
        except NotRefuted:
            lrat = b""
        refuted = frozenset() in consequences(formula.clauses, lrat)
        require(refuted, "it does not refute the formula by unit propagation; RAT steps are not supported")


def _require_fit(manifest: dict[str, Any], threshold: float, gap: float, close: float) -> None:
    """The manifest must make a known claim about this threshold and this gap, which must be wide enough to tell."""
    try:
        declared(manifest, "certificate")
    except InputError as error:
        raise Rejected(str(error)) from None
    require(manifest.get("claim") in (EQUAL, BELOW), "its claim must be {!r} or {!r}", EQUAL, BELOW)
    stated = [manifest.get("threshold"), manifest.get("gap")]
    is_same = stated == [threshold, gap] and bool not in map(type, stated)
    require(is_same, "it speaks of another threshold or gap than the instance has")
    least = _TOLERANCES_IN_GAP * close
    require(gap > least, "the gap must be above {:.1e}, or rounding could pass for it", least)


def confirm_version_1(
    instance: Instance, threshold: float, gap: float, manifest: dict[str, Any], folder: PathLike
) -> tuple[float, float]:
    """The bounds on the optimum. Raises `Rejected` unless they prove the claim."""
    close = tolerance(len(instance))
    _require_fit(manifest, threshold, gap, close)
    sizes, claimed = _blocks(manifest.get("blocks"), len(instance))
    lower = _valid_labeling(instance, folder).total

    report("bounding the blocks")
    local = _LocalBounds(instance, sizes)
    for block, (best, stated) in enumerate(zip(local.bounds.tolist(), claimed.tolist(), strict=True)):
        require(abs(best - stated) <= ACCURACY, "the best total of block {} is {:.6f}, not {:.6f}", block, best, stated)
    upper = local.total
    if manifest["claim"] == BELOW:
        ceiling = threshold - gap + close
        _require_refutation(local.cnf(ceiling), folder)
        upper = min(upper, ceiling)
    else:
        is_at_threshold = threshold - close <= lower and upper <= threshold + close
        require(is_at_threshold, "the optimum lies between {:.6f} and {:.6f}, which need not be K", lower, upper)
    require(lower <= upper + close, "its labeling has {:.6f}, which is above its bound {:.6f}", lower, upper)
    return min(lower, upper), upper
