"""Measurements. Each one rewrites its own table in the docs."""
