"""The `malliavin` command."""

from .options import main

__all__ = ["main"]
