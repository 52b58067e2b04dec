"""The payoff language's names and reductions as SymPy symbols and functions. Other symbols count by their names."""

import sympy as sp

S, T, W, Y, t = sp.symbols("S T W Y t")
asset, at, average, basket, best, final = sp.symbols("asset at average basket best final", cls=sp.Function)
highest, integral, ito, lowest, where, worst = sp.symbols("highest integral ito lowest where worst", cls=sp.Function)
