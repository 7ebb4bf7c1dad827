"""Gadgets on the triangular lattice: their exact tables, and the search for the smallest one."""
