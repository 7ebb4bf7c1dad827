"""Write a certificate. Nothing here has to be trusted: the checker derives or checks all of it again."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count, islice
from pathlib import Path

import numpy as np
import orjson

from maxtotal.reduction.certificates.checking import exact_map, threshold_and_gap
from maxtotal.reduction.certificates.outlines import follow
from maxtotal.reduction.certificates.to_formula import states_to_formula
from maxtotal.reduction.certificates.to_states import formula_to_states
from maxtotal.reduction.construction.assignments import encode
from maxtotal.reduction.formulas.dimacs import dimacs_text
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.gadgets.parts import ROLES
from maxtotal.reduction.gadgets.wires import Wires
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.errors import MaxTotalError, Stopped
from maxtotal.solver.files.json_documents import write_instance
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import TAU, Instance, Ints, Labeling
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import without_collector
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.sat_oracle import Oracle
from maxtotal_checker import claims
from maxtotal_checker.conditions import Rejected
from maxtotal_checker.contacts import TURN
from maxtotal_checker.manifest import VERSION
from maxtotal_checker.states import States


def _refutation(formula: Formula, deadline: Deadline) -> Iterable[str]:
    from maxtotal.reduction.certificates.hints import with_hints  # only a refutation needs Numba

    report("refuting the formula")
    if () in formula.clauses:
        return with_hints(formula.clauses, [], deadline)
    with Oracle(formula.clauses, deadline, proof=True) as oracle:
        answer = oracle.solve()
        if answer is None:
            raise Stopped("out of time")
        if answer:
            raise MaxTotalError("no certificate: the labeling is below K, but the formula is satisfiable")
        return with_hints(formula.clauses, oracle.proof(), deadline)


def _prices(wires: Wires) -> list[int]:
    """In the checker's ticks."""
    return np.rint(wires.prices * (TURN / TAU)).astype(np.int64).tolist()


def _clause_of_each_block(gadgets: GadgetMap, wires: Wires) -> list[int]:
    """The clause of the planar formula that a block stands for, or -1. As in the checker, the blocks are in the order
    of their first labels."""
    role, _, clause = gadgets.part_columns[gadgets.part_of_label].T
    clause_of_label = np.where(role == ROLES.index("clause"), clause, -1)
    clause_of_block = np.full(wires.block_of.max(initial=-1) + 1, -1)
    np.maximum.at(clause_of_block, wires.block_of, clause_of_label)
    _, first_labels = np.unique(wires.block_of, return_index=True)
    return clause_of_block[wires.block_of[np.sort(first_labels)]].tolist()


def _numbers_of_each_block(states: States) -> list[list[int]]:
    """The checker lists the blocks' clauses in turn, after the empty clause if the map is hopeless."""
    numbers = count(2 if states.hopeless else 1)
    return [list(islice(numbers, clauses)) for clauses in states.counts]


def _equivalence(
    instance: Instance, gadgets: GadgetMap, wires: Wires, planar: PlanarFormula
) -> tuple[dict[str, Iterable[str]], list[int]]:
    """The two proofs by their files' names, and the wire of each variable."""
    report("bounding the blocks")
    try:
        states = States(exact_map(instance), wires.block_of.tolist(), _prices(wires))
    except Rejected as reason:
        raise MaxTotalError(f"no certificate: {reason}") from None
    report("proving that the good states say what the formula says")
    groups = _numbers_of_each_block(states)
    literals = wires.literal.tolist()
    if wires.outline:
        forward = follow(wires.outline, states.clauses, groups)
        names = wires.outline.wire_of_variable
    else:
        gates = _clause_of_each_block(gadgets, wires)
        forward, names = states_to_formula(states.clauses, groups, gates, literals, planar)
    backward = formula_to_states(states.clauses, literals, planar)
    return {claims.FORWARD: forward.lines(), claims.BACKWARD: backward.lines()}, names


def _runs(block_of: Ints) -> list[list[int]]:
    """``[block, how many labels]`` for each run of labels in one block."""
    begins = np.flatnonzero(np.diff(block_of, prepend=-1))
    lengths = np.diff(begins, append=len(block_of))
    return np.column_stack([block_of[begins], lengths]).tolist()


@without_collector()
def certify(instance: Instance, labeling: Labeling | None, folder: PathLike, deadline: Deadline) -> None:
    """`write_certificate`. Raises `Stopped`, and writes nothing, if the deadline passes first."""
    gadgets = gadget_map_of(instance)
    threshold, gap = threshold_and_gap(instance)
    wires = gadgets.wires(instance)
    planar = wires.outline.formula if wires.outline else gadgets.formula
    with deadline.abandoning():
        files, names = _equivalence(instance, gadgets, wires, planar)
    if labeling is None:
        claim = claims.EQUIVALENT
        labeling = encode(instance, ())  # any values of the wires will do
    elif labeling.total >= threshold - gap / 2:
        claim = claims.EQUAL
    else:
        claim = claims.BELOW
        files[claims.REFUTATION] = _refutation(planar.source, deadline)
    labeling.require_fit(instance)
    manifest = {
        "format": "maxtotal-certificate",
        "version": VERSION,
        "claim": claim,
        "blocks": _runs(wires.block_of),
        "prices": _prices(wires),
        "wire_of_variable": names,
        "variables": planar.source.variables,
        "definitions": planar.definitions,
        "literal_of_wire": wires.literal.tolist(),
        "true_wires": (np.flatnonzero(wires.values(labeling.ranges)) + 1).tolist(),
    }
    for name, content in {**files, claims.FORMULA: dimacs_text(planar.source)}.items():
        write_file(Path(folder, name), content)
    write_file(Path(folder, claims.MANIFEST), orjson.dumps(manifest, option=orjson.OPT_APPEND_NEWLINE))
    # An earlier certificate in this folder may have left files that this one does not have.
    Path(folder, claims.UNSHUFFLED).unlink(missing_ok=True)
    if claim != claims.BELOW:
        Path(folder, claims.REFUTATION).unlink(missing_ok=True)


def write_certificate(
    instance: Instance, labeling: Labeling | None, folder: PathLike, *, stripped: bool = False
) -> None:
    """Certify that a reduction's optimum is K exactly when its formula is satisfiable. That solves neither.

    With an optimal ``labeling``, also certify which it is: K if the labeling reaches it, and else below.

    With ``stripped``, the certificate also holds for each copy of the instance that `strip` makes, whatever the seed.
    For that it keeps the labels in their order, with the threshold and the gap.
    """
    certify(instance, labeling, folder, Deadline())
    if stripped:
        bare = Instance(instance.labels, threshold=instance.threshold, gap=instance.gap)
        write_instance(bare, Path(folder, claims.UNSHUFFLED))
