"""Runs generated modules with randomised quasi-Monte Carlo."""
