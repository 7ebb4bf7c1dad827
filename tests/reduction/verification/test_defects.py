"""Seeded defects. Each one breaks the product's own construction, and names the check that has to notice."""

import cmath
import contextlib
import math
from dataclasses import replace

import pytest

import maxtotal
from maxtotal import Formula
from maxtotal.reduction.construction import reduce as reducing
from maxtotal.reduction.gadgets import blocks as terms
from maxtotal.reduction.gadgets import squares
from maxtotal.reduction.gadgets.blocks import Arc, Pin
from maxtotal.reduction.styles.grid import blocks, compaction, gadget_extents, lemmas, placement, router, styles, wiring
from maxtotal.reduction.styles.grid.blocks import T_TURN, TERMINAL, TURN
from maxtotal.reduction.verification import verify as verifying
from tests.samples import UNSAT

SATISFIABLE = Formula([[1, 2, 3], [-1, -2], [-1, -3], [-2, -3], [2]])
UNSATISFIABLE = maxtotal.read_dimacs(UNSAT)


@pytest.fixture(autouse=True)
def forget_measurements():
    caches = [blocks.oriented, blocks.clause, blocks.t_turn, wiring.run_links]
    caches += [gadget_extents.fitting, gadget_extents.metrics, gadget_extents.reader]
    for cached in caches:
        cached.cache_clear()
    yield
    for cached in caches:
        cached.cache_clear()


def alter(instance, **fields):
    return lambda patch: [patch.setitem(vars(instance), name, value) for name, value in fields.items()]


def wrap(owner, name, change):
    """Pass the result of a function through ``change``."""

    def seed(patch):
        original = getattr(owner, name)
        patch.setattr(owner, name, lambda *arguments, **options: change(original(*arguments, **options)))

    return seed


def setting(owner, name, value):
    return lambda patch: patch.setattr(owner, name, value)


def clause(change):
    return wrap(
        gadget_extents, "clause", lambda block: replace(block, **change(block)) if len(block.pins) == 3 else block
    )


def without_terminal(block):
    return {
        "anchors": block.anchors[:-2],
        "links": block.links[:-2],
        "states": tuple(state[:-2] for state in block.states),
    }


def shifted_threshold(amount):
    return wrap(verifying, "reduce", lambda built: replace(built, threshold=built.threshold + amount))


def solved(change):
    return wrap(
        verifying,
        "solve_until",
        lambda solution: replace(solution, labeling=maxtotal.Labeling(change(solution.labeling.ranges))),
    )


def careless(seed):
    """The same defect, with the confirmation of conflicts switched off."""
    return lambda patch: (seed(patch), patch.setattr(reducing, "confirm", lambda *_: None))


def nudged(labels):
    labels[len(labels) // 2, 0] += 0.01
    return labels


def stuck_clause(block):
    return {"pins": (block.pins[0], block.pins[1]._replace(direction=255), block.pins[2])}


DEFECTS = {
    "a turn's anchor moved": (
        "lemma turn",
        alter(TURN, anchors=(0j, cmath.rect(0.97, math.radians(30)), TURN.anchors[2])),
    ),
    "a lopsided turn": ("lemma turn", alter(TURN, pins=(Pin(0, 180), Pin(1, 90), Pin(2, -30)))),
    "a T-turn that leaves at 60°": ("lemma T-turn", alter(T_TURN, pins=(Pin(0, 180), Pin(1, 60), Pin(2, -60)))),
    "a short link that its T-turn is not told of": ("lemma compact pipes", setting(styles, "t_turn", lambda _: T_TURN)),
    "a turn's state too long": (
        "lemma turn",
        alter(TURN, states=tuple((b._replace(high=b.high + 30), c, d) for b, c, d in TURN.states)),
    ),
    "a terminal of one label": (
        "lemma terminal",
        alter(TERMINAL, anchors=(0j,), links=(), states=((Arc(0, 180),), (Arc(180, 360),))),
    ),
    "a bent terminal": ("lemma terminal", alter(TERMINAL, anchors=(0j, terms.step(30)))),
    "a missing terminal at a bend": ("lemma paper reader", setting(wiring.Wiring, "end", lambda *_: None)),
    "an inverter of four labels": (
        "lemma inverter",
        setting(lemmas, "INVERTER", [1.0] * 3),
    ),
    "a clause with a missing terminal": ("lemma clause of 3 above", clause(without_terminal)),
    "a clause's pipe at a wrong angle": ("lemma clause of 3 above", clause(stuck_clause)),
    "a clause worth too much": ("lemma clause of 3 above", clause(lambda block: {"deficit": 45})),
    "a mirrored clause": (
        "lemma clause of 3 below",
        wrap(gadget_extents, "clause", lambda block: blocks.oriented(block, 0, True)),
    ),
    "a gap that is claimed too large": ("lemma turn", setting(blocks, "GAP", math.pi / 4)),
    "a pitch beyond √2": ("construction", setting(squares, "pitch", lambda margin: math.sqrt(2) * (1 + margin))),
    "an anchor moved in the instance": ("construction", wrap(placement, "unit_squares", nudged)),
    "an anchor moved and not confirmed": ("threshold", careless(wrap(placement, "unit_squares", nudged))),
    "no tilt": ("construction", setting(squares, "TILT", 0)),
    "touching pipes": ("construction", setting(compaction, "CLEARANCE", -2)),
    "a corner that turns the wrong way": (
        "construction",
        alter(styles.COMPACT, corner=lambda w, tip, way, link, turn=styles.COMPACT.corner: turn(w, tip, -way, link)),
    ),
    "wrong parity in every pipe": (
        "encode",
        setting(router, "_Pipe", lambda *fields, pipe=router._Pipe: pipe(*fields[:4], not fields[4])),
    ),
    "negations ignored": (
        "gap",
        setting(router, "_Pipe", lambda *fields, pipe=router._Pipe: pipe(*fields[:4], fields[1])),
    ),
    "a clause left out": (
        "gap",
        wrap(
            placement,
            "planarize",
            lambda planar: replace(planar, clauses=planar.clauses[1:], origins=planar.origins[1:], rotation=None),
        ),
    ),
    "K too high": ("threshold", shifted_threshold(1e-3)),
    "K too low": ("gap", shifted_threshold(-math.pi / 6)),
    "K without the margin": (
        "threshold",
        setting(terms, "half_conflict", lambda length, margin, half=terms.half_conflict: half(length, 0)),
    ),
    "a solver that overshoots": ("labeling", solved(lambda ranges: ranges + [0, 1e-7])),  # noqa: RUF005
    "a decoder that negates": (
        "decode",
        wrap(verifying, "decode", lambda found: replace(found, assignment=tuple(-v for v in found.assignment))),
    ),
}


def complaints(kind):
    if kind.startswith("lemma"):
        style = "paper" if "paper" in kind else "compact"
        return {f"lemma {lemma.name}" for lemma in maxtotal.lemmas(style=style) if not lemma.holds}
    try:
        results = [maxtotal.verify(formula, style="compact") for formula in (SATISFIABLE, UNSATISFIABLE)]
    except maxtotal.ConstructionError:
        return {"construction"}
    assert all(result.agree == (not result.failures) for result in results)
    return {failure.kind for result in results for failure in result.failures}


def test_without_a_defect_nothing_is_found():
    assert complaints("lemma") == complaints("verify") == set()


@pytest.mark.parametrize("name", DEFECTS)
def test_the_defect_is_caught(name, monkeypatch):
    kind, seed = DEFECTS[name]
    seed(monkeypatch)
    assert kind in complaints(kind)


# With these, `reduce` gives no map, or one for which the claim still holds. Negating every literal keeps the answer.
HARMLESS = {
    "an inverter of four labels",
    "a clause's pipe at a wrong angle",
    "a gap that is claimed too large",
    "no tilt",
    "touching pipes",
    "wrong parity in every pipe",
    "K too high",
    "K too low",
    "K without the margin",
    "a solver that overshoots",
    "a decoder that negates",
}


@pytest.mark.parametrize("name", [name for name in DEFECTS if name not in HARMLESS])
def test_a_defect_that_falsifies_the_claim_gets_no_valid_certificate(name, monkeypatch, tmp_path):
    careless(DEFECTS[name][1])(monkeypatch)
    falsified = 0
    for formula, satisfiable in ((SATISFIABLE, True), (UNSATISFIABLE, False)):
        instance = maxtotal.reduce(formula, style="compact").instance
        solution = maxtotal.solve(instance, time_limit=5)
        loss = instance.threshold - (solution.upper if satisfiable else solution.value)
        if loss > instance.gap / 4 if satisfiable else loss < 3 * instance.gap / 4:
            falsified += 1
            with contextlib.suppress(maxtotal.MaxTotalError):
                maxtotal.write_certificate(instance, None, tmp_path)
                assert not maxtotal.check_certificate(instance, tmp_path, formula=formula).valid
    assert falsified


def test_removing_one_inverter_changes_the_answer_and_fails_the_verification(monkeypatch):
    original, removed = router._Pipe.runs, []

    def runs(pipe, style, starts_left):
        links = original(pipe, style, starts_left)
        if not removed and links[0].count(0.75) == 4:
            removed.append(pipe)
            return original(pipe, style, not starts_left)
        return links

    before = len(maxtotal.reduce(UNSATISFIABLE).instance)
    monkeypatch.setattr(router._Pipe, "runs", runs)
    result = maxtotal.verify(UNSATISFIABLE)
    assert len(result.reduction.instance) == before - 1
    assert (result.agree, result.satisfiable) == (False, False)
    assert result.solution.value == pytest.approx(result.threshold, abs=1e-6)
