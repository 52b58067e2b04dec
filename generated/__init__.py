"""The module of every example, as `make generated` writes it."""
