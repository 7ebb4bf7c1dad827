"""The paper's construction (Section 4): straight chains on a square grid, in the styles `paper` and `compact`.

A formula becomes a map in these steps, which `placement` starts:

    layouts     variables and clauses as horizontal bars, and literals as vertical legs: in `one_row`, or by a sweep
    compaction  distances for them, from the room that the gadgets take (`gadget_extents`)
    router      the gadgets along the bars and legs

The gadgets are made of `blocks`, which `wiring` joins end to end, and `styles` says how each style makes its literal
reader and its corner. `stamps` copies them in bulk. `lemmas` proves their properties, on `single_gadgets`.
"""
