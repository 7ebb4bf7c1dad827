"""CNF formulas: DIMACS files, the step to planar 3-CNF, and generated families."""
