"""The engine for maps whose labels have few neighbours, such as reductions."""
