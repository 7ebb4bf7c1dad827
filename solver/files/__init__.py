"""Reading and writing maps, labelings, and other solvers' models and solutions."""
