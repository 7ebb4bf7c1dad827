"""Moved."""

from maxtotal.reduction.gadgets.parts import Share as Share
