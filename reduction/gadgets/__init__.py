"""What all constructions share: the terms for a block, its table of totals, and the map of a reduction's gadgets."""
