"""Roots in one Gaussian z, and integration over it."""
