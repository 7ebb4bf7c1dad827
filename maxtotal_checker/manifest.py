"""The file certificate.json. Each number in it has a range, and is checked before anything is made of it."""

from __future__ import annotations

from typing import Any, NamedTuple

from .conditions import require
from .files import document, listed

VERSION = 2

MAX_INTEGER = 10**18 - 1
"""So that any other checker can hold each integer in 64 bits."""


class Manifest(NamedTuple):
    """The keys of the file, but that ``blocks`` has an entry for each label, where the file has runs."""

    claim: Any
    blocks: list[int]
    prices: list[int]
    wire_of_variable: list[int]
    variables: int
    definitions: list[list[int]]
    literal_of_wire: list[int]
    true_wires: list[int]


def _integers(values: Any, key: str, least: int = -MAX_INTEGER, most: int = MAX_INTEGER) -> list[int]:
    found = listed(values, key)
    in_range = all(type(value) is int and least <= value <= most for value in found)
    require(in_range, '"{}" needs integers from {} to {}', key, least, most)
    return found


def _names(values: Any, key: str, count: int, most: int) -> list[int]:
    """A literal on the variables up to ``most``, for each of ``count`` others."""
    found = _integers(values, key, -most, most)
    require(len(found) == count, '"{}" needs {} entries', key, count)
    require(0 not in found, '"{}": 0 is no literal', key)
    return found


def _block_of_each(runs: Any, labels: int) -> list[int]:
    pairs = [_integers(run, "blocks", least=0) for run in listed(runs, "blocks")]
    require(all(len(pair) == 2 and pair[1] > 0 for pair in pairs), '"blocks" needs runs [block, how many labels]')
    require(sum(count for _, count in pairs) == labels, "the blocks do not add up to the {} labels", labels)
    return [block for block, count in pairs for _ in range(count)]


def read_manifest(data: bytes, labels: int, variables: int) -> Manifest:
    """The manifest for a map with so many labels, and a formula with so many variables."""
    found = document(data, "certificate", VERSION)
    keys = ["format", "version", *Manifest._fields]
    require(set(found) == set(keys), "its keys must be {}", ", ".join(keys))
    is_same = type(found["variables"]) is int and found["variables"] == variables
    require(is_same, '"variables" must be {}, as in the header of its formula', variables)
    prices = _integers(found["prices"], "prices")
    wires = len(prices)
    definitions = [_integers(literals, "definitions") for literals in listed(found["definitions"], "definitions")]
    return Manifest(
        claim=found["claim"],
        blocks=_block_of_each(found["blocks"], labels),
        prices=prices,
        # A variable that no gadget uses gets a number past the wires. No clause of the blocks speaks of that.
        wire_of_variable=_names(found["wire_of_variable"], "wire_of_variable", variables, MAX_INTEGER),
        variables=variables,
        definitions=definitions,
        literal_of_wire=_names(found["literal_of_wire"], "literal_of_wire", wires, variables + len(definitions)),
        true_wires=_integers(found["true_wires"], "true_wires", 1, wires),
    )
