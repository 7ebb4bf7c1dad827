import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxtotal
from maxtotal import Formula
from maxtotal.reduction.construction.reduce import build, plan
from maxtotal.reduction.layout import difference_constraints
from maxtotal.reduction.styles.grid import single_gadgets, styles
from maxtotal.reduction.styles.grid.wiring import INVERTER
from maxtotal.reduction.styles.table import gadget_map_of
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.sat_oracle import Oracle
from tests.samples import SAT, UNSAT, reduction

STYLES = ["paper", "compact"]


def test_sizes_and_rows_of_the_examples():
    paper = reduction("unsat-6v8c-cycle", "paper")
    assert paper.rows == 1
    assert len(paper.instance) <= 3000
    assert len(reduction("unsat-6v8c-cycle", "compact").instance) <= 900
    assert reduction("sat-5v5c-nocycle", "paper").rows > 1


@pytest.mark.parametrize("seed", range(2))
def test_the_compact_style_takes_at_most_two_fifths_of_the_labels(seed):
    formula = maxtotal.generate("random", 60, seed)
    paper, compact = (len(maxtotal.reduce(formula, style=style).instance) for style in STYLES)
    assert compact <= 0.4 * paper


def test_a_tube_is_opened_in_its_middle():
    """Opened at an end, its 40 rings would lie around each other; in the middle, they make two nests of 20."""
    rings = [[v + 1, v - v % 3 + (v + 1) % 3 + 1] for v in range(120)]
    layout = plan(Formula(rings + [[v + 1, v + 4] for v in range(117)]), "paper").layout
    outermost = layout.variables[np.argmin(layout.y[:120])]
    assert 45 < outermost < 75


@pytest.mark.parametrize("style", STYLES)
def test_the_lemmas_cover_every_block_of_a_reduction(style):
    chosen = styles.STYLES[style]
    proved = [*single_gadgets.pipes(chosen), single_gadgets.variable(chosen, (1, -1, 1))]
    proved += [single_gadgets.run((1.0, *INVERTER, 1.0)), *(single_gadgets.clause(legs, False) for legs in range(4))]
    known = {(piece.block.name, round(piece.block.best(1e-6), 7)) for case in proved for piece in case.wiring.pieces}
    built = maxtotal.reduce(maxtotal.generate("random", 150, 0), style=style)
    assert {(kind.name, round(kind.best, 7)) for kind in gadget_map_of(built.instance).kinds} <= known


def test_the_default_style_depends_on_crossovers():
    assert (reduction("exactly-one", None).style, reduction("crossing", None).style) == ("paper", "compact")


def test_the_files_order_is_kept_where_it_fits_one_row():
    layout = plan(Formula([[3, 5, 1], [2, 3], [4, 5], [7, 6]])).layout
    order = np.abs(layout.literal[np.argsort(layout.x)]).tolist()
    assert (layout.rows, order) == (1, sorted(order))


def test_variable_chains_lie_on_the_grid():
    instance = reduction("unsat-6v8c-cycle", "paper").instance
    gadgets = gadget_map_of(instance)
    on_bar = gadgets.part_columns[gadgets.blocks.part[gadgets.block_of_label], 0] == 0
    points = (
        (instance.labels[on_bar, :2] @ [1, 1j]) * np.exp(-1j * gadgets.tilt) / (math.sqrt(2) * (1 - gadgets.margin))
    )
    assert np.abs(points - points.round()).max() < 1e-9
    assert np.ptp(points.imag) < 1e-9


def test_k_is_the_sum_of_the_papers_values():
    built = reduction("unsat-6v8c-cycle", "paper")
    each = {"chain": 180, "turn": 450, "terminal": 450, "clause": 120 + 3 * 135 + 3 * 450}
    for share in built.breakdown:
        if share.block in each:
            assert share.total == pytest.approx(
                share.count * math.radians(each[share.block]) - 2e-6 * share.labels, abs=1e-7
            )
    assert {share.count for share in built.breakdown if share.block == "clause"} == {8}
    assert sum(share.labels for share in built.breakdown) == len(built.instance)
    assert sum(share.total for share in built.breakdown) == pytest.approx(built.instance.threshold)


def test_reduce_calls_no_solver(monkeypatch):
    monkeypatch.setattr(Oracle, "solve", None)
    monkeypatch.setattr(Deadline, "__init__", None)
    assert maxtotal.reduce(maxtotal.read_dimacs(UNSAT)).threshold == reduction("unsat-6v8c-cycle", "paper").threshold


@settings(max_examples=25)
@given(
    st.integers(3, 14),
    st.integers(0, 999),
    st.sampled_from(STYLES),
    st.sampled_from([1e-8, 1e-6, 1e-2]),
    st.randoms(use_true_random=False),
)
def test_any_assignment_encodes_to_k_less_its_false_clauses_and_decodes_back(size, seed, style, margin, chance):
    formula = Formula(dict.fromkeys(maxtotal.generate("random", size, seed).clauses))
    built = maxtotal.reduce(formula, style=style, margin=margin)
    assignment = tuple(chance.choice((variable, -variable)) for variable in range(1, size + 1))
    labeling, false = maxtotal.encode(built.instance, assignment), formula.falsified(assignment)
    assert maxtotal.check(built.instance, labeling).valid
    assert labeling.total == pytest.approx(built.threshold - len(false) * math.pi / 6, abs=1e-7)
    decoding = maxtotal.decode(built.instance, labeling)
    assert (decoding.assignment, decoding.satisfies) == (assignment, not false)
    assert {loss.gadget for loss in decoding.broken} == {f"clause C{index + 1}" for index in false}


def test_decode_tolerates_sloppy_ranges_and_names_a_broken_pipe():
    instance = reduction("exactly-one").instance
    ranges = maxtotal.encode(instance, [2]).ranges + np.array([1e-6, -2e-6])
    ranges[-1] = 0
    decoding = maxtotal.decode(instance, maxtotal.Labeling(ranges))
    assert decoding.assignment == (-1, 2, -3)
    assert [loss.gadget[:4] + loss.gadget[-2:] for loss in decoding.broken] == ["pipeC4"]


@pytest.mark.parametrize("style", STYLES)
def test_a_layout_compacted_tile_by_tile_is_sound_and_nearly_as_short(monkeypatch, style):
    formula = maxtotal.generate("planted", 50, 1)
    exact = plan(formula, style)
    monkeypatch.setattr(difference_constraints, "_TILE", 150)
    tiled = plan(formula, style)
    assert len(build(tiled).instance) == pytest.approx(tiled.estimate, rel=0.1)
    assert tiled.estimate < 1.25 * exact.estimate


@pytest.mark.parametrize("formula", [maxtotal.read_dimacs(SAT), maxtotal.generate("planted", 2000)])
def test_an_instance_past_the_limit_is_refused(formula):
    with pytest.raises(maxtotal.InputError, match="limit of 500 labels; --max-labels"):
        maxtotal.reduce(formula, max_labels=500)


@pytest.mark.parametrize("options", [{"margin": 0}, {"margin": 0.5}, {"margin": math.nan}, {"style": "gothic"}])
def test_bad_options_are_refused(options):
    with pytest.raises(maxtotal.InputError):
        maxtotal.reduce(Formula([[1]]), **options)


@pytest.mark.parametrize("key", ["kinds", "parts", "pieces", "clauses", "origins", "layout", "source"])
@pytest.mark.parametrize("value", [None, [], [[1]], "text"])
def test_a_damaged_gadget_map_is_bad_input(key, value):
    instance = reduction("one-clause").instance
    damaged = maxtotal.Instance(instance.labels, extra={"reduction": {**instance.extra["reduction"], key: value}})
    with pytest.raises(maxtotal.InputError, match="gadget map is damaged"):
        maxtotal.encode(damaged, [1])
