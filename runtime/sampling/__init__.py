"""Scrambled points as normal scores, and other laws by inversion."""
