"""Systems of SDEs, made into a scan whose Greeks the calculus then gets exactly."""

from .equations import Equation
from .system import System

__all__ = ["Equation", "System"]
