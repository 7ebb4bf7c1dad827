"""The packed circuit: its formula, and that its map says the same."""

import math
import random

import pytest
from pysat.solvers import Cadical195

import maxtotal
from maxtotal.reduction.construction.family_maps import map_of
from maxtotal.reduction.formulas.families import Member
from maxtotal.reduction.formulas.lattices import exclusive_or
from maxtotal.reduction.formulas.packed import BEST_SHAPE, Gate, Shape, packed_circuit


def models(clauses):
    with Cadical195(bootstrap_with=clauses) as solver:
        return {frozenset(model) for model in solver.enum_models()}


def built(circuit):
    return map_of(Member(maxtotal.Formula(circuit.clauses), circuit.planted, circuit))


@pytest.mark.parametrize("place", range(3))
def test_a_strict_gate_is_an_xor_less_one_state(place):
    literals = (1, -2, 3)
    alone = frozenset(literal if other == place else -literal for other, literal in enumerate(literals))
    assert models(exclusive_or(*literals)) ^ models(Gate(literals, place).clauses) == {alone}


@pytest.mark.parametrize("rings", [2, 3, 7, 20])
@pytest.mark.parametrize("shape", [BEST_SHAPE, Shape(0.7, 0.12), Shape(1.3, 0.3)])
def test_the_planted_run_is_a_model(rings, shape):
    circuit = packed_circuit(rings, random.Random(rings), shape)
    formula = maxtotal.Formula(circuit.clauses)
    assert [abs(literal) for literal in circuit.planted] == list(range(1, formula.variables + 1))
    assert not any(set(circuit.planted).isdisjoint(clause) for clause in formula.clauses)


def test_the_shares_are_as_documented():
    gates = packed_circuit(47, random.Random(0)).gates.values()
    full = 3 * 47**2
    assert sum(gate.never_alone is not None for gate in gates) / full == pytest.approx(0.045, abs=0.001)
    assert 1 - len(gates) / full == pytest.approx(0.045 * math.log2(4 / 3), abs=0.001)


def test_a_gate_with_its_fan_takes_twelve_labels():
    circuit = packed_circuit(12, random.Random(1))
    assert len(built(circuit).instance) / len(circuit.gates) == pytest.approx(12, abs=0.3)


@pytest.mark.parametrize("seed", range(4))
def test_the_map_reaches_k_just_if_its_formula_has_a_model_also_with_a_plug_flipped(seed):
    """Many strict gates, so that their leaves crowd the faces, and most flips leave no model."""
    circuit = packed_circuit(3, random.Random(seed), Shape(strict=0.5, strict_per_gap=6))
    answers = set()
    for flipped in (None, *circuit.plugs[:4]):
        changed = circuit._replace(plugs=[-plug if plug == flipped else plug for plug in circuit.plugs])
        reduction = built(changed)
        solution = maxtotal.solve(maxtotal.Instance(reduction.instance.labels))
        assert solution.optimal
        if found := models(changed.clauses):
            assert solution.value == pytest.approx(reduction.threshold, abs=1e-6)
            assert frozenset(maxtotal.decode(reduction.instance, solution.labeling).assignment) in found
        else:
            assert solution.value < reduction.threshold - reduction.gap + 1e-6
        answers.add(bool(found))
    assert answers == {True, False}


def test_blocks_that_are_linked_without_a_wire_get_a_certificate(tmp_path):
    instance = maxtotal.generate_map("packed", 3, 1).instance
    maxtotal.write_certificate(instance, None, tmp_path)
    assert maxtotal.check_certificate(instance, tmp_path, formula=maxtotal.generate("packed", 3, 1)).valid
    assert not maxtotal.check_certificate(instance, tmp_path, formula=maxtotal.generate("packed", 3, 2)).valid
