"""Gadgets that are too large to enumerate, built from small blocks.

`nets` plans which blocks to join. `beam` lays them out, with the help of `stages`, `variants`, `placings` and
`layouts`, and `routing` makes their wires from the pieces of `wires`. `shrinking` then swaps parts for the `stock`.
"""
