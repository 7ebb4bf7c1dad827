"""The style on the triangular lattice: a column for each variable, a row for each clause, a tile at each crossing."""
