"""The Malliavin operators, the directions of a weight, and integration by parts."""
