"""Helpers that know nothing of labels: arrays, deadlines, progress, the SAT solver."""
