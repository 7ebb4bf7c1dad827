"""The output of SAT and MaxSAT solvers: ``s``, ``o`` and ``v`` lines."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from maxtotal.solver.errors import InputError

_LITERAL = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_NO_MODEL = re.compile(r"(?:s\s+)?(UNSAT(?:ISFIABLE)?|UNKNOWN|INDET(?:ERMINATE)?)\b", re.IGNORECASE)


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


def _are_bits(words: list[str], needed: int) -> bool:
    """Whether the words have one character for each variable. As literals, ``1 0`` and ``10 11`` make sense too."""
    text = "".join(words)
    if not set(text) <= {"0", "1"} or (text == "0" and needed != 1):
        return False
    if len(words) in (1, len(text)):
        return words != ["1", "0"] or needed == 2
    return len(text) >= needed and any(int(word[:19]) > len(text) or re.match("0.", word) for word in words)


def _extend(models: list[Model], number: int, words: list[str], bits: bool, most: int) -> None:
    """Add a line to the last model, or begin another where that one is full."""
    model = models[-1]
    if bits:
        text = "".join(words)
        if model.values and len(model.values) + len(text) > most:
            models.append(model := Model(number))
        model.dense = True
        model.values.update((variable, bit == "1") for variable, bit in enumerate(text, len(model.values) + 1))
        return
    for place, word in enumerate(words):
        if not _LITERAL.fullmatch(literal := word.replace("x", "", 1)):
            raise InputError(f"line {number}: {word[:30]!r} is neither a literal nor a string of 0 and 1")
        variable, value = abs(int(literal)), int(literal) > 0
        if variable and (model.closed or (not place and variable in model.values)):
            models.append(model := Model(number))
        if not variable:
            model.closed = True
        elif model.values.setdefault(variable, value) != value:
            raise InputError(f"line {number}: variable {variable} is both true and false")


def parse_models(text: str, needed: int, most: int) -> list[Model]:
    """Each model in ``v`` lines, for a problem of ``most`` variables of which the first ``needed`` count."""
    lines = [(number, line.split()) for number, line in enumerate(text.splitlines(), 1)]
    written = [words[1:] for _, words in lines if words[:1] in (["v"], ["V"]) and words[1:]]
    if not written:
        for _, words in lines:
            if match := _NO_MODEL.match(" ".join(words)):
                raise InputError(f"the solver found no solution: it says {match[1]}")
        return []
    # In a list of literals, the first line has a sign or another digit, unless it is as short as "1" or "1 0".
    bits = _are_bits(written[0], needed) and all(set("".join(words)) <= {"0", "1"} for words in written)
    bits &= written != [["1"], ["0"]]
    models: list[Model] = []
    cost, interrupted = None, True
    for number, words in lines:
        if words[:1] == ["o"]:
            if len(words) < 2 or not re.fullmatch(r"\d{1,30}", words[1], re.ASCII):
                raise InputError(f"line {number}: an 'o' line must hold a cost")
            cost, interrupted = int(words[1]), True
        elif words[:1] in (["v"], ["V"]) and words[1:]:
            if interrupted:
                models.append(Model(number, cost))
            _extend(models, number, words[1:], bits, most)
            cost, interrupted = None, False
    if len(models) == 1 and models[0].cost is None:
        models[0].cost = cost
    return models


def parse_assignment(text: str, variables: int) -> list[int]:
    """The true literals in a list of them, a string of 0 and 1, or a SAT solver's whole output.

    >>> parse_assignment("v 001", 3), parse_assignment("s SATISFIABLE\\nv -1 2\\nv 3 0", 3)
    ([-1, -2, 3], [-1, 2, 3])
    """
    lines = [line.split() for line in re.sub(r"[,\[\]]", " ", text).splitlines()]
    whole = any(words[:1] in (["s"], ["SAT"], ["SATISFIABLE"]) for words in lines)
    if not any(words[:1] in (["v"], ["V"]) for words in lines):
        parse_models(text, variables, variables)  # names an answer other than SAT
        lines = [["v", *words] for words in lines if words[:1] not in (["c"], ["s"], ["SAT"], ["SATISFIABLE"])]
    words = [word for line in lines if line[:1] in (["v"], ["V"]) for word in line[1:]]
    if not words and whole:
        raise InputError("the solver's output says that there is a model, but does not hold it")
    if len(words) == 1 and re.fullmatch("1[01]*", words[0]) and int(words[0][:19]) <= variables:
        return [int(words[0])]
    models = parse_models("\n".join(map(" ".join, lines)), variables, variables)
    if not models:
        return []
    model = models[-1]
    if len(model.values) != variables and (model.dense or (whole and not model.closed)):
        raise InputError(f"the model has {len(model.values)} values, but the formula has {variables} variables")
    return [variable if value else -variable for variable, value in model.values.items()]
