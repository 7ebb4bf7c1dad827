"""Rectangles that turn (Section 3): which ones meet, at which angles, and whether a labeling is valid."""
