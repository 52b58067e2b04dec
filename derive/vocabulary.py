"""The payoff language's names and reductions as plain SymPy symbols and functions. Any other symbol counts by its name."""

import sympy as sp

S, T, W, Y, t = sp.symbols("S T W Y t")
asset, at, average, basket, best, final = sp.symbols("asset at average basket best final", cls=sp.Function)
highest, integral, ito, lowest, where, worst = sp.symbols("highest integral ito lowest where worst", cls=sp.Function)
