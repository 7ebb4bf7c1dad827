"""Gadgets on the triangular lattice: their exact tables, and the search for the smallest one.

`lattice` is the model, and `tables` solves a set of cells in it. `shapes` lists the sets, `blocks` their ports, and
`exhaustion` compares them with the `goal`. `search` leads the work, and turns to `composing` for larger gadgets.
"""
