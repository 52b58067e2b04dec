"""Expressions: indexed leaves, reductions, jumps and kinks, scans, the chain rule and signs."""
