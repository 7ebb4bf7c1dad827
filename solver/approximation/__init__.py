"""The paper's approximation algorithms (Section 5), and a greedy heuristic."""
