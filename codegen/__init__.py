"""From a program to the source of a standalone module."""
