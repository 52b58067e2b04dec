"""A graph of array operations, as data."""
