"""Graded sets of benchmark instances."""
