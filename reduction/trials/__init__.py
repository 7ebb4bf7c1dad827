"""Users' solvers on a suite: run under limits, and judged by the known answers."""
