"""The part of a module that people call: the payoff, the Greeks and the weights, on Brownian paths of their own."""
