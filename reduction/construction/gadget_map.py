"""Which gadget each label belongs to, and the states of each block. It is stored in the instance file.

The map holds all that `encode`, `decode` and the drawings need, so that they work on a stored instance whatever a
later release would build from the same formula.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.bent_blocks import BENT
from maxtotal.reduction.layout.layout import Layout
from maxtotal.solver.errors import InputError
from maxtotal.solver.model import TAU, Floats, Instance, Ints
from maxtotal.solver.support.arrays import expand, starts

KEY = "reduction"
ROLES = ("variable", "reader", "pipe", "clause", "crossover")


class Part(NamedTuple):
    """A gadget. ``variable`` is 0 for a clause, and ``clause`` is -1 for a variable."""

    role: Literal["variable", "reader", "pipe", "clause", "crossover"]
    variable: int
    clause: int


class Kind(NamedTuple):
    """A block in one orientation: its share of K, and ``states[state, label]`` as ``start, length``.

    In the bent style, ``deficits`` has what each state loses with the ``price`` of its ports.
    """

    name: str
    best: float
    states: Floats
    deficits: tuple[float, ...] | None = None
    price: float | None = None


class Blocks(NamedTuple):
    """A row for each placed block. Its labels run from ``first`` to the next block's."""

    kind: Ints
    phase: Ints
    part: Ints
    first: Ints


@dataclass(frozen=True)
class Share:
    """The part of K that comes from one kind of block in one kind of gadget."""

    gadget: str
    block: str
    count: int
    labels: int
    total: float


@dataclass(frozen=True, eq=False)
class GadgetMap:
    """``pieces`` has rows ``kind, copies, phase, part``, in the order of the labels. Copies alternate in phase.

    A block with phase p is in state p when its variable is true. ``formula``'s literals are in the order of their
    clause's states. The bent style has no ``layout``, but ``turns``: for each block the angle by which its kind is
    turned, and the angle by which it bends if it is a wire's label.
    """

    style: str
    margin: float
    tilt: float
    formula: PlanarFormula
    layout: Layout | None
    kinds: list[Kind]
    parts: list[Part]
    pieces: Ints
    turns: Floats | None = None

    @cached_property
    def sizes(self) -> Ints:
        """The labels in a block of each kind."""
        return np.array([kind.states.shape[1] for kind in self.kinds], np.int64)

    @cached_property
    def part_columns(self) -> Ints:
        """Each part's role, variable and clause as numbers."""
        return np.array([(ROLES.index(role), *rest) for role, *rest in self.parts], np.int64).reshape(-1, 3)

    @cached_property
    def blocks(self) -> Blocks:
        piece, copy = expand(np.zeros(len(self.pieces), np.int64), self.pieces[:, 1])
        kind, phase, part = (self.pieces[piece, column].astype(np.int32) for column in (0, 2, 3))
        return Blocks(kind, ((phase + copy) % 2).astype(np.int8), part, np.cumsum(self.sizes[kind]) - self.sizes[kind])

    @cached_property
    def block_of_label(self) -> Ints:
        return np.arange(len(self.blocks.kind), dtype=np.int32).repeat(self.sizes[self.blocks.kind])

    @cached_property
    def state_table(self) -> Floats:
        """The ranges of all kinds and states, one below the other; with ``turns``, of all blocks and states."""
        table = np.concatenate([np.empty((0, 2)), *(kind.states.reshape(-1, 2) for kind in self.kinds)])
        if self.turns is None:
            return table
        first = starts(self._rows)[self.blocks.kind]
        block, row = expand(first, first + self._rows[self.blocks.kind])
        (turn, bend), left = self.turns[block].T, row == first[block]
        return np.column_stack(
            [(table[row, 0] + turn + bend * left) % TAU, table[row, 1] + np.where(left, -bend, bend)]
        )

    @cached_property
    def _rows(self) -> Ints:
        return np.array([kind.states.size // 2 for kind in self.kinds], np.int64)

    def state_rows(self) -> tuple[Ints, Ints]:
        """For each label, its row of `state_table` in state 0, and how many rows further each next state is."""
        kind, block = self.blocks.kind, self.block_of_label
        first_row = starts(self._rows)[kind] if self.turns is None else starts(self._rows[kind])[:-1]
        return (first_row - self.blocks.first)[block] + np.arange(len(block)), self.sizes[kind][block]

    def ranges(self, state: Ints) -> Floats:
        """Every label's range when each block is in its ``state``."""
        row, stride = self.state_rows()
        return self.state_table[row + state[self.block_of_label] * stride]

    def deficits(self, state: Ints) -> Floats:
        """What each block loses in its state, in the bent style."""
        first = starts(np.array([len(kind.states) for kind in self.kinds], np.int64))
        return np.array([lost for kind in self.kinds for lost in kind.deficits or ()])[first[self.blocks.kind] + state]

    def breakdown(self) -> list[Share]:
        """K by gadget and block."""
        found: dict[tuple[str, str], list[tuple[int, int]]] = {}
        copies = np.zeros((len(ROLES), len(self.kinds)), np.int64)
        np.add.at(copies, (self.part_columns[self.pieces[:, 3], 0], self.pieces[:, 0]), self.pieces[:, 1])
        for role, kind in np.argwhere(copies).tolist():
            found.setdefault((ROLES[role], self.kinds[kind].name), []).append((kind, int(copies[role, kind])))
        return [
            Share(
                role,
                name,
                sum(count for _, count in rows),
                sum(count * int(self.sizes[kind]) for kind, count in rows),
                math.fsum(count * self.kinds[kind].best for kind, count in rows),
            )
            for (role, name), rows in sorted(found.items(), key=lambda item: (ROLES.index(item[0][0]), item[0][1]))
        ]

    def variable_name(self, variable: int) -> str:
        """``x`` for the user's variables and ``y`` for those that were added."""
        added = variable - self.formula.source.variables
        return f"y{added}" if added > 0 else f"x{variable}"

    def clause_name(self, clause: int) -> str:
        """``C`` and the number in the user's file, or ``D`` for a clause of a crossover."""
        origin = self.formula.origins[clause]
        return f"C{origin + 1}" if origin >= 0 else f"D{clause + 1}"

    def part_name(self, part: int) -> str:
        role, variable, clause = self.parts[part]
        if role == "crossover":
            return "crossover of " + " and ".join(self.variable_name(abs(one)) for one in self.formula.clauses[clause])
        names = [self.variable_name(variable)] * (variable > 0) + [self.clause_name(clause)] * (clause >= 0)
        return f"{role} {' to '.join(names)}"

    def to_json(self) -> dict[str, Any]:
        formula, layout = self.formula, self.layout
        return {
            "style": self.style,
            "margin": self.margin,
            "tilt": self.tilt,
            "source": {"variables": formula.source.variables, "clauses": formula.source.clauses},
            "clauses": formula.clauses,
            "origins": formula.origins,
            "definitions": formula.definitions,
            "crossovers": formula.crossovers,
            "split_clauses": formula.split_clauses,
            **({"turns": self.turns} if layout is None else {"layout": {"x": layout.x, "y": layout.y}}),
            "kinds": [
                {key: value for key, value in kind._asdict().items() if value is not None} for kind in self.kinds
            ],
            "parts": self.part_columns,
            "pieces": self.pieces,
        }

    @classmethod
    def of(cls, instance: Instance) -> GadgetMap:
        """The instance's gadget map. Raises `InputError` if it has none, or one that does not fit its labels."""
        if KEY not in instance.extra:
            raise InputError("the instance has no gadget map: it was stripped, or not made by `reduce`")
        try:
            gadgets = cls._parse(instance.extra[KEY])
            gadgets._validate(len(instance))
        except (KeyError, IndexError, TypeError, ValueError, OverflowError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else error
            raise InputError(f"the instance's gadget map is damaged: {cause}") from None
        return gadgets

    @classmethod
    def _parse(cls, stored: dict[str, Any]) -> GadgetMap:
        source, bent = Formula(stored["source"]["clauses"], stored["source"]["variables"]), stored["style"] == BENT
        clauses, definitions = (list(Formula(stored[name]).clauses) for name in ("clauses", "definitions"))
        origins = list(map(int, stored["origins"]))
        formula = PlanarFormula(source, clauses, origins, definitions, stored["crossovers"], stored["split_clauses"])
        kinds = [
            Kind(
                str(k["name"]),
                float(k["best"]),
                np.array(k["states"], float),
                tuple(map(float, k["deficits"])) if bent else None,
            )
            for k in stored["kinds"]
        ]
        if bent:
            kinds = [kind._replace(price=float(k["price"])) for kind, k in zip(kinds, stored["kinds"], strict=True)]
        rows = np.array(stored["parts"], np.int64).reshape(-1, 3).tolist()
        parts = [Part(ROLES[role], variable, clause) for role, variable, clause in rows]  # type: ignore[arg-type]
        pieces = np.array(stored["pieces"], np.int64).reshape(-1, 4)
        layout, turns = None, None
        if bent:
            turns = np.array(stored["turns"], float).reshape(pieces[:, 1].sum(), 2)
        else:
            layout = Layout.unplaced(clauses)
            x, y = (np.array(stored["layout"][axis], np.int64).reshape(getattr(layout, axis).shape) for axis in "xy")
            layout = replace(layout, x=x, y=y)
        style, margin, tilt = str(stored["style"]), float(stored["margin"]), float(stored["tilt"])
        return cls(style, margin, tilt, formula, layout, kinds, parts, pieces, turns)

    def _validate(self, labels: int) -> None:
        formula, (role, variable, clause) = self.formula, self.part_columns.T
        if any(kind.states.ndim != 3 or kind.states.shape[2] != 2 for kind in self.kinds):
            raise ValueError("a kind's states are not rows of ranges")
        if any(kind.deficits is not None and len(kind.deficits) != len(kind.states) for kind in self.kinds):
            raise ValueError("a kind does not have a deficit for each state")
        if (self.pieces < 0).any() or int(self.sizes[self.pieces[:, 0]] @ self.pieces[:, 1]) != labels:
            raise ValueError(f"its pieces do not add up to the {labels} labels")
        defined = (
            abs(literal) <= formula.source.variables + index
            for index, definition in enumerate(formula.definitions)
            for literal in definition
        )
        highest = max(variable.max(initial=0), *(abs(one) for literals in formula.clauses for one in literals), 0)
        if highest > formula.variables or (variable < 0).any() or not all(defined):
            raise ValueError("it names a variable that the formula does not have")
        needed = np.array(
            [2, *(len(literals) + 1 if self.layout else 1 << len(literals) for literals in formula.clauses)]
        )
        needed = needed[np.where(role >= ROLES.index("clause"), clause + 1, 0)[self.pieces[:, 3]]]
        have = np.array([len(kind.states) for kind in self.kinds], np.int64)[self.pieces[:, 0]]
        known = len(formula.origins) == len(formula.clauses) > clause.max(initial=-1)
        if not known or (have != needed).any():
            raise ValueError("its clauses do not match its blocks")
