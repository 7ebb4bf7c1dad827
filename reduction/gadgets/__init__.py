"""The paper's building blocks, and the two styles of wiring them."""
