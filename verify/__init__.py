"""Judges a hand-derived weight or estimator, and checks our own estimators."""
