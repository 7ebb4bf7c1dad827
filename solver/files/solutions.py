"""A labeling in any form that it may come back in: our own files, or a MIP or MaxSAT solver's solution."""

from __future__ import annotations

import re

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import to_radians
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.exports import program_of
from maxtotal.solver.files.json_documents import is_json, naming, parse_labeling
from maxtotal.solver.files.spreadsheets import parse_ranges
from maxtotal.solver.files.streams import PathLike, lenient_text, read_bytes
from maxtotal.solver.model import Bools, Instance, Labeling

_INTEGRAL = 1e-4
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_NAMED = re.compile(rf"""(?:^|[\s"'])([xs])(\d+)["']?(?:\s+index="\d+")?(?:\s+value=")?[\s*=:,]*({_NUMBER})""", re.M)
_RANGES_HEADER = re.compile(r"^(?=.*\blabel\b)(?=.*\bstart\b)(?=.*\blength\b)", re.IGNORECASE | re.MULTILINE)


def _from_model(words: list[str], count: int) -> Bools:
    """The ``v`` lines of a MaxSAT solver: signed literals, or one character for each variable."""
    text = "".join(words)
    if set(text) <= {"0", "1"} and (len(words) == 1 or len(text) > len(words)):
        values = {variable: bit == "1" for variable, bit in enumerate(text, 1)}
    elif all(re.fullmatch(r"-?\d{1,18}", word, re.ASCII) for word in words):
        values = {abs(int(word)): int(word) > 0 for word in words}
    else:
        raise InputError("the 'v' lines must hold literals, or a string of 0 and 1")
    if missing := next((variable for variable in range(1, count + 1) if variable not in values), None):
        raise InputError(f"the model gives no value for variable {missing} of {count}")
    return np.array([values[variable] for variable in range(1, count + 1)], bool)


def _from_names(text: str, count: int) -> Bools:
    """Lines with a name and a value, as MIP solvers write them. Variables that are left out are 0."""
    values: dict[int, float] = {}
    primal = re.split(r"(?m)^# Dual solution|^# Basis", text)[0]
    for letter, number, value in _NAMED.findall(primal):
        if letter == "x":
            values.setdefault(int(number), float(value))
    if count and not values:
        raise InputError("neither a labeling file nor a solver's solution: no value of x1, x2, … and no 'v' line")
    active = np.zeros(count, bool)
    for number, value in values.items():
        if not 1 <= number <= count:
            raise InputError(
                f"x{number} is not among this instance's {count} variables; is --allow-occlusion as exported?"
            )
        if min(abs(value), abs(value - 1)) > _INTEGRAL:
            raise InputError(f"x{number} is {value:g}, not 0 or 1")
        active[number - 1] = value > 0.5
    return active


def _from_solver(text: str, instance: Instance, allow_occlusion: bool) -> Labeling:
    program = program_of(instance, allow_occlusion)
    words = [word for line in text.splitlines() if line.split()[:1] == ["v"] for word in line.split()[1:]]
    active = _from_model(words, len(program.lengths)) if words else _from_names(text, len(program.lengths))
    if (runs := program.runs(active)).max(initial=0) > 1:
        raise InputError(
            f"the solution shows label {instance.describe(int(runs.argmax()))} in {runs.max()} separate ranges"
        )
    return Labeling(to_radians(program.ranges(active)), instance)


def read_solution(path: PathLike, instance: Instance, *, allow_occlusion: bool = False) -> Labeling:
    """Read a labeling file, a table of ranges, or a solver's solution of an `export` with this ``allow_occlusion``."""
    data = read_bytes(path)
    with naming(path):
        if is_json(data):
            return parse_labeling(data, instance)
        text = lenient_text(data)
        if _RANGES_HEADER.search(text, 0, 4096):
            return parse_ranges(text, instance)
        return _from_solver(text, instance, allow_occlusion)
