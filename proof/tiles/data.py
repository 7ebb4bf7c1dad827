"""Prints Data.v, the tiles of a tiles.toml as a `design` for Coq. Usage: python3 data.py TILES.toml

This script need not be trusted: Coq checks whatever it prints, and a test compares Coq's maps with the product's.
"""

import sys
import tomllib
from collections.abc import Iterable
from typing import Any

KINDS = {
    "cross": "Crossing false false",
    "plain": "Crossing true false",
    "negated": "Crossing false true",
    "both": "Crossing true true",
    "top": "ColumnTop",
    "bottom": "ColumnBottom",
    "start": "RowStart",
    "end": "RowEnd",
}
FACES = {"left": "Left", "right": "Right", "top": "Top", "bottom": "Bottom"}
DIRECTIONS = {0: "East", 60: "NorthEast", 120: "NorthWest", 180: "West", 240: "SouthWest", 300: "SouthEast"}

HEADER = """\
(** Written by data.py from tiles.toml. Do not edit. *)
From Coq Require Import ZArith List.
From MaxTotal Require Import lattice.Cells lattice.Tables tiles.Kinds tiles.Construction.
Import ListNotations.
Local Open Scope Z_scope.
"""


def _list(items: Iterable[str], separator: str = "; ") -> str:
    return f"[{separator.join(items)}]"


def _cell(cell: list[int]) -> str:
    a, b = cell
    return f"({a:d}, {b:d})"


def _link(cell: list[int], degrees: int) -> str:
    return f"({_cell(cell)}, {DIRECTIONS[degrees]})"


def _block(block: dict[str, Any]) -> str:
    cells = block["cells"]
    ports = (f"({_link(cells[index], degrees)}, {price:d})" for index, degrees, price in block["ports"])
    return f"Build_block {_list(map(_cell, cells))} {_list(ports)}"


def _tile(name: str, tile: dict[str, Any]) -> str:
    blocks = _list(map(_block, tile["blocks"]), ";\n   ")
    return f"Definition {name}_tile : tile := Build_tile ({tile['best']:d})\n  {blocks}.\n"


def _design(stored: dict[str, Any]) -> str:
    links = (f"{FACES[name]} => {_link([a, b], degrees)}" for name, (a, b, degrees) in stored["ports"].items())
    tiles = (f"{kind} => {name}_tile" for name, kind in KINDS.items())
    return f"""\
Definition product_design : design := {{|
  column_step := {_cell(stored["column_step"])};
  row_step := {_cell(stored["row_step"])};
  link_at f := match f with {" | ".join(links)} end;
  tile_of k := match k with {" | ".join(tiles)} | Corner => Build_tile 0 [] end
|}}."""


def main(path: str) -> None:
    with open(path, "rb") as file:
        stored = tomllib.load(file)
    print(HEADER)
    for name in KINDS:
        print(_tile(name, stored["tiles"][name]))
    print(_design(stored))


if __name__ == "__main__":
    main(*sys.argv[1:])
