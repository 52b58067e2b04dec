"""What is worked out on a graph before it is printed."""
