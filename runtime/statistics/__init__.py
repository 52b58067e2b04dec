"""Sums, error bars, and whether these can be trusted."""
