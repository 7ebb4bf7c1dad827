"""Theorem 1 in any style: from a formula to labels and the threshold K, and between assignments and labelings."""
