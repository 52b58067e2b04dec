"""The symbolic stage."""
