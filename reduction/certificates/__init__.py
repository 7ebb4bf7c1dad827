"""Writing certificates for the independent checker, and reading those of format version 1."""
