"""Loads a generated module of any format."""
