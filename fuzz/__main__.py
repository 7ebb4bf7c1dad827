"""python -m fuzz FOLDER [libFuzzer's options, such as -max_total_time=1800]

The folder keeps the inputs that reached new code, so a later run goes on from them. The run ends at its first finding,
and leaves that input in the folder. ``python -m fuzz FILE`` tries one input again.
"""

from __future__ import annotations

import importlib
import inspect
import pkgutil
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from types import FunctionType, ModuleType

import atheris

from fuzz.seeds import seeds
from fuzz.targets import CADICAL, run

_PACKAGES = "maxtotal_checker", "maxtotal.solver.files"
_MODULES = (
    "maxtotal.reduction.formulas.dimacs",
    "maxtotal.reduction.certificates.checking",
    "maxtotal.reduction.certificates.version_1.checking",
)
"""Coverage of these guides the search."""

_OPTIONS = "-max_len=12000", "-timeout=120", "-rss_limit_mb=3000", "-print_final_stats=1"
"""An input that takes this many seconds is a hang. That leaves time for a loop to be compiled on a busy machine."""

_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?(?:e-?\d+)?")
_ODD_VALUES = (
    b'0 -0 1 -1 2 -2 3 0.0 1.0 1e-9 1e17 1e308 1e-400 NaN true null "" [] [[]] {} 18446744073709551617'.split()
)

_ODD_SHARE = 0.4
"""Of the changed numbers, so many become one of those. The others stay near what they were."""

_MOST_DIGITS = 19
"""What a 64-bit integer has. A longer number is changed as a float."""


def _watched_modules() -> Iterator[ModuleType]:
    yield from map(importlib.import_module, _MODULES)
    for package in map(importlib.import_module, _PACKAGES):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            module = importlib.import_module(found.name)
            if "compiled" not in vars(module):  # Numba cannot compile code with Atheris's probes in it
                yield module


def _functions(module: ModuleType) -> Iterator[FunctionType]:
    """Those that the module defines, methods included, without their decorators."""
    for member in vars(module).values():
        for candidate in vars(member).values() if inspect.isclass(member) else [member]:
            function = inspect.unwrap(candidate) if callable(candidate) else candidate
            if isinstance(function, FunctionType) and function.__code__.co_filename == module.__file__:
                yield function


def _other_number(old: bytes, chance: random.Random) -> bytes:
    if chance.random() < _ODD_SHARE:
        return chance.choice(_ODD_VALUES)
    if old.lstrip(b"-").isdigit() and len(old) <= _MOST_DIGITS:
        return b"%d" % chance.choice((-int(old), int(old) + 1, int(old) - 1, 2 * int(old)))
    return b"%r" % (float(old) + chance.uniform(-1, 1) * 10 ** chance.uniform(-10, 0.5))


def _mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Changed bytes seldom leave a certificate readable. So half of the time, change one number as a number."""
    chance = random.Random(seed)
    numbers = list(_NUMBER.finditer(data))
    if not numbers or chance.random() < 0.5:
        return atheris.Mutate(data, max_size)
    number = chance.choice(numbers)
    changed = data[: number.start()] + _other_number(number[0], chance) + data[number.end() :]
    return changed[:max_size]


def _seeded(folder: Path) -> list[str]:
    """Fill the folder, and return the arguments that make libFuzzer work in it."""
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    return [str(corpus), f"-artifact_prefix={folder}/"]


def main(arguments: list[str]) -> None:
    if not arguments or arguments[0].startswith("-"):
        sys.exit(f"usage: {__doc__}")
    path = Path(arguments[0])
    if path.is_file():
        run(path.read_bytes())
        print("no finding")
        return
    if CADICAL is None:
        print("cadical is not installed, so formulas are not compared with its reading", file=sys.stderr)
    where = _seeded(path)
    for module in _watched_modules():
        for function in _functions(module):
            atheris.instrument_func(function)
    atheris.Setup([sys.argv[0], *where, *_OPTIONS, *arguments[1:]], run, custom_mutator=_mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1:])
