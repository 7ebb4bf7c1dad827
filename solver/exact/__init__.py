"""Exact methods: two engines for MaxTotal, the choice between them, and MaxMin."""
