"""The solution files of MIP solvers: HiGHS, GLPK, CBC, SCIP, Gurobi and CPLEX."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from maxtotal.solver.errors import InputError

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_NAME = r"[xsr]\d{1,18}"
_NAMED = re.compile(
    rf"""(?:^|[\s"',]) ({_NAME}) (?!\d) ["']?  # the name, perhaps in quotes
    (?:\s+index="\d+")? (?:\s+value=")?        # CPLEX's attributes
    [\s*=:,;]*                                 # any separator
    ((?:[^\s"',;/<(]|(?<!,\d),(?=\d))*)        # the value, with any decimal comma, which is then refused
    """,
    re.VERBOSE,
)
_OBJECTIVE = re.compile(
    rf"""(?:objective[ _]?value|^objective(?::\s+\w+\s+=)?|^=obj=)[\s=:"]*({_NUMBER})(?![\w.])""", re.IGNORECASE
)
_COLUMNS = re.compile(r"(?:# Columns|Columns:)\s+(-?\d{1,18})")
_NOT_PRIMAL = re.compile(r"# Dual solution|# Basis")
_FAILED = re.compile(
    r"(?:(?:Model )?status:\s*|solution status:\s*|Integer )?"
    r"(infeasible|unbounded|integer empty|integer undefined|no solution available|"
    r"stopped on \w+ \(no integer solution)",
    re.IGNORECASE,
)
_UNSUPPORTED = {
    r"(?m)^s (bas|ipt) ": "GLPK's solution of the linear relaxation",
    r"(?m)^(NAME\b.*\s+(ROWS|OBJSENSE)|Subject To|p w?cnf |maxtotal:total=)": "a model, where its solution is needed,",
    r"(?m)^Options\s*\n\d+\s*\n": "AMPL's .sol form",
    r"<osrl": "OSrL",
    r"Running HiGHS|Welcome to the CBC|GLPSOL|Gurobi Optimizer|SCIP version": "a solver's log without its solution",
}


@dataclass
class Vector:
    """The ``values`` by name, and what the file says of them: the objective as written, and how many there are.

    If ``complete``, ``stated`` is the number of the model's columns. If not, it counts just those that are listed.
    """

    values: dict[str, float] = field(default_factory=dict)
    objective: str | None = None
    stated: int | None = None
    complete: bool = True

    def require_whole(self) -> None:
        if self.stated not in (None, len(self.values)):
            objective = f" and the objective {self.objective}" if self.objective else ""
            raise InputError(
                f"the file declares {self.stated} columns{objective}, but holds {len(self.values)}; is it cut off?"
            )


Namer = Callable[[int], str]
"""The name of a column, for the forms that give only its number."""


def _value(text: str, name: str, line: int) -> float:
    if not re.fullmatch(_NUMBER, text):
        raise InputError(f"line {line}: the value of {name} must be a number, not {text[:30]!r}")
    return float(text)


def _by_place(values: list[float], name: Namer) -> dict[str, float]:
    return {name(column): value for column, value in enumerate(values, 1)}


def _glpk_header(words: list[str], line: int) -> tuple[str, str]:
    """The objective and the number of columns, as written."""
    match words:
        case ["s", "mip", _, columns, status, objective] if columns.isdecimal():
            if status not in ("o", "f"):  # optimal or feasible
                raise InputError(f"line {line}: GLPK found no solution")
            _value(objective, "the objective", line)
            return objective, columns
    raise InputError(f"line {line}: GLPK's line must read 's mip ROWS COLUMNS STATUS OBJECTIVE'")


def _glpk_column(words: list[str], column: int, line: int) -> float:
    match words:
        case ["j", place, value] if place == str(column):
            return _value(value, f"column {column}", line)
    raise InputError(f"line {line}: column {column} and its value should come here")


def _glpk_raw(lines: list[str], name: Namer) -> list[Vector]:
    found: list[tuple[str, str, list[float]]] = []
    values: list[float] = []
    for number, words in enumerate(map(str.split, lines), 1):
        if words[:2] == ["s", "mip"]:
            values = []
            found.append((*_glpk_header(words, number), values))
        elif words[:1] == ["j"] and found:
            values.append(_glpk_column(words, len(values) + 1, number))
    return [Vector(_by_place(listed, name), objective, int(columns)) for objective, columns, listed in found]


def _highs_old(lines: list[str], name: Namer) -> list[Vector]:
    values: list[float] = []
    inside = False
    for number, words in enumerate(map(str.split, lines), 1):
        if words in (["Columns"], ["Rows"]):
            inside = words == ["Columns"]
        elif inside and words:
            values.append(_value(words[0], f"column {len(values) + 1}", number))
    return [Vector(_by_place(values, name), None, int(" ".join(lines).split()[0]))]


def _highs_pretty(lines: list[str]) -> list[Vector]:
    vectors: list[Vector] = []
    for number, line in enumerate(lines, 1):
        words = line.split()
        if words == ["Columns"]:
            vectors.append(Vector())
        elif vectors and words and re.fullmatch(_NAME, words[-1]):
            # The index, the two bounds, the primal value, and for a linear program the dual one.
            numbers = [word for word in words if re.fullmatch(rf"{_NUMBER}|-?inf", word)]
            vectors[-1].values[words[-1]] = _value("".join(numbers[3:4]), words[-1], number)
            vectors[-1].stated = len(vectors[-1].values)
        elif vectors and (match := _OBJECTIVE.search(line)):
            vectors[-1].objective = match[1]
    return [vector for vector in vectors if vector.values]


def _current(vectors: list[Vector], begin_next: bool) -> Vector:
    """The solution that is being read. One that has no value yet is not left for the next."""
    if begin_next and vectors[-1].values:
        vectors.append(Vector())
    return vectors[-1]


def _named(lines: list[str]) -> list[Vector]:
    """Lines with a name and a value. An objective, or a name that comes again, begins the next solution."""
    vectors = [Vector()]
    primal = True
    for number, line in enumerate(map(str.strip, lines), 1):
        if match := _OBJECTIVE.search(line):
            objectives_come_first = vectors[0].objective is not None
            vector = _current(vectors, begin_next=objectives_come_first)
            vector.objective = match[1]
            primal = True
        elif _NOT_PRIMAL.match(line):
            primal = False
        elif primal and (match := _COLUMNS.match(line)):
            vector = _current(vectors, begin_next=True)
            vector.stated = abs(int(match[1]))
            vector.complete = int(match[1]) > 0 and "sparse" not in line  # HiGHS negates the count of a sparse list
        elif primal and not line.startswith("#"):
            for name, value in _NAMED.findall(line):
                vector = _current(vectors, begin_next=name in vectors[-1].values)
                vector.values[name] = _value(value, name, number)
    return [vector for vector in vectors if vector.values or vector.objective is not None]


def parse_vectors(text: str, name: Namer) -> list[Vector]:
    """Each solution in the text."""
    lines = [" ".join(line.split()) for line in text.splitlines()]
    text = "\n".join(lines)
    for line in lines:
        if match := _FAILED.match(line.strip()):
            raise InputError(f"the solver found no solution: it says {match[1]!r}")
    if re.search(r"(?m)^\s*s\s+mip\s", text):
        return _glpk_raw(lines, name)
    if re.match(r"\s*\d{1,18}\s+\d+\s+: Number of columns and rows", text):
        return _highs_old(lines, name)
    if re.search(r"Index\s+Status\s+Lower\s+Upper\s+Primal", text):
        return _highs_pretty(lines)
    has_values = re.search(rf"(?m)^[\s\d*]*{_NAME}[\s*=]+{_NUMBER}", text)
    for pattern, form in _UNSUPPORTED.items():
        if re.search(pattern, text) and not (has_values and "log" in form):
            raise InputError(f"{form} is not supported; docs/other-solvers.md lists the forms that are")
    return _named(lines)


def gurobi_vectors(document: dict[str, Any]) -> list[Vector]:
    """The best solution in Gurobi's JSON. Older versions write numbers as strings."""
    try:
        information = document["SolutionInfo"]
        if "ObjVal" not in information or str(information.get("SolCount")) == "0":
            raise InputError("Gurobi found no solution")
        values = {str(variable["VarName"]): float(variable["X"]) for variable in document.get("Vars", [])}
        return [Vector(values, repr(float(information["ObjVal"])))]
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError):
        raise InputError('Gurobi\'s JSON must have "ObjVal", and "VarName" and "X" for each of its "Vars"') from None
