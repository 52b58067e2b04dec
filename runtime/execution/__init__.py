"""Doubles the points and refines the grid, on threads, executors or Dask."""
