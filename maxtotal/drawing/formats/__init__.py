"""One back end for each file format. All of them read the same `Picture`."""
