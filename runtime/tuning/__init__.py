"""What is settled before a run: the valid estimators, their pilots, and the choice among them."""
