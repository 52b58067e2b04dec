"""Bumped problems, and the differences between them."""
