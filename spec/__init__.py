"""Reads what users write, in a file or in Python, into a `Statement` and an `Instance`. Needs no SymPy."""
