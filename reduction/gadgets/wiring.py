"""Moved."""

from maxtotal.reduction.gadgets.blocks import Points as Points
