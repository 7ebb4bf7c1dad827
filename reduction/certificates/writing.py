"""Write a certificate. Nothing here has to be trusted: the checker derives or checks all of it again."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import orjson

from maxtotal.reduction.certificates.checking import exact_map
from maxtotal.reduction.certificates.equivalence import formula_to_states, states_to_formula
from maxtotal.reduction.construction.assignments import encode
from maxtotal.reduction.formulas.dimacs import dimacs_text
from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.gadgets.parts import ROLES
from maxtotal.reduction.gadgets.wires import Wires
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.errors import MaxTotalError, Stopped
from maxtotal.solver.files.streams import PathLike
from maxtotal.solver.files.whole_files import write_file
from maxtotal.solver.model import TAU, Instance, Labeling
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import without_collector
from maxtotal.solver.support.progress import report
from maxtotal.solver.support.sat_oracle import Oracle
from maxtotal_checker import claims
from maxtotal_checker.conditions import Rejected
from maxtotal_checker.contacts import TURN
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


def _equivalence(instance: Instance, gadgets: GadgetMap, wires: Wires) -> tuple[dict[str, Iterable[str]], list[int]]:
    """The two proofs by their files' names, and the wire of each variable."""
    report("bounding the blocks")
    try:
        states = States(exact_map(instance), wires.block_of.tolist(), _prices(wires))
    except Rejected as reason:
        raise MaxTotalError(f"no certificate: {reason}") from None
    report("proving that the good states say what the formula says")
    role, _, clause = gadgets.part_columns[gadgets.part_of_label].T
    gate = np.full(wires.block_of.max(initial=-1) + 1, -1)
    np.maximum.at(gate, wires.block_of, np.where(role == ROLES.index("clause"), clause, -1))
    # The checker takes the blocks in the order of their first labels, and lists their clauses in turn.
    gates = gate[wires.block_of[np.sort(np.unique(wires.block_of, return_index=True)[1])]].tolist()
    numbers = iter(range(1 + states.hopeless, len(states.clauses) + 1))
    groups = [[next(numbers) for _ in range(count)] for count in states.counts]
    literals = wires.literal.tolist()
    forward, names = states_to_formula(states.clauses, groups, gates, literals, gadgets.formula)
    backward = formula_to_states(states.clauses, literals, gadgets.formula)
    return {claims.FORWARD: forward.lines(), claims.BACKWARD: backward.lines()}, names


@without_collector()
def certify(instance: Instance, labeling: Labeling | None, folder: PathLike, deadline: Deadline) -> None:
    """`write_certificate`. Raises `Stopped`, and writes nothing, if the deadline passes first."""
    gadgets, exact = gadget_map_of(instance), exact_map(Instance([], threshold=instance.threshold, gap=instance.gap))
    wires = gadgets.wires(instance)
    planar = gadgets.formula
    with deadline.abandoning():
        files, names = _equivalence(instance, gadgets, wires)
    if labeling is None:
        claim, labeling = claims.EQUIVALENT, encode(instance, ())
    elif labeling.total >= float(exact.threshold - exact.gap / 2):
        claim = claims.EQUAL
    else:
        claim, files[claims.REFUTATION] = claims.BELOW, _refutation(planar.source, deadline)
    labeling.require_fit(instance)
    begins = np.flatnonzero(np.diff(wires.block_of, prepend=-1))
    manifest = {
        "format": "maxtotal-certificate",
        "version": claims.VERSION,
        "claim": claim,
        "blocks": np.column_stack([wires.block_of[begins], np.diff(begins, append=len(instance))]).tolist(),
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
    if claim != claims.BELOW:
        Path(folder, claims.REFUTATION).unlink(missing_ok=True)


def write_certificate(instance: Instance, labeling: Labeling | None, folder: PathLike) -> None:
    """Certify that a reduction's optimum is K exactly when its formula is satisfiable. That solves neither.

    With an optimal ``labeling``, also certify which it is: K if the labeling reaches it, and else below.
    """
    certify(instance, labeling, folder, Deadline())
