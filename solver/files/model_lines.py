"""The output of SAT, MaxSAT and pseudo-Boolean solvers: ``s``, ``o`` and ``v`` lines."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import pairwise

from maxtotal.solver.errors import InputError

_LITERAL = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_COST = re.compile(r"-?\d{1,30}", re.ASCII)
_STATUS_WORDS = ("s", "SAT", "SATISFIABLE")
_NO_MODEL = re.compile(r"(?:s\s+)?(UNSAT(?:ISFIABLE)?|UNKNOWN|INDET(?:ERMINATE)?)\b", re.IGNORECASE)

_MAX_DIGITS = 19
"""Enough to see that a word is too great for a variable, without converting a million digits."""


@dataclass
class Model:
    """The ``values`` of the variables, the ``line`` where they begin, and the ``cost`` that the solver states.

    It is ``closed`` if a 0 ends it, and ``dense`` if it has a character for each variable.
    """

    line: int
    cost: int | None = None
    values: dict[int, bool] = field(default_factory=dict)
    closed: bool = False
    dense: bool = False

    @property
    def highest(self) -> int:
        return max(self.values, default=0)

    @property
    def omits_the_false(self) -> bool:
        """Whether it lists only true variables. Without a cost to check, that looks just like a model cut short."""
        return self.cost is not None and not self.dense and all(self.values.values())


def _begins_with(words: list[str], *firsts: str) -> bool:
    return bool(words) and words[0] in firsts


def _has_values(words: list[str]) -> bool:
    return _begins_with(words, "v", "V") and len(words) > 1


def _only_bits(words: list[str]) -> bool:
    return set("".join(words)) <= {"0", "1"}


def _are_bits(written: list[list[str]], needed: int) -> bool:
    """Whether the lines have one character for each variable. As literals, ``1 0`` and ``10 11`` make sense too.

    In a list of literals, the first line has a sign or another digit, unless it is as short as those.
    """
    if not all(map(_only_bits, written)) or written == [["1"], ["0"]]:
        return False
    words = written[0]
    count = len("".join(words))
    if words == ["0"]:
        return needed == 1
    if words == ["1", "0"]:
        return needed == 2
    if len(words) in (1, count):
        return True
    no_literal = (int(word[:_MAX_DIGITS]) > count or re.match("0.", word) for word in words)
    return count >= needed and any(no_literal)


def _add_bits(models: list[Model], number: int, words: list[str], most: int) -> None:
    """Add a line to the last model, or begin another where that one is full."""
    bits = "".join(words)
    if models[-1].values and len(models[-1].values) + len(bits) > most:
        models.append(Model(number))
    model = models[-1]
    model.dense = True
    for variable, bit in enumerate(bits, len(model.values) + 1):
        model.values[variable] = bit == "1"


def _add_literals(models: list[Model], number: int, words: list[str]) -> None:
    """Add a line to the last model. Another begins after a 0, or with a line whose first variable has a value."""
    for place, word in enumerate(words):
        digits = word.replace("x", "", 1)
        if not _LITERAL.fullmatch(digits):
            raise InputError(f"line {number}: {word[:30]!r} is neither a literal nor a string of 0 and 1")
        literal = int(digits)
        if literal == 0:
            models[-1].closed = True
            continue
        variable = abs(literal)
        starts_again = place == 0 and variable in models[-1].values
        if models[-1].closed or starts_again:
            models.append(Model(number))
        if models[-1].values.setdefault(variable, literal > 0) != (literal > 0):
            raise InputError(f"line {number}: variable {variable} is both true and false")


def _refuse_other_answers(lines: list[list[str]]) -> None:
    for words in lines:
        if match := _NO_MODEL.match(" ".join(words)):
            raise InputError(f"the solver found no solution: it says {match[1]}")


def _cost(words: list[str], number: int) -> int:
    if len(words) < 2 or not _COST.fullmatch(words[1]):
        raise InputError(f"line {number}: an 'o' line must hold a cost")
    return int(words[1])


def _place_last_cost(models: list[Model], cost: int, is_optimum: bool) -> None:
    """An ``o`` line follows the last model. Unless the solver was cut off before the next model, it is that one's."""
    if models[0].cost is None:  # each cost follows its model
        for model, following in pairwise(models):
            model.cost = following.cost
        models[-1].cost = cost
    elif is_optimum:
        models[-1].cost = cost


def parse_models(text: str, needed: int, most: int) -> list[Model]:
    """Each model in ``v`` lines, for a problem of ``most`` variables of which the first ``needed`` count."""
    lines = [line.split() for line in text.splitlines()]
    written = [words[1:] for words in lines if _has_values(words)]
    if not written:
        _refuse_other_answers(lines)
        return []
    bits = _are_bits(written, needed)
    models: list[Model] = []
    cost = None  # of an 'o' line that no 'v' line has followed yet
    for number, words in enumerate(lines, 1):
        if _begins_with(words, "o"):
            cost = _cost(words, number)
        elif _has_values(words):
            if cost is not None or not models:
                models.append(Model(number, cost))
            cost = None
            if bits:
                _add_bits(models, number, words[1:], most)
            else:
                _add_literals(models, number, words[1:])
    if cost is not None:
        _place_last_cost(models, cost, is_optimum=["s", "OPTIMUM", "FOUND"] in lines)
    return models


def parse_assignment(text: str, variables: int) -> list[int]:
    """The true literals in a list of them, a string of 0 and 1, or a SAT solver's whole output.

    >>> parse_assignment("v 001", 3), parse_assignment("s SATISFIABLE\\nv -1 2\\nv 3 0", 3)
    ([-1, -2, 3], [-1, 2, 3])
    """
    lines = [line.split() for line in re.sub(r"[,\[\]]", " ", text).splitlines()]
    from_solver = any(_begins_with(words, *_STATUS_WORDS) for words in lines)
    if not any(_begins_with(words, "v", "V") for words in lines):
        _refuse_other_answers(lines)
        lines = [["v", *words] for words in lines if not _begins_with(words, "c", *_STATUS_WORDS)]
    values = [word for words in lines if _has_values(words) for word in words[1:]]
    if not values and from_solver:
        raise InputError("the solver's output says that there is a model, but does not hold it")
    if len(values) == 1 and re.fullmatch("1[01]*", values[0]) and int(values[0][:_MAX_DIGITS]) <= variables:
        return [int(values[0])]  # one literal, though it looks like bits
    models = parse_models("\n".join(map(" ".join, lines)), variables, variables)
    if not models:
        return []
    model = models[-1]
    should_be_whole = model.dense or (from_solver and not model.closed)
    if should_be_whole and len(model.values) != variables:
        raise InputError(f"the model has {len(model.values)} values, but the formula has {variables} variables")
    return [variable if value else -variable for variable, value in model.values.items()]
