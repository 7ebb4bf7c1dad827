"""Planar formulas drawn as horizontal bars and vertical legs."""
