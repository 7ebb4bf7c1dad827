"""What a construction provides. The rest of the program knows nothing else of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.reduction.formulas.planar import PlanarFormula
from maxtotal.reduction.gadgets.gadget_map import GadgetMap
from maxtotal.reduction.gadgets.parts import Share
from maxtotal.solver.model import Floats, Instance, Ints

if TYPE_CHECKING:
    from maxtotal.reduction.gadgets.exhibits import Exhibit
    from maxtotal.reduction.gadgets.lemma import Lemma


class Request(NamedTuple):
    """The options of `reduce` that bear on a plan. ``style`` is None if the user has left the choice open."""

    style: str | None
    planar_only: bool
    max_labels: int
    effort: int


class Placement(NamedTuple):
    """The labels, the pairs of them that are meant to touch, their gadgets, and the least that a fault loses."""

    labels: Floats
    links: Ints
    gadgets: GadgetMap
    gap: float


@dataclass(frozen=True)
class Plan:
    """All that is known before a label is placed: the formula as the gadgets will say it, and about how many labels
    that takes. ``place`` does the rest, for a margin."""

    formula: PlanarFormula
    estimate: int
    place: Callable[[float], Placement]


@dataclass(frozen=True, eq=False)
class Reduction:
    """An instance whose optimum is ``threshold`` if the formula is satisfiable, and at least ``gap`` less if not.

    ``breakdown`` adds up to the threshold. ``rows`` is 1 for the paper's picture, and 0 in a style without bars.
    ``crossovers`` and ``split_clauses`` say what it took to get a planar 3-CNF with ``variables`` and ``clauses``.
    """

    instance: Instance
    threshold: float
    gap: float
    breakdown: tuple[Share, ...] = field(repr=False)
    style: str
    rows: int
    variables: int
    clauses: int
    crossovers: int
    split_clauses: int


Tally = dict[str, dict[str, int]]
"""Lines of a report: for each heading, how many there are of each thing, such as ``{"blocks": {"crossover": 2}}``."""


class Construction(ABC):
    """One way to turn a formula into labels, in one or more styles.

    Every command that reads a reduction loads this class, so its methods import their modules when they are called.
    """

    styles: ClassVar[tuple[str, ...]]
    """The values of ``--style`` that it answers to."""

    gadget_map: ClassVar[type[GadgetMap]]
    """The class that reads its stored instances."""

    suits: ClassVar[Literal["planar", "constraints", "any"]]
    """What a campaign tries on it: planar 3-CNFs, also crossing XORs and counting constraints, or any clauses."""

    takes_effort: ClassVar[bool] = False
    """Whether ``--effort`` makes its maps smaller."""

    without_maxmin: ClassVar[str | None] = None
    """Why it has no threshold for MaxMin, if it has none."""

    advice: ClassVar[str | None] = None
    """What to tell a user whose map gets large."""

    @abstractmethod
    def plan(self, formula: Formula, request: Request) -> Plan | None:
        """The plan, or None as soon as it is clear that the map would have too many labels."""

    @abstractmethod
    def lemmas(self, styles: Sequence[str], margin: float) -> list[Lemma]:
        """Prove, from the coordinates, all that these of its styles rely on."""

    @abstractmethod
    def exhibits(self, style: str) -> dict[str, Exhibit]:
        """The gadgets that get a figure, by the names of their files."""

    @abstractmethod
    def tally(self, reduction: Reduction) -> Tally:
        """What a report says of how the formula was built."""
