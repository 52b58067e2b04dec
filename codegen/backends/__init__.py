"""A printer for each back end, and the statements that all of them share."""

from .numexpr_printer import NumexprPrinter
from .numpy_printer import NumpyPrinter

PRINTERS: dict[str, type[NumpyPrinter]] = {"numpy": NumpyPrinter, "numexpr": NumexprPrinter}
