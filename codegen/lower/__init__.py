"""Crosses from SymPy to the graph, once."""
