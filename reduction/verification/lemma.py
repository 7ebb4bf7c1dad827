"""Moved."""

from maxtotal.reduction.gadgets.lemma import Lemma as Lemma
