"""Moved."""

from maxtotal.reduction.gadgets.blocks import MAX_PRICE as MAX_PRICE

BENT = "bent"
