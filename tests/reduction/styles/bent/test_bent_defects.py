"""Seeded defects of the bent style, and the check that has to notice each."""

import cmath

import pytest

import maxtotal
from maxtotal.reduction.gadgets.blocks import Pin
from maxtotal.reduction.styles.bent import blocks as bent_blocks
from maxtotal.reduction.styles.bent import lemmas as bent_lemmas
from maxtotal.reduction.styles.bent import placement as bent_gadgets
from maxtotal.reduction.styles.bent.blocks import CROSSOVER, FAN, ONE, OR2, OR3, XOR
from tests.samples import SAT, UNSAT


@pytest.fixture(autouse=True)
def forget_tables():
    bent_gadgets.table_of.cache_clear()
    yield
    bent_gadgets.table_of.cache_clear()


@pytest.mark.parametrize(
    ("lemma", "owner", "name", "value"),
    [
        ("fan", FAN, "ports", (Pin(0, 20), *FAN.ports[1:])),
        ("or3", OR3, "anchors", (0j, cmath.rect(1, -0.4))),
        ("or2", OR2, "best", 365),
        ("exactly-one", ONE, "price", 0),
        ("xor", XOR, "good", XOR.good[:3]),
        ("crossover", CROSSOVER, "good", ("llll", "llrr", "rrll", "rrrr")),
        ("wire law", bent_lemmas, "MAX_PRICE", 80.0),
        ("or3", bent_lemmas, "GAP", 0.3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_block_fails_its_lemma(monkeypatch, lemma, owner, name, value):
    monkeypatch.setitem(vars(owner), name, value)
    assert lemma in {one.name for one in maxtotal.lemmas(style="bent") if not one.holds}


def test_every_lemma_holds_within_its_enclosure():
    found = maxtotal.lemmas()
    assert all(lemma.holds for lemma in found)
    assert {"wire law", "ports", "crossover", "turn"} <= {lemma.name for lemma in found}
    of_one_gadget = [one for one in found if one.name not in ("conflicts", "ports") and not one.name.startswith("tile")]
    for lemma in of_one_gadget:
        low, high = lemma.enclosure
        assert low - 1e-8 <= lemma.computed <= high + 1e-8 < low + 1e-5


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [(OR3, "true", "rrr"), (OR3, "best", 440), (bent_blocks, "WIRE", 180.2), (bent_blocks, "GAP", 1.0)],
    ids=["a literal negated", "a clause's share", "a wire's share", "the gap"],
)
def test_a_wrong_construction_fails_verification_and_gets_no_certificate(monkeypatch, tmp_path, owner, name, value):
    monkeypatch.setitem(vars(owner), name, value)
    results = [maxtotal.verify(maxtotal.read_dimacs(path), style="bent") for path in (SAT, UNSAT)]
    wrong = [result for result in results if not result.agree]
    assert wrong
    for result in wrong:
        try:
            maxtotal.write_certificate(result.reduction.instance, None, tmp_path)
        except maxtotal.MaxTotalError:
            continue
        assert not maxtotal.check_certificate(result.reduction.instance, tmp_path).valid
