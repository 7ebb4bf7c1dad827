"""Which gadget each label belongs to, and the states of each block. It is stored in the instance file.

The map holds all that `encode`, `decode`, certificates and drawings need, so that they work on a stored instance
whatever a later release would build from the same formula. Each construction has a subclass for what is its own.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.blocks import pitch
from maxtotal.reduction.gadgets.parts import FIRST_GATE, ROLES, Blocks, Kind, Part, Role, Share
from maxtotal.reduction.gadgets.wires import Wires, shown_at
from maxtotal.reduction.layout.layout import Layout
from maxtotal.solver.geometry.neighbours import meeting_pairs
from maxtotal.solver.model import TAU, Bools, Floats, Instance, Ints, Labeling
from maxtotal.solver.support.arrays import components, expand, starts

KEY = "reduction"
"""Where an instance keeps its gadget map."""

_SHORT = 0.999
"""A link of less than so many pitches is short on purpose, and not by rounding."""

_ROLE, _VARIABLE, _CLAUSE = range(3)
"""The columns of `GadgetMap.part_columns`."""

_KIND, _COPIES, _PHASE, _PART = range(4)
"""The columns of `GadgetMap.pieces`."""


@dataclass(frozen=True, eq=False)
class GadgetMap(ABC):
    """``pieces`` has rows ``kind, copies, phase, part``, in the order of the labels. Copies alternate in phase.

    A carrier's block with phase p is in state p when its variable is true, and in the other one when it is false.
    A gate reads the literals ``formula.clauses[part.clause]``, and `gate_state` makes a state of their values.
    ``layout`` has the bars and legs, if the gadgets lie along such.
    """

    style: str
    margin: float
    tilt: float
    formula: PlanarFormula
    kinds: list[Kind]
    parts: list[Part]
    pieces: Ints
    layout: Layout | None = None

    roles: ClassVar[tuple[Role, ...]]
    """The kinds of gadget that the construction has."""

    variable_roles: ClassVar[tuple[Role, ...]]
    """Those that count as part of their variable: they tell its value, and carry its name in a drawing."""

    is_matrix: ClassVar[bool] = False
    """Whether each of the user's variables runs down a column, and each of the user's clauses along a row to its gate
    at the right end. Drawings then put their names on the rim."""

    gates_called: ClassVar[str] = "clauses"
    """What the viewer calls the gates that an assignment has to satisfy."""

    has_bit_states: ClassVar[bool] = True
    """Whether a gate's state has a bit for each literal, and each kind lists its ``deficits``. If not, the viewer
    takes a state to be the place of the first true literal. It knows no third way to override `gate_state`."""

    # What a construction has to say.

    @abstractmethod
    def _own_json(self) -> dict[str, Any]:
        """What it stores beyond the fields of this class."""

    @classmethod
    @abstractmethod
    def _own_fields(cls, stored: dict[str, Any], formula: PlanarFormula, pieces: Ints) -> dict[str, Any]:
        """The fields that `_own_json` has stored."""

    # What a construction may say in its own way.

    @staticmethod
    def gate_state(truths: Sequence[bool]) -> int:
        """Bit k of a gate's state says that its literal k is true."""
        return sum(1 << pin for pin, is_true in enumerate(truths) if is_true)

    @staticmethod
    def gate_states(literals: int) -> int:
        """How many states a gate has."""
        return 1 << literals

    @classmethod
    def _kind(cls, stored: dict[str, Any]) -> Kind:
        deficits = tuple(map(float, stored["deficits"]))
        return Kind(str(stored["name"]), float(stored["best"]), np.array(stored["states"], float), deficits)

    def deficits(self, state: Ints) -> Floats:
        """What each block loses in its state."""
        first = starts(np.array([len(kind.states) for kind in self.kinds], np.int64))
        table = np.array([lost for kind in self.kinds for lost in kind.deficits or ()])
        return table[first[self.blocks.kind] + state]

    def dues(self, labeling: Labeling) -> Floats:
        """What each block's ranges have to add up to in the labeling, so that nothing is lost there."""
        return np.array([kind.best for kind in self.kinds])[self.blocks.kind]

    def values(self, labeling: Labeling) -> list[bool]:
        """Each variable's value, at its own index: the state that its labels' ranges are closer to.

        Blocks of the kind "terminal" have no say, since their outer label may lean either way.
        """
        blocks = self.blocks
        is_terminal = np.array([kind.name == "terminal" for kind in self.kinds], bool)
        speaks = self.has_role(*self.variable_roles)[blocks.part] & ~is_terminal[blocks.kind]
        labels = np.flatnonzero(speaks[self.block_of_label])
        found = labeling.ranges[labels]
        if_true = self.ranges(np.where(speaks, blocks.phase, 0))[labels]
        if_false = self.ranges(np.where(speaks, 1 - blocks.phase, 0))[labels]
        variable = self.part_columns[self.part_of_label[labels], _VARIABLE]
        votes = np.bincount(variable, _overlap(found, if_true) - _overlap(found, if_false), self.formula.variables + 1)
        return (votes > 0).tolist()

    def wires(self, instance: Instance) -> Wires:
        """A certificate's block is a gadget, or a stretch of a variable between two readers. None is cut at a short
        link."""
        pairs = meeting_pairs(instance.labels)
        part = self.part_of_label
        step = np.diff(instance.labels[pairs, :2], axis=1)[:, 0] @ [1, 1j]
        short = np.abs(step) < _SHORT * pitch(self.margin)
        block_of = components(len(instance), pairs[(part[pairs[:, 0]] == part[pairs[:, 1]]) | short])[1]
        cut = block_of[pairs[:, 0]] != block_of[pairs[:, 1]]
        ends = pairs[cut]
        left = np.angle(step[cut]) + TAU / 8

        # At least one end carries a variable, and its range when that is true tells the sign.
        second_carries = self.is_gate[part[ends[:, 0]]]
        carrier = np.where(second_carries, ends[:, 1], ends[:, 0])
        when_true = self.ranges(np.where(self.is_gate[self.blocks.part], 0, self.blocks.phase))[carrier]
        sign = np.where(shown_at(when_true, left) != second_carries, 1, -1)
        literal = sign * self.part_columns[part[carrier], _VARIABLE]
        price = np.array([kind.price or 0.0 for kind in self.kinds])[self.blocks.kind[self.block_of_label[ends]]]
        # If both blocks name a price, they name the same one, each from its own side.
        of_first, of_second = price.T
        return Wires(block_of, ends, literal, np.where(of_first != 0, of_first, -of_second), left)

    @cached_property
    def state_table(self) -> Floats:
        """The ranges of all blocks and states. Blocks of one kind share their rows."""
        return self._ranges_of_kinds()

    def _ranges_of_kinds(self) -> Floats:
        return np.concatenate([np.empty((0, 2)), *(kind.states.reshape(-1, 2) for kind in self.kinds)])

    def _first_rows(self) -> Ints:
        """Where each block's ranges begin in `state_table`."""
        return starts(self._rows_of_kind)[self.blocks.kind]

    def part_name(self, part: int) -> str:
        role, variable, clause = self.parts[part]
        if role == "crossover":
            return "crossover of " + " and ".join(self.variable_name(abs(one)) for one in self.formula.clauses[clause])
        names = []
        if variable > 0:
            names.append(self.variable_name(variable))
        if clause >= 0:
            names.append(self.clause_name(clause))
        return f"{role} {' to '.join(names)}"

    # What is the same for all.

    @cached_property
    def sizes(self) -> Ints:
        """The labels in a block of each kind."""
        return np.array([kind.states.shape[1] for kind in self.kinds], np.int64)

    @cached_property
    def _rows_of_kind(self) -> Ints:
        return np.array([kind.states.size // 2 for kind in self.kinds], np.int64)

    @cached_property
    def part_columns(self) -> Ints:
        """Each part's role, variable and clause as numbers."""
        return np.array([(ROLES.index(role), *rest) for role, *rest in self.parts], np.int64).reshape(-1, 3)

    def has_role(self, *roles: Role) -> Bools:
        """For each part, whether it has one of the roles."""
        return np.isin(self.part_columns[:, _ROLE], [ROLES.index(role) for role in roles])

    @property
    def is_gate(self) -> Bools:
        return self.part_columns[:, _ROLE] >= FIRST_GATE

    @cached_property
    def blocks(self) -> Blocks:
        piece, copy = expand(np.zeros(len(self.pieces), np.int64), self.pieces[:, _COPIES])
        kind, phase, part = (self.pieces[piece, column].astype(np.int32) for column in (_KIND, _PHASE, _PART))
        first = np.cumsum(self.sizes[kind]) - self.sizes[kind]
        return Blocks(kind, ((phase + copy) % 2).astype(np.int8), part, first)

    @cached_property
    def block_of_label(self) -> Ints:
        return np.arange(len(self.blocks.kind), dtype=np.int32).repeat(self.sizes[self.blocks.kind])

    @property
    def part_of_label(self) -> Ints:
        return self.blocks.part[self.block_of_label]

    def states(self, values: Sequence[bool]) -> Ints:
        """Each block's state, given each variable's value at its own index."""
        truths = ([values[abs(literal)] == (literal > 0) for literal in clause] for clause in self.formula.clauses)
        of_clause = np.array([*map(self.gate_state, truths), 0])  # the last is for parts with no clause
        _, variable, clause = self.part_columns.T
        of_part = np.where(self.is_gate, of_clause[clause], ~np.array(values)[variable])
        return of_part[self.blocks.part] ^ self.blocks.phase

    def state_rows(self) -> tuple[Ints, Ints]:
        """For each label, its row of `state_table` in state 0, and how many rows further each next state is."""
        block = self.block_of_label
        row = (self._first_rows() - self.blocks.first)[block] + np.arange(len(block))
        return row, self.sizes[self.blocks.kind][block]

    def ranges(self, state: Ints) -> Floats:
        """Every label's range when each block is in its ``state``."""
        row, stride = self.state_rows()
        return self.state_table[row + state[self.block_of_label] * stride]

    def totals(self, ranges: Floats) -> Floats:
        """The sum of each block's ranges."""
        return np.bincount(self.block_of_label, ranges[:, 1], len(self.blocks.kind)).astype(float)

    def breakdown(self) -> list[Share]:
        """K by gadget and block."""
        kind, copies, _, part = self.pieces.T
        counts = np.zeros((len(ROLES), len(self.kinds)), np.int64)
        np.add.at(counts, (self.part_columns[part, _ROLE], kind), copies)
        alike: dict[tuple[int, str], list[int]] = defaultdict(list)
        for role, number in np.argwhere(counts).tolist():
            alike[role, self.kinds[number].name].append(number)
        shares = []
        for (role, name), numbers in sorted(alike.items()):
            count = counts[role, numbers]
            total = math.fsum(count * [self.kinds[number].best for number in numbers])
            shares.append(Share(ROLES[role], name, int(count.sum()), int(count @ self.sizes[numbers]), total))
        return shares

    def variable_name(self, variable: int) -> str:
        """``x`` for the user's variables and ``y`` for those that were added."""
        added = variable - self.formula.source.variables
        return f"y{added}" if added > 0 else f"x{variable}"

    def clause_name(self, clause: int) -> str:
        """``C`` and the number in the user's file, or ``D`` for a clause of a crossover."""
        origin = self.formula.origins[clause]
        return f"C{origin + 1}" if origin >= 0 else f"D{clause + 1}"

    def to_json(self) -> dict[str, Any]:
        formula = self.formula
        kinds = [{key: value for key, value in kind._asdict().items() if value is not None} for kind in self.kinds]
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
            **self._own_json(),
            "kinds": kinds,
            "parts": self.part_columns,
            "pieces": self.pieces,
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        formula = PlanarFormula(
            Formula(stored["source"]["clauses"], stored["source"]["variables"]),
            list(Formula(stored["clauses"]).clauses),
            list(map(int, stored["origins"])),
            list(Formula(stored["definitions"]).clauses),
            stored["crossovers"],
            stored["split_clauses"],
        )
        kinds = list(map(cls._kind, stored["kinds"]))
        rows = np.array(stored["parts"], np.int64).reshape(-1, 3).tolist()
        parts = [Part(ROLES[role], variable, clause) for role, variable, clause in rows]
        pieces = np.array(stored["pieces"], np.int64).reshape(-1, 4)
        own = cls._own_fields(stored, formula, pieces)
        margin = float(stored["margin"])
        tilt = float(stored["tilt"])
        return cls(stored["style"], margin, tilt, formula, kinds, parts, pieces, **own)

    def validate(self, labels: int) -> None:
        """Raise `ValueError` unless the map fits so many labels, and all its numbers refer to something."""
        if any(kind.states.ndim != 3 or kind.states.shape[2] != 2 for kind in self.kinds):
            raise ValueError("a kind's states are not rows of ranges")
        if any(kind.deficits is not None and len(kind.deficits) != len(kind.states) for kind in self.kinds):
            raise ValueError("a kind does not have a deficit for each state")
        if (self.pieces < 0).any() or int(self.sizes[self.pieces[:, _KIND]] @ self.pieces[:, _COPIES]) != labels:
            raise ValueError(f"its pieces do not add up to the {labels} labels")
        if not self._knows_its_variables():
            raise ValueError("it names a variable that the formula does not have")
        if not self._has_the_states_of_its_clauses():
            raise ValueError("its clauses do not match its blocks")

    def _knows_its_variables(self) -> bool:
        formula = self.formula
        variable = self.part_columns[:, _VARIABLE]
        in_order = all(
            abs(literal) <= formula.source.variables + index
            for index, definition in enumerate(formula.definitions)
            for literal in definition
        )
        highest = max((abs(literal) for clause in formula.clauses for literal in clause), default=0)
        in_range = ((variable >= 0) & (variable <= formula.variables)).all()
        return in_order and highest <= formula.variables and bool(in_range)

    def _has_the_states_of_its_clauses(self) -> bool:
        clauses = self.formula.clauses
        clause = self.part_columns[:, _CLAUSE]
        if len(self.formula.origins) != len(clauses) or clause.max(initial=-1) >= len(clauses):
            return False
        of_clause = np.array([*(self.gate_states(len(literals)) for literals in clauses), 2])
        needed = of_clause[np.where(self.is_gate, clause, -1)]  # a carrier has two states
        have = np.array([len(kind.states) for kind in self.kinds], np.int64)
        return bool((have[self.pieces[:, _KIND]] == needed[self.pieces[:, _PART]]).all())


def _overlap(one: Floats, other: Floats) -> Floats:
    """The angle that each range has in common with its counterpart."""
    ahead = (other[:, 0] - one[:, 0]) % TAU
    return np.clip(one[:, 1] - ahead, 0, other[:, 1]) + np.clip(other[:, 1] + ahead - TAU, 0, one[:, 1])
