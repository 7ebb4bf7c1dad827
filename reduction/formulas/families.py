"""Families of formulas: planar 3-CNF, or planar as graphs of XOR and exactly-one constraints."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import combinations, count, islice, product
from typing import NamedTuple

from scipy.spatial import Delaunay

from maxtotal.reduction import VERSION
from maxtotal.reduction.formulas import lattices
from maxtotal.reduction.formulas.chance import pick, shuffled, signed
from maxtotal.reduction.formulas.circuits import Circuit
from maxtotal.reduction.formulas.dimacs import MAX_FORMULA
from maxtotal.reduction.formulas.formula import Clause, Formula
from maxtotal.reduction.formulas.lattices import Lattice, exactly_one, hexagon
from maxtotal.reduction.formulas.packed import PackedCircuit, packed_circuit
from maxtotal.solver.errors import InputError

Node = tuple[int, ...]
Edge = tuple[Node, Node]


def _scopes(size: int, chance: random.Random, pairs: float) -> list[list[int]]:
    """The triangles of a Delaunay triangulation of random points, and ``pairs`` of its edges for each point."""
    points = [(chance.random(), chance.random()) for _ in range(size)]
    triangles = sorted(sorted(corners) for corners in (Delaunay(points).simplices + 1).tolist())
    edges = sorted({edge for triangle in triangles for edge in combinations(triangle, 2)})
    return triangles + [list(edges[pick(len(edges), chance)]) for _ in range(round(pairs * size))]


def random_planar(size: int, chance: random.Random, pairs: float = 1.0) -> list[Clause]:
    """Without the clauses of two literals, nearly every such formula would be satisfiable."""
    return [signed(scope, chance) for scope in _scopes(size, chance, pairs)]


def _planted(size: int, chance: random.Random, _: bool) -> list[Clause]:
    true = set(signed(range(1, size + 1), chance))
    clauses = []
    for scope in _scopes(size, chance, 1.0):
        clause = signed(scope, chance)
        while true.isdisjoint(clause):
            clause = signed(scope, chance)
        clauses.append(clause)
    return clauses


def _edges_at(edges: list[Edge], chance: random.Random) -> dict[Hashable, list[int]]:
    """For each node, a literal for each of its edges. Numbers and signs are random."""
    around: dict[Hashable, list[int]] = {}
    numbers = shuffled(range(1, len(edges) + 1), chance)
    for edge, literal in zip(edges, signed(numbers, chance), strict=True):
        for node in edge:
            around.setdefault(node, []).append(literal)
    return around


def _honeycomb(size: int, chance: random.Random, satisfiable: bool) -> list[Clause]:
    """A perfect matching in a hexagon of hexagons; without one central node there is none."""
    nodes = set(hexagon(size))
    if not satisfiable:
        nodes.remove((1, 0, 0))
    edges: list[Edge] = [
        ((a, b, c), other)
        for a, b, c in sorted(nodes)
        for other in ((a + 1, b, c), (a, b + 1, c), (a, b, c + 1))
        if other in nodes
    ]
    return [clause for literals in _edges_at(edges, chance).values() for clause in exactly_one(*literals)]


def _parity(size: int, chance: random.Random, satisfiable: bool) -> list[Clause]:
    """Tseitin's formula on a square grid: each node fixes the parity of its edges, and an odd sum contradicts."""
    cells = list(product(range(size), repeat=2))
    # Edges come in this order at each node: left, down, up, right. The two halves of a node below keep to one side.
    edges: list[Edge] = [((x, y), other) for x, y in cells for other in ((x, y + 1), (x + 1, y)) if max(other) < size]
    charges = [chance.random() < 0.5 for _ in cells[1:]]
    charges.append(sum(charges) % 2 == satisfiable)
    clauses: list[Clause] = []
    unused = count(len(edges) + 1)
    for literals, odd in zip(_edges_at(edges, chance).values(), charges, strict=True):
        if len(literals) == 4:  # a new variable stands for the first two
            half = next(unused)
            clauses += _exclusive_or(literals[0], literals[1], half, unused)
            literals = [half, *literals[2:]]
        a, b, *rest = literals
        if odd:
            a = -a
        if rest:
            clauses += _exclusive_or(a, b, rest[0], unused)
        else:
            clauses += [(a, -b), (-a, b)]
    return clauses


def _exclusive_or(a: int, b: int, c: int, unused: Iterator[int]) -> list[Clause]:
    """a ⊕ b ⊕ c = 0 with three new variables. Its four usual clauses on the same three variables are not planar.

    A new variable stands between each two of a, b, c, and says that just these two are true. At most one is
    true, and each of a, b, c is true exactly when one of the two beside it is.
    """
    clauses: list[Clause] = []
    ca, ab, bc = islice(unused, 3)
    for before, literal, after in ((ca, a, ab), (ab, b, bc), (bc, c, ca)):
        clauses += [(-literal, before, after), (literal, -before), (literal, -after), (-before, -after)]
    return clauses


@dataclass(frozen=True)
class Family:
    """``answers`` are those that can be asked for, the default first, and ``reason`` is why they are known.
    ``clauses`` is about how many a size has."""

    build: Callable[[int, random.Random, bool], list[Clause] | Lattice | Circuit | PackedCircuit]
    smallest: int
    answers: tuple[bool, ...]
    reason: str
    clauses: Callable[[int], float]
    description: str


FAMILIES = {
    "random": Family(
        build=lambda size, chance, _: random_planar(size, chance),
        smallest=3,
        answers=(),
        reason="",
        clauses=lambda size: 3 * size,
        description="A clause with random signs in each triangle of a Delaunay triangulation, and as many binary "
        "clauses as variables. The size is the number of variables. These are large rather than hard.",
    ),
    "planted": Family(
        build=_planted,
        smallest=3,
        answers=(True,),
        reason="a planted assignment",
        clauses=lambda size: 3 * size,
        description="As random, with each clause true under a hidden assignment. These are large rather than hard.",
    ),
    "honeycomb": Family(
        build=_honeycomb,
        smallest=1,
        answers=(False, True),
        reason="the parity of the nodes",
        clauses=lambda size: 24 * size**2,
        description="A perfect matching in a hexagon of hexagons, which has none if a central node is missing. The "
        "size is the number of rings. Hard for resolution; matching has a polynomial algorithm.",
    ),
    "parity": Family(
        build=_parity,
        smallest=2,
        answers=(False, True),
        reason="the parity of the charges",
        clauses=lambda size: 24 * size**2,
        description="Tseitin's formula on a square grid, with each XOR as 12 planar clauses. The size is the grid's "
        "side. Hard for resolution; Gaussian elimination is polynomial.",
    ),
    "xor": Family(
        build=lattices.xor,
        smallest=2,
        answers=(False, True),
        reason="the parity of the plugs",
        clauses=lambda size: 24 * size**2 + 6 * size,
        description="Tseitin's formula on a hexagon of hexagons, with one XOR block for each node and random values "
        "at the rim. The size is the number of rings. Exponential in the rings for resolution and for "
        "elimination; Gaussian elimination is polynomial.",
    ),
    "matching": Family(
        build=lattices.matching,
        smallest=2,
        answers=(False, True),
        reason="the count of the two colours",
        clauses=lambda size: 24 * size**2 + 6 * size,
        description="A perfect matching in a hexagon of hexagons, with one label for each node and each edge, and "
        "some nodes of the rim matched outward. The size is the number of rings. Hard for resolution; "
        "linear programming and matching algorithms are polynomial.",
    ),
    "circuit": Family(
        build=lambda size, chance, _: Circuit(size, chance),
        smallest=3,
        answers=(True,),
        reason="a planted run",
        clauses=lambda size: 9 * size**2,
        description="A planar reversible circuit of XOR and Toffoli gates, with every other input and output fixed as "
        "in a planted run. The size is the number of wires. No polynomial shortcut is known.",
    ),
    "packed": Family(
        build=lambda size, chance, _: packed_circuit(size, chance),
        smallest=2,
        answers=(True,),
        reason="a planted run",
        clauses=lambda size: 12 * size**2 + 3 * size,
        description="A circuit of XOR gates and fans that fills a hexagon of hexagons, with three of its sides fixed "
        "as in a planted run. A few gates are missing, and some near them are nonlinear. The size is the number of "
        "rings. No polynomial shortcut is known.",
    ),
}

PLANAR_FAMILIES = ("random", "planted", "honeycomb", "parity")
"""Those whose clauses are planar as they stand. The others come with a map of the bent style."""


def known_answer(family: str, satisfiable: bool | None) -> bool | None:
    """The answer that the family's construction guarantees, if it does."""
    if family not in FAMILIES:
        raise InputError(f"the family must be one of {', '.join(FAMILIES)}, not {family!r}")
    answers = FAMILIES[family].answers
    if satisfiable is not None and satisfiable not in answers:
        raise InputError(f"the {family} family cannot promise {'a ' if satisfiable else 'an un'}satisfiable formula")
    return answers[0] if satisfiable is None and answers else satisfiable


def provenance(family: str, size: int, seed: int, satisfiable: bool | None) -> list[str]:
    """The comments at the top of a generated file: enough to make it again."""
    flag = {True: " --answer sat", False: " --answer unsat", None: ""}[satisfiable]
    return [f"maxtotal {VERSION}", f"seed {seed}", f"maxtotal generate {family} --size {size} --seed {seed}{flag}"]


class Member(NamedTuple):
    """A formula of a family, with the model that was planted and the lattice that it lies on, if it has them."""

    formula: Formula
    planted: list[int] | None = None
    lattice: Lattice | Circuit | PackedCircuit | None = None


def member(family: str, size: int, seed: int, satisfiable: bool | None, max_formula: int = MAX_FORMULA) -> Member:
    answer = known_answer(family, satisfiable)
    chosen = FAMILIES[family]
    if size < chosen.smallest or seed < 0:
        raise InputError(f"the {family} family needs a size of at least {chosen.smallest}, and a seed of at least 0")
    clauses = math.ceil(chosen.clauses(size))
    if clauses > max_formula:
        raise InputError(f"about {clauses:,} clauses are past the limit of {max_formula:,}; --max-formula raises it")
    built = chosen.build(size, random.Random(seed), bool(answer))
    if isinstance(built, list):
        return Member(Formula(built))
    return Member(Formula(built.clauses), built.planted, built)


def generate(
    family: str, size: int, seed: int = 0, *, satisfiable: bool | None = None, max_formula: int = MAX_FORMULA
) -> Formula:
    """A formula of a family.

    ``random`` and ``planted`` have ``size`` variables, and ``circuit`` so many wires. ``packed`` has ``size``
    rings. So have ``honeycomb``, ``xor`` and ``matching``, and ``parity`` has a grid with that side; these four are
    unsatisfiable unless ``satisfiable`` is asked for.

    >>> generate("honeycomb", 5).variables
    207
    """
    return member(family, size, seed, satisfiable, max_formula).formula
