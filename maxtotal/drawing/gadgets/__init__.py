"""Figures of single gadgets."""
