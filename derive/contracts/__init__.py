"""Reads a contract into expressions of the model's prices."""
