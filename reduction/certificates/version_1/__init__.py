"""Certificates of format version 1, which are no longer written. Their proofs refer to the states found here."""
