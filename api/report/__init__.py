"""One page that holds a problem, its derivation, its Greeks and the evidence for them."""
