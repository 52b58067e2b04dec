"""The exit statuses other than 0."""

NEGATIVE, REFUSED, FAULT, INTERRUPTED = 1, 2, 70, 130
