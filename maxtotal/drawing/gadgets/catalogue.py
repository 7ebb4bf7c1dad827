"""Moved."""

from maxtotal.reduction.gadgets.exhibits import of_design as of_design
