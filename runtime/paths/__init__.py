"""Time grids, the numbers that a module is given, and its random paths."""
