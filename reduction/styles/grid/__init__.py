"""The paper's construction (Section 4): straight chains on a square grid, in the styles `paper` and `compact`.

`blocks` and `styles` have the gadgets, `layouts` finds the bars and legs, and `router` lays the gadgets along them.
"""
